"""A worker's life: take a task from standard input, run it, send the outcome home."""

import ctypes
import gc
import io
import os
import pickle
import signal
import sys
import threading
import traceback
from contextlib import suppress

from fairsched_registry import _plugin_files
from fairsched_registry._collector import COLLECT_AFTER
from fairsched_registry._errors import located
from fairsched_registry._workers import mailbox
from fairsched_registry._workers.frames import read_frame
from fairsched_registry._workers.limits import OUT_OF_MEMORY, kill_tree

_PR_SET_PDEATHSIG = 1
_MOST_THREADS = 1024


def main(memory_cap: int) -> None:
    inbox = os.fdopen(os.dup(0), "rb", buffering=0)
    mailbox.connect(os.fdopen(os.dup(1), "wb", buffering=0))
    # What a task prints goes to standard error, and what it reads is empty.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    sys.set_int_max_str_digits(0)  # Z3 takes numbers as text, and the readers have bounded their digits
    _confine(memory_cap)
    gc.set_threshold(COLLECT_AFTER)

    def listen() -> None:
        while (message := read_frame(inbox)) is not None:
            mailbox.deliver(message)
        kill_tree(os.getpid())
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        _run(mailbox.inbox.get())


def _confine(memory_cap: int) -> None:
    if sys.platform == "linux":
        import resource

        # The listening thread cannot act while native code holds the GIL; the kernel can.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        # The parent holds the worker to its cap. This only refuses a vast request at once, and it counts stacks.
        limit = memory_cap + _MOST_THREADS * max(resource.getrlimit(resource.RLIMIT_STACK)[0], 8 << 20)
        with suppress(ValueError, OverflowError):  # a lower limit is already in force
            resource.setrlimit(resource.RLIMIT_DATA, (limit, limit))


class _TaskUnpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> object:
        _plugin_files.import_known(module)
        return super().find_class(module, name)


def _run(task: bytes) -> None:
    try:
        sys.path[:], files, settings, call = pickle.loads(task)
        _plugin_files.module_files.update(files)
        os.environ.update(settings)
        function, arguments = _TaskUnpickler(io.BytesIO(call)).load()
        mailbox.post("returned", function(*arguments))
        return
    except MemoryError:
        failure = "exhausted", OUT_OF_MEMORY
    except BaseException as error:
        if os.environ.get("FAIRSCHED_DEBUG"):
            traceback.print_exc()
        failure = "raised", f"it raised {located(error)}"
    mailbox.post(*failure)
