"""Compiles kernels. Only this module and its cache import numba."""

import threading
from contextlib import suppress
from types import FunctionType

import numba
from llvmlite import ir
from numba.core import base, entrypoints, event, types
from numba.extending import intrinsic

from fairsched_engines._cache import KernelCache
from fairsched_registry.workers import note_compiling

with suppress(Exception):  # another package's malformed entry points; numba looks for its extensions only once
    entrypoints.init_all()

DISABLED = bool(numba.config.DISABLE_JIT)


def dispatcher(function: FunctionType, fingerprint: str, count_references: bool, is_callee: bool) -> FunctionType:
    """`fingerprint` changes whenever the code that is compiled for the function would.

    One that only other kernels call needs no wrapper for Python, which is slow to compile, and is cached inside them.
    """
    compiled = numba.njit(nogil=True, no_cfunc_wrapper=True, no_cpython_wrapper=is_callee, _nrt=count_references)(
        function
    )
    if not is_callee:
        compiled._cache = KernelCache(function, fingerprint)
    return compiled


@intrinsic
def stopped(typing_context: object, stop: types.Array) -> object:
    # An ordinary load could be hoisted out of the loop that waits for it.
    def generate(
        context: base.BaseContext, builder: ir.IRBuilder, signature: object, arguments: list[ir.Value]
    ) -> ir.Value:
        flag = builder.load_atomic(context.make_array(stop)(context, builder, arguments[0]).data, "monotonic", 8)
        return builder.icmp_signed("!=", flag, flag.type(0))

    return numba.boolean(stop), generate


class _CompilerWatch(event.Listener):
    """Tells the parent while the compiler runs, so that a time-out does not throw its work away."""

    def __init__(self) -> None:
        self._depth = 0
        self._lock = threading.Lock()

    def on_start(self, _: event.Event) -> None:
        with self._lock:
            self._depth += 1
            if self._depth == 1:
                note_compiling(True)

    def on_end(self, _: event.Event) -> None:
        with self._lock:
            self._depth -= 1
            if self._depth == 0:
                note_compiling(False)


event.register("numba:compiler_lock", _CompilerWatch())
