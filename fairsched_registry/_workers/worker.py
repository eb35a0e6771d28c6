"""The parent's handle on one worker process."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from itertools import cycle
from typing import Any, Literal

from fairsched_registry._errors import describe
from fairsched_registry._workers.frames import read_frame, write_frame
from fairsched_registry._workers.limits import (
    OUT_OF_MEMORY,
    cpu_seconds,
    kill_tree,
    memory_cap,
    memory_used,
    spare_core,
    suspend,
)

_WATCH_SECONDS = 0.03
# Not multiprocessing: that needs a __main__ guard, and cannot start from another pool's worker.
_BOOT = (
    "import sys; sys.path[:] = sys.argv[2:]; from fairsched_registry._workers.serve import main; main(int(sys.argv[1]))"
)


class WorkerFailed(Exception):
    """A task did not return. Its `outcome` says how it ended, and `detail` why."""

    def __init__(self, outcome: Literal["timeout", "error", "crashed"], detail: str) -> None:
        super().__init__(detail)
        self.outcome = outcome

    @property
    def timed_out(self) -> bool:
        """Whether it ran out of time."""
        return self.outcome == "timeout"


class Worker:
    def __init__(self, owner: object) -> None:
        self.owner = owner
        self.compiling = False
        self.busy = threading.Event()
        self.wake: threading.Event | None = None
        """Set whenever a message comes."""
        self._over_cap = self._is_paused = self._spares_core = False
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self.has_run: set[str] = set()
        self._inbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        started: queue.SimpleQueue[subprocess.Popen[bytes] | OSError] = queue.SimpleQueue()
        threading.Thread(target=self._keep, args=(memory_cap(), started), daemon=True).start()
        process = started.get()
        if isinstance(process, OSError):
            raise WorkerFailed("crashed", f"its worker could not start: {describe(process)}")
        self._process = process

    def _keep(self, cap: int, started: "queue.SimpleQueue[subprocess.Popen[bytes] | OSError]") -> None:
        # Linux kills a worker when the *thread* that started it ends, so this thread lives as long as it does.
        try:
            process = subprocess.Popen(
                [sys.executable, "-c", _BOOT, str(cap), *map(str, sys.path)],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                # Ctrl-C is for the parent alone.
                process_group=0 if hasattr(os, "setpgid") else None,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            )
        except OSError as error:
            started.put(error)
            return
        started.put(process)
        threading.Thread(target=self._watch_memory, args=(process, cap), daemon=True).start()
        threading.Thread(target=self._write, args=(process,), daemon=True).start()
        assert process.stdout and process.stdin
        with process.stdout, process.stdin:
            frame: bytes | None = b""
            while frame is not None:
                self._inbox.put(frame := read_frame(process.stdout))
                if self.wake:
                    self.wake.set()
            self._outbox.put(None)
            process.wait()
        self.busy.set()  # lets the watch end

    def _watch_memory(self, process: "subprocess.Popen[bytes]", cap: int) -> None:
        for with_children in cycle((False, False, True)):  # finding them takes a look at every process
            self.busy.wait()
            time.sleep(_WATCH_SECONDS)
            if process.returncode is not None:
                return
            if memory_used(process.pid, with_children) > cap:
                self._over_cap = True
                return kill_tree(process.pid)

    @property
    def alive(self) -> bool:
        return self._inbox.empty() and self._process.poll() is None

    def give(self, message: bytes) -> None:
        self.busy.set()
        self._outbox.put(message)

    def _write(self, process: "subprocess.Popen[bytes]") -> None:
        """In a thread of its own, as a worker that is paused or busy does not read."""
        assert process.stdin
        with suppress(OSError, ValueError):  # it died, and `receive` will say so
            while (message := self._outbox.get()) is not None:
                write_frame(process.stdin, message)

    def receive(self, deadline: float) -> tuple[str, Any] | None:
        """The next message, as its kind and its content; None if none comes in time."""
        while True:
            try:
                frame = self._inbox.get(timeout=max(0.0, deadline - time.monotonic()))
            except queue.Empty:
                return None
            if frame is None:
                if self._over_cap:
                    raise WorkerFailed("error", OUT_OF_MEMORY)
                raise WorkerFailed("crashed", self._cause_of_death())
            try:
                kind, content = pickle.loads(frame)
            except Exception as error:
                raise WorkerFailed("error", f"its message could not be read: {describe(error)}") from None
            if kind != "compiling":
                return kind, content
            self.compiling = content

    def pause(self) -> None:
        self._is_paused = True
        suspend(self._process.pid, True)

    def resume(self) -> None:
        if self._is_paused:
            self._is_paused = False
            suspend(self._process.pid, False)

    def spare_core(self, is_spared: bool) -> None:
        if is_spared != self._spares_core:
            self._spares_core = is_spared
            spare_core(self._process.pid, is_spared)

    def memory(self) -> int:
        return memory_used(self._process.pid, with_children=False)

    def cpu_seconds(self) -> float:
        return cpu_seconds(self._process.pid)

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(0.2)
        code = self._process.returncode
        if code is not None and code < 0:
            return f"its process was killed by signal {-code} ({signal.strsignal(-code)})"
        return f"its process exited with code {code}"

    def kill(self) -> None:
        """End the worker and whatever it started."""
        kill_tree(self._process.pid)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(0.5)
