"""Runs a batch's tasks on a Dask cluster. Each carries its file and the plugins: workers need only fairsched."""

import hashlib
import pickle
import time
import warnings
from concurrent.futures import Future
from pathlib import Path

from fairsched_registry._batch.task import Line, Task, error_line, run_apart
from fairsched_registry._errors import FairschedWarning, InstanceError, brief, describe

_CONNECT_SECONDS = 4
_RECOUNT_SECONDS = 1
_PATIENCE_SECONDS = 5


class Cluster:
    shares_files = False
    threads = 1
    """Dask hands out one task for each of a worker's threads."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InstanceError("a scheduler needs Dask: install fairsched with its 'dask' extra") from None
        # Given no address, Dask would start a cluster of its own, or look for one in its settings.
        if not isinstance(address, str) or not address.strip():
            raise InstanceError(f"the scheduler must be an address such as tcp://HOST:8786, not {brief(address)}")
        self._address = address
        try:
            self._client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception as error:
            raise InstanceError(f"cannot reach the scheduler {brief(address)}: {describe(error)}") from None
        self._executor = self._client.get_executor(pure=False)
        self._slots, self._counted = 0, -float("inf")
        self._give_notice_at: float | None = time.monotonic() + _PATIENCE_SECONDS

    def capacity(self) -> int:
        """Enough tasks to keep every worker busy, and few enough not to hold every file in the scheduler's memory."""
        if time.monotonic() > self._counted + _RECOUNT_SECONDS:
            try:
                self._slots = sum(self._client.nthreads().values())
            except Exception:
                raise self._lost() from None
            self._counted = time.monotonic()
            self._note_if_empty()
        return 2 * self._slots + 1

    def submit(self, task: Task) -> Future[Line]:
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                return self._executor.submit(_run_on_worker, pickle.dumps(task))
        except Exception:
            raise self._lost() from None

    def line_of(self, future: Future[Line], file: str) -> Line:
        """Dask moves a dead worker's tasks to another, and gives up on one that has outlived several."""
        if future.cancelled():
            raise self._lost()
        if error := future.exception():
            return error_line(file, f"{file}: the cluster could not run it: {describe(error)}")
        return future.result()

    def close(self) -> None:
        self._client.close(timeout=_CONNECT_SECONDS)

    def _note_if_empty(self) -> None:
        if self._slots:
            self._give_notice_at = time.monotonic() + _PATIENCE_SECONDS
        elif self._give_notice_at and time.monotonic() > self._give_notice_at:
            self._give_notice_at = None
            warnings.warn(f"the scheduler {self._address} has no workers; waiting", FairschedWarning, stacklevel=2)

    def _lost(self) -> InstanceError:
        return InstanceError(f"lost the scheduler {brief(self._address)}; run the batch again to do what is missing")


def _run_on_worker(packed: bytes) -> Line:
    from distributed import get_worker

    task: Task = pickle.loads(packed)
    # Batches with other plugins, or with another version of the same ones, never share a folder or a process.
    tenant = f"fairsched-{hashlib.sha256(repr(task.plugins).encode()).hexdigest()[:16]}"
    folder = Path(get_worker().local_directory, tenant)
    task.plugins.write_sources(folder)
    return run_apart(task, tenant, str(folder))
