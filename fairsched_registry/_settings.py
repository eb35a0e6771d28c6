"""Checks on the arguments that every call shares."""

import os

from fairsched_registry._errors import InstanceError, brief

_LONGEST = 1e6  # seconds; timers overflow on "no limit"


def seconds_of(time_limit: float) -> float:
    try:
        if time_limit >= 0:
            return float(min(time_limit, _LONGEST))
    except TypeError:
        pass
    raise InstanceError(f"the time limit must be a number of seconds, at least 0, not {brief(time_limit)}")


def threads_of(threads: int | None) -> int:
    """By default the cores at hand, up to 8: beyond that, searches gain little and their memory adds up."""
    if threads is None:
        return min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
    if not isinstance(threads, int) or threads < 1:
        raise InstanceError(f"threads must be a whole number, at least 1, not {brief(threads)}")
    return threads
