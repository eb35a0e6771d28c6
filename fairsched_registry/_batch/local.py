"""Runs a batch's tasks on this machine's cores."""

import os
import sys
import uuid
from concurrent.futures import Future, ThreadPoolExecutor, wait

from fairsched_registry._batch.task import Line, Task, run_apart
from fairsched_registry._errors import InstanceError, brief
from fairsched_registry._settings import threads_of
from fairsched_registry._workers import shut_down


class ThisMachine:
    shares_files = True

    def __init__(self, workers: int | None, tasks: int) -> None:
        if workers is not None and (not isinstance(workers, int) or workers < 1):
            raise InstanceError(f"workers must be a whole number, at least 1, not {brief(workers)}")
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self._lanes = max(1, min(workers or cores, tasks))
        self.threads = max(1, min(cores // self._lanes, threads_of(None)))
        self._tenant = sys.intern(f"batch {uuid.uuid4()}")
        # Each of these threads only waits for a process.
        self._waiters = ThreadPoolExecutor(self._lanes, thread_name_prefix="fairsched-batch")
        self._running: set[Future[Line]] = set()

    def capacity(self) -> int:
        return self._lanes

    def submit(self, task: Task) -> Future[Line]:
        future = self._waiters.submit(run_apart, task, self._tenant)
        self._running.add(future)
        future.add_done_callback(self._running.discard)
        return future

    def line_of(self, future: Future[Line], file: str) -> Line:
        return future.result()

    def close(self) -> None:
        self._waiters.shutdown(wait=False, cancel_futures=True)
        while True:  # a process may be just starting
            unfinished = [future for future in list(self._running) if not future.done()]
            shut_down(self._tenant)
            if not unfinished:
                return
            wait(unfinished, timeout=0.05)
