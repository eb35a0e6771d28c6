"""What a worker may take, and what ends with it."""

import os
import signal
from contextlib import suppress

from fairsched_registry._errors import InstanceError

DEFAULT_MEMORY_MB = 2048
OUT_OF_MEMORY = "it ran out of memory (FAIRSCHED_MEMORY_MB sets the cap)"


def memory_cap() -> int:
    """Bytes that one worker may use."""
    setting = os.environ.get("FAIRSCHED_MEMORY_MB", str(DEFAULT_MEMORY_MB))
    if not setting.isdecimal() or not 64 <= int(setting) < 2**40:
        raise InstanceError(f"FAIRSCHED_MEMORY_MB must be a whole number of at least 64, not {setting!r}")
    return int(setting) << 20


def memory_used(pid: int, with_children: bool) -> int:
    """The most resident bytes of any one process, less those of libraries. What is only reserved does not count."""
    import psutil

    try:
        worker = psutil.Process(pid)
        usages = [each.memory_info() for each in (worker, *(worker.children(recursive=True) if with_children else ()))]
    except psutil.Error:
        return 0
    return max(int(used.rss - getattr(used, "shared", 0)) for used in usages)


def cpu_seconds(pid: int) -> float:
    import psutil

    try:
        return float(sum(psutil.Process(pid).cpu_times()[:2]))
    except psutil.Error:
        return 0.0


def idle_seconds() -> float:
    """Of all the machine's cores, since it started."""
    import psutil

    return float(psutil.cpu_times().idle)


def suspend(pid: int, is_paused: bool) -> None:
    """Pause a worker and whatever it started, or let them go on."""
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(pid, signal.SIGSTOP if is_paused else signal.SIGCONT)
    else:
        _on_tree(pid, "suspend" if is_paused else "resume")


def spare_core(pid: int, is_spared: bool) -> None:
    """Keep a worker's threads off one of this process's cores, or give it back. Unlike priority, that can be undone."""
    if hasattr(os, "sched_setaffinity") and len(cores := sorted(os.sched_getaffinity(0))) > 1:
        with suppress(OSError):
            for thread in os.listdir(f"/proc/{pid}/task"):
                with suppress(ProcessLookupError):
                    os.sched_setaffinity(int(thread), cores[1:] if is_spared else cores)


def kill_tree(pid: int) -> None:
    """End a worker, which leads a process group where there are any, and whatever it started."""
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(pid, signal.SIGKILL)
    else:
        _on_tree(pid, "kill")


def _on_tree(pid: int, action: str) -> None:
    import psutil

    with suppress(psutil.Error):
        worker = psutil.Process(pid)
        for process in (*worker.children(recursive=True), worker):
            with suppress(psutil.Error):
                getattr(process, action)()
