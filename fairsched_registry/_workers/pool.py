"""Lends out workers. Each serves one owner, so that no plugin can tamper with another's process."""

import atexit
import os
import threading
import time
from contextlib import suppress

from fairsched_registry._workers import mailbox
from fairsched_registry._workers.worker import Worker, WorkerFailed

_MAX_IDLE = 4
_COMPILE_SECONDS = 120
_STOP_SECONDS = 1  # for a task to end once it is asked to
_START_SECONDS = 3  # the same, for one that may still be importing


class _Pool:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.everyone: set[Worker] = set()
        self.idle: list[Worker] = []
        self.winding_down: dict[str, tuple[Worker, threading.Thread]] = {}


_pool = _Pool()


def borrow(owner: object, label: str) -> Worker:
    """One that has run this label comes first, as its kernels are loaded; then the last one used."""
    with _pool.lock:
        own = [worker for worker in _pool.idle if worker.owner is owner]
        worker = max(own, key=lambda each: label in each.has_run, default=None)
        if worker:
            _pool.idle.remove(worker)
    if worker is None:
        worker = Worker(owner)
        _pool.everyone.add(worker)
    elif not worker.alive:
        dismiss(worker)
        return borrow(owner, label)
    return worker


def take_back(worker: Worker) -> None:
    worker.resume()
    worker.spare_core(False)
    worker.busy.clear()
    with _pool.lock:
        _pool.idle.insert(0, worker)
        surplus, _pool.idle = _pool.idle[_MAX_IDLE:], _pool.idle[:_MAX_IDLE]
    for unwanted in surplus:
        dismiss(unwanted)


def dismiss(worker: Worker) -> None:
    _pool.everyone.discard(worker)
    worker.kill()


def wind_down(worker: Worker, label: str, is_first_run: bool) -> None:
    """Killing a worker while it imports or compiles would leave a short limit to do so again on every call."""

    def wait() -> None:
        give_up = time.monotonic() + _COMPILE_SECONDS
        stop_by = time.monotonic() + (_START_SECONDS if is_first_run else _STOP_SECONDS)
        with suppress(WorkerFailed):
            while (now := time.monotonic()) < min(give_up, stop_by):
                if (message := worker.receive(now + 0.1)) and message[0] == "returned":
                    return take_back(worker)
                if worker.compiling:
                    stop_by = max(stop_by, now + _STOP_SECONDS)
        dismiss(worker)

    worker.resume()
    worker.give(mailbox.STOP)
    _pool.winding_down[label] = worker, (thread := threading.Thread(target=wait, daemon=True))
    thread.start()


def is_ready(label: str) -> bool:
    """Whether an idle worker has run a task of this label, and so has loaded what the next one needs."""
    with _pool.lock:
        return any(label in worker.has_run for worker in _pool.idle)


def is_compiling(label: str) -> bool:
    """Whether a task of this label would have to wait for an earlier one to finish compiling."""
    worker, thread = _pool.winding_down.get(label, (None, None))
    return bool(worker and thread and thread.is_alive() and worker.compiling)


def wait_for(label: str, deadline: float) -> None:
    """Let an earlier task of this label wind down, so that its worker can serve again. Raises WorkerFailed."""
    if label in _pool.winding_down:
        _pool.winding_down[label][1].join(max(0.0, deadline - time.monotonic()))
        if is_compiling(label):
            raise WorkerFailed("timeout", "it was still compiling")


@atexit.register
def shut_down(owner: object = ...) -> None:
    """Kill one owner's workers, or everyone's, busy or idle. The next task starts a new one."""
    with _pool.lock:
        leaving = [worker for worker in list(_pool.everyone) if owner is ... or worker.owner is owner]
        _pool.idle = [worker for worker in _pool.idle if worker not in leaving]
    for worker in leaving:
        dismiss(worker)


def _forget_workers() -> None:
    global _pool
    _pool = _Pool()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_workers)
