"""When the jobs fall due, and how much work is then overdue, if the most urgent job ends before some time."""

from collections.abc import Mapping
from typing import NamedTuple

from fairsched_registry.numbers import Rational
from fairsched_registry.problems.utility_variants import RescheduleInstance
from fairsched_verifiers.utility.sequencing import tick_of


class Falling(NamedTuple):
    """A job at the time from which it loses its whole slope. Times are in ticks."""

    processing: int
    slope: Rational
    overload: int  # the work that is due by then and does not fit
    ticks: int  # until the next job falls due or, after the last, until no overload is left


def falling_due(
    instance: RescheduleInstance, end: Rational, promised: Mapping[str, Rational]
) -> tuple[Rational, list[Falling]]:
    """The tick, and the jobs that can lose in the order in which they begin to, if the urgent one ends before `end`."""
    tick = tick_of(instance.jobs)
    urgent = instance.jobs[instance.position_of[instance.priority[0]]].processing // tick
    deadline, horizon = -(-end // tick) - 1, sum(job.processing // tick for job in instance.jobs)
    jobs = [
        (
            min(max(0, -((promised[name] - line.intercept) // (line.slope * tick))), horizon),
            duration // tick,
            line.slope,
        )
        for name, duration, line, *_ in instance.jobs
        if name in promised and duration and line.slope
    ]
    jobs.sort(key=lambda job: job[0])
    falling, load = [], 0
    for index, (due, duration, slope) in enumerate(jobs, 1):
        load += duration
        # To end by the deadline, the urgent job has no more left at this due date than the time between the two.
        overload = load + max(0, urgent - max(0, deadline - due)) - due
        falling.append(
            Falling(duration, slope, overload, jobs[index][0] - due if index < len(jobs) else max(0, overload))
        )
    return tick, falling
