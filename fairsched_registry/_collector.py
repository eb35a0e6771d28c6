"""Holds Python's cycle collector back where it would only walk the same objects again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

COLLECT_AFTER = 20_000
"""New objects. At Python's 700, collecting takes a fifth of a compilation, and a third of a solve of 100,000 jobs."""


@contextmanager
def collector_paused() -> Iterator[None]:
    """For reading, which makes millions of objects and no garbage."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@contextmanager
def collector_slowed() -> Iterator[None]:
    """Where blocks overlap in several threads, only the first restores the caller's threshold."""
    threshold = gc.get_threshold()[0]
    if is_raised := 0 < threshold < COLLECT_AFTER:
        gc.set_threshold(COLLECT_AFTER)
    try:
        yield
    finally:
        if is_raised:
            gc.set_threshold(threshold)
