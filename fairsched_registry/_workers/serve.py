"""A worker's life: take a task from standard input, run it, send the outcome home."""

import ctypes
import io
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from contextlib import suppress
from typing import Any

from fairsched_registry import _plugin_files
from fairsched_registry._errors import describe
from fairsched_registry._workers import outbox
from fairsched_registry._workers.frames import read_frame

_PR_SET_PDEATHSIG = 1


def main(memory_cap: int) -> None:
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    inbox = os.fdopen(os.dup(0), "rb", buffering=0)
    outbox.connect(os.fdopen(os.dup(1), "wb", buffering=0))
    # What a task prints goes to standard error, and what it reads is empty.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    _confine(memory_cap)

    def listen() -> None:
        while (task := read_frame(inbox)) is not None:
            tasks.put(task)
        _end()

    threading.Thread(target=listen, daemon=True).start()
    while True:
        _run(tasks.get())


def _confine(memory_cap: int) -> None:
    if sys.platform == "linux":
        import resource

        # The listening thread cannot act while native code holds the GIL; the kernel can.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with suppress(ValueError):  # a lower cap is already in force
            resource.setrlimit(resource.RLIMIT_DATA, (memory_cap, memory_cap))


def _end() -> None:
    if hasattr(os, "killpg"):
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


class _TaskUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        _plugin_files.import_known(module)
        return super().find_class(module, name)


def _run(task: bytes) -> None:
    try:
        sys.path[:], files, settings, call = pickle.loads(task)
        _plugin_files.module_files.update(files)
        os.environ.update(settings)
        function, arguments = _TaskUnpickler(io.BytesIO(call)).load()
        outbox.post("returned", function(*arguments))
        return
    except MemoryError:
        failure = "exhausted", "it ran out of memory (FAIRSCHED_MEMORY_MB sets the cap)"
    except BaseException as error:
        if os.environ.get("FAIRSCHED_DEBUG"):
            traceback.print_exc()
        failure = "raised", f"it raised {describe(error)}"
    outbox.post(*failure)
