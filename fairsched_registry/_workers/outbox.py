"""A worker's way to send things home. Outside a worker it leads nowhere."""

import pickle
import threading
from typing import IO

from fairsched_registry._workers.frames import write_frame

_pipe: IO[bytes] | None = None
_lock = threading.Lock()
compilations = 0
"""How often this process has compiled a kernel, or loaded one from the cache."""


def connect(pipe: IO[bytes]) -> None:
    global _pipe
    _pipe = pipe


def post(kind: str, content: object) -> None:
    if _pipe is not None:
        payload = pickle.dumps((kind, content), pickle.HIGHEST_PROTOCOL)
        with _lock:
            write_frame(_pipe, payload)


def send_home(content: object) -> None:
    """Hand something to the caller of `stream` while the task goes on."""
    post("sent", content)


def note_compiling(compiling: bool) -> None:
    global compilations
    compilations += compiling
    post("compiling", compiling)
