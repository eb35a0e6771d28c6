"""The last line of defence for the time limit: stops Python code that overruns it in the caller's own process.

Inline solvers and certificate checks are short by their estimates, but exact arithmetic can outgrow any estimate.
"""

import ctypes
import os
import sys
import threading
import time
import traceback
from contextlib import AbstractContextManager
from weakref import WeakSet

GRACE = 0.7
"""Seconds past a solve's deadline, so that a last answer can still be checked."""
_LEAST_SECONDS = 0.05  # that any block is given
_REPEAT_SECONDS = 0.1  # as a finalizer or a callback of the collector swallows the exception
_WATCH_SECONDS = 0.02
_IDLE_WATCHES = 50  # with no block, after which the watch ends


class Overtime(BaseException):
    """Raised wherever the code happens to be, as Ctrl-C would be."""


def stopped_at(moment: float) -> AbstractContextManager[None]:
    """Raise Overtime in this thread if the block is still running at this moment of the monotonic clock."""
    return _Block(moment)


class _Block:
    def __init__(self, moment: float) -> None:
        self.moment = moment
        self.thread = threading.get_ident()
        self.is_inside = False

    def __enter__(self) -> None:
        _watch.add(self)
        # Even past the moment, the block must have begun: a `with` that is broken off on entry cannot handle it.
        self.moment = max(self.moment, time.monotonic() + _LEAST_SECONDS)
        self.is_inside = True

    def __exit__(self, *_: object) -> None:
        self.is_inside = False  # first, as Overtime may break off what follows, and must then not come again
        _watch.remove(self)


class _Watch:
    """One thread for all blocks, as starting a thread takes longer than a small solve."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._blocks: WeakSet[_Block] = WeakSet()  # a block may be broken off just as it leaves
        self._is_running = False

    def add(self, block: _Block) -> None:
        with self._lock:
            if not self._is_running:
                threading.Thread(target=self._run, daemon=True).start()
                self._is_running = True
            self._blocks.add(block)

    def remove(self, block: _Block) -> None:
        with self._lock:
            self._blocks.discard(block)

    def _run(self) -> None:
        idle_watches = 0
        while True:
            time.sleep(_WATCH_SECONDS)
            with self._lock:
                idle_watches = 0 if self._blocks else idle_watches + 1
                if idle_watches > _IDLE_WATCHES:
                    self._is_running = False
                    return
                _stop_overdue(self._blocks)


def _stop_overdue(blocks: WeakSet[_Block]) -> None:
    now = time.monotonic()
    for block in blocks:
        # A module that is broken off half way may never import again.
        if now >= block.moment and not _is_importing(block.thread) and block.is_inside:
            ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(block.thread), ctypes.py_object(Overtime))
            block.moment = now + _REPEAT_SECONDS


def _is_importing(thread: int) -> bool:
    frame = sys._current_frames().get(thread)
    return bool(frame) and any(each.f_code.co_name == "_load_unlocked" for each, _ in traceback.walk_stack(frame))


def _forget_watch() -> None:
    global _watch
    _watch = _Watch()


_watch = _Watch()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_watch)
