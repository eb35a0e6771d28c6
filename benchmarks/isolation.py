"""Runs one measurement in a process of its own, so that its peak memory is its own and a runaway can be stopped."""

import multiprocessing
import os
import resource
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, TypeVar

Measured = TypeVar("Measured")

_MEMORY_CAP = 8 << 30


def isolated(function: Callable[..., Measured], *arguments: Any, seconds: float) -> Measured | None:
    """None if the function did not return in time, or died."""
    context = multiprocessing.get_context("spawn")
    inbox, outbox = context.Pipe(duplex=False)
    process = context.Process(target=_run, args=(outbox, function, arguments))
    process.start()
    outbox.close()
    try:
        return inbox.recv() if inbox.poll(seconds) else None
    except EOFError:
        return None
    finally:
        process.kill()
        process.join()


def _run(outbox: Connection, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY_CAP, _MEMORY_CAP))
    outbox.send(function(*arguments))


def peak_megabytes() -> float:
    """The peak resident memory of this process and of its living workers, added up. Linux only."""
    children = [pid for task in Path("/proc/self/task").iterdir() for pid in _read(task / "children").split()]
    statuses = [_read(Path(f"/proc/{pid}/status")) for pid in (os.getpid(), *children)]
    peaks = [line.split()[1] for status in statuses for line in status.splitlines() if line.startswith("VmHWM")]
    return sum(map(int, peaks)) / 1024


def _read(path: Path) -> str:
    with suppress(OSError):
        return path.read_text()
    return ""
