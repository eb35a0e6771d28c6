"""Hot loops, written once: compiled by numba for real work, and run as plain Python on tiny inputs.

Importing numba takes half a second, so a `@kernel` stays an ordinary function until `fast` is asked for it. A kernel
may call other kernels by their bare names, but not itself: numba's cache cannot hold recursion.
"""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import FunctionType
from typing import Any, TypeVar

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
Outcome = TypeVar("Outcome")

INTERPRETED_STEPS = 30_000
"""Up to here, plain Python is done long before numba has loaded."""

_compiled: dict[Callable[..., Any], Any] = {}
_lock = threading.RLock()


def kernel(function: Function) -> Function:
    """Mark a function as written in numba's subset of Python."""
    function.__dict__["is_kernel"] = True
    return function


def fast(function: Function, steps: float = float("inf")) -> Function:
    """The quickest form of a kernel for a call of about so many steps. Compiled kernels release the GIL."""
    with _lock:
        tiny = steps <= INTERPRETED_STEPS and not os.environ.get("FAIRSCHED_ALWAYS_COMPILE")
        return function if tiny and function not in _compiled else _compile(function)


def _compile(function: Any) -> Any:
    from fairsched_engines import jit

    if function is stopped:
        return jit.stopped
    if function not in _compiled:
        # A copy with its own globals calls compiled kernels, while the original keeps calling plain ones.
        namespace = dict(function.__globals__)
        for name in function.__code__.co_names:
            if isinstance(namespace.get(name), FunctionType) and hasattr(namespace[name], "is_kernel"):
                namespace[name] = _compile(namespace[name])
        _compiled[function] = jit.dispatcher(FunctionType(function.__code__, namespace, None, function.__defaults__))
    return _compiled[function]


@kernel
def stopped(stop: np.ndarray) -> bool:
    """Whether the flag of `alarm` is up. In a kernel, always read the flag through this."""
    return bool(stop[0])


@contextmanager
def alarm(seconds: float) -> Iterator[np.ndarray]:
    """A flag that goes up after so many seconds. A kernel may raise it too (`stop[0] = 1`), to stop other threads."""
    stop = np.full(1, seconds <= 0, np.int64)
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), stop.fill, (1,))
    timer.daemon = True
    timer.start()
    try:
        yield stop
    finally:
        timer.cancel()


def side_by_side(tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
    """Run each task in a thread of its own. `context.report` may be called from any of them."""
    if len(tasks) == 1:
        return [tasks[0]()]
    with ThreadPoolExecutor(len(tasks)) as threads:
        return [future.result() for future in [threads.submit(task) for task in tasks]]
