"""Hot loops, written once: compiled by numba for real work, and run as plain Python on tiny inputs.

Importing numba takes half a second, so a `@kernel` stays an ordinary function until `fast` is asked for it. A kernel
may call other kernels by their bare names, but not itself: numba's cache cannot hold recursion.
"""

import hashlib
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, TypeVar

import numpy as np

from fairsched_registry.workers import on_stop

__all__ = ["alarm", "fast", "kernel", "side_by_side", "stopped", "uncounted_kernel"]

Function = TypeVar("Function", bound=Callable[..., Any])
Outcome = TypeVar("Outcome")

INTERPRETED_STEPS = 30_000
"""Up to here, plain Python is done long before numba has loaded."""

_compiled: dict[Callable[..., Any], Any] = {}
_callees: dict[Callable[..., Any], Any] = {}
_lock = threading.RLock()


def kernel(function: Function) -> Function:
    """Mark a `function` as written in numba's subset of Python."""
    function.__dict__["is_kernel"] = True
    return function


def uncounted_kernel(function: Function) -> Function:
    """Mark a `function` as a kernel that makes and returns no array, and so is compiled without reference counts.

    numba counts each array of a named tuple whenever it is passed on, which can double the time of an inner loop.
    """
    function.__dict__["is_uncounted"] = True
    return kernel(function)


def fast(function: Function, steps: float = float("inf")) -> Function:
    """The quickest form of the kernel `function` for a call of about so many `steps`. Compiled, it releases the GIL."""
    with _lock:
        tiny = steps <= INTERPRETED_STEPS and not os.environ.get("FAIRSCHED_ALWAYS_COMPILE")
        return function if tiny and function not in _compiled else _compile(function)


def _compile(function: Any, is_callee: bool = False) -> Any:
    from fairsched_engines import _jit

    if _jit.DISABLED:
        return function
    if function is stopped:
        return _jit.stopped
    known = _callees if is_callee else _compiled
    if function not in known:
        # A copy with its own globals calls compiled kernels, while the original keeps calling plain ones.
        used = _globals_of(function)
        namespace = function.__globals__ | {
            name: _compile(value, True) for name, value in used.items() if _is_kernel(value)
        }
        copy = FunctionType(function.__code__, namespace, None, function.__defaults__)
        known[function] = _jit.dispatcher(
            copy, _fingerprint(function), not hasattr(function, "is_uncounted"), is_callee
        )
    return known[function]


def _is_kernel(value: object) -> bool:
    return isinstance(value, FunctionType) and hasattr(value, "is_kernel")


def _globals_of(function: FunctionType) -> dict[str, object]:
    return {name: function.__globals__[name] for name in _names(function.__code__) if name in function.__globals__}


def _names(code: CodeType) -> list[str]:
    inner = (name for constant in code.co_consts if isinstance(constant, CodeType) for name in _names(constant))
    return [*code.co_names, *inner]


@cache
def _fingerprint(function: FunctionType) -> str:
    """A digest of all that is compiled into a kernel: its code, its constants, and the same of those that it calls."""

    def content(value: object) -> object:
        if isinstance(value, FunctionType):
            return _fingerprint(value)
        if isinstance(value, CodeType):
            return value.co_code, value.co_names, value.co_varnames, list(map(content, value.co_consts))
        if isinstance(value, ModuleType):  # a constant may be read as module.NAME
            attributes = (vars(value).get(name) for name in _names(function.__code__))
            return value.__name__, [each for each in attributes if isinstance(each, int | float | tuple)]
        if isinstance(value, np.ndarray):
            return value.dtype, value.shape, value.tobytes()
        if isinstance(value, frozenset):
            return sorted(map(repr, value))
        if callable(value):
            return getattr(value, "__name__", ""), getattr(value, "_fields", ())
        return value

    parts = [function.__code__, function.__defaults__, *_globals_of(function).values()]
    if hasattr(function, "is_uncounted"):
        parts.append("uncounted")
    if function is stopped:
        parts.append(Path(__file__).with_name("_jit.py").read_bytes())
    return hashlib.sha256(repr(list(map(content, parts))).encode()).hexdigest()


@kernel
def stopped(stop: np.ndarray) -> bool:
    """Whether `stop`, the flag of an `alarm`, is up. In a kernel, always read the flag through this."""
    return bool(stop[0])


@contextmanager
def alarm(seconds: float) -> Iterator[np.ndarray]:
    """A flag that goes up after so many `seconds`. A kernel may raise it too (`stop[0] = 1`), to stop other threads."""
    stop = np.full(1, seconds <= 0, np.int64)
    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), stop.fill, (1,))
    timer.daemon = True
    timer.start()
    try:
        with on_stop(partial(stop.fill, 1)):
            yield stop
    finally:
        timer.cancel()


def side_by_side(tasks: Sequence[Callable[[], Outcome]]) -> list[Outcome]:
    """Run each of the `tasks` in a thread of its own. `context.report` may be called from any of them."""
    if len(tasks) == 1:
        return [tasks[0]()]
    with ThreadPoolExecutor(len(tasks)) as threads:
        return [future.result() for future in [threads.submit(task) for task in tasks]]
