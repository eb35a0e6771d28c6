"""Compiles the built-in kernels ahead of their first use."""

import os
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from fairsched_registry import _workers
from fairsched_registry._declare.solver import Context
from fairsched_registry._extras import generate
from fairsched_registry._registry import registry
from fairsched_registry._settings import threads_of
from fairsched_registry._workers import outbox

_RUN_SECONDS = 0.5
_LONGEST_SECONDS = 1800


def warm_up() -> Iterator[str]:
    """Compile each problem's solvers in a worker of its own, and yield its name when that is done."""
    problems = dict.fromkeys(declared.problem for declared in registry().solvers.values() if declared.warm_up)
    with ThreadPoolExecutor(threads_of(None)) as threads:
        try:
            yield from threads.map(_in_worker, problems)
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
            _workers.shut_down(warm_up)


def _in_worker(problem: str) -> str:
    _workers.call(_compile, problem, seconds=_LONGEST_SECONDS, owner=warm_up)
    return problem


def _compile(problem: str) -> None:
    os.environ["FAIRSCHED_ALWAYS_COMPILE"] = "1"
    for declared in registry().solvers.values():
        for generator, settings in declared.warm_up if declared.problem == problem else ():
            instance, before = generate(generator, **settings), -1
            # Compiling uses a run's time up, so only a run that compiled nothing has reached every kernel.
            while before != (before := outbox.compilations):
                declared(
                    instance, Context(deadline=time.monotonic() + _RUN_SECONDS, threads=2, options=declared.options)
                )
