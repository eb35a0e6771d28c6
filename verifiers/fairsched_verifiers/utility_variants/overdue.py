"""The certificate that the most urgent job cannot end sooner, by the slopes of the jobs that are overdue.

At each tick, those that are overdue and unfinished lose their slopes, whose sum is the *rate*. They must make up the
work that is due and does not fit. And the rate rises only when a job falls due, and by that job's slope: so while it
is above what it was before, that job is unfinished. Nor does it fall below the least of their slopes, except to 0.
Slopes count in whole `unit`s, and rates up to `rates`.
"""

from collections.abc import Mapping
from itertools import accumulate

from fairsched_registry import Rejected
from fairsched_registry.numbers import Rational
from fairsched_registry.problems.utility_variants import RescheduleInstance
from fairsched_verifiers import shapes
from fairsched_verifiers.utility_variants.falling_due import falling_due

_MOST_RATES = 64
_STEEP = 4  # least slopes from here on are not told apart
Losses = dict[tuple[int, int], int]
"""The least loss so far, by the latest rate and a limit below which no positive slope in it lies."""


def check_overdue(instance: RescheduleInstance, certificate: object, promised: Mapping[str, Rational]) -> Rational:
    data = shapes.record(certificate, "the certificate", ("kind", "end", "unit", "rates"))
    end, unit, top = shapes.rational(data["end"], "its end"), shapes.rational(data["unit"], "its unit"), data["rates"]
    if instance.guarantee == "aggregate" or unit <= 0 or type(top) is not int or not 0 < top <= _MOST_RATES:
        raise Rejected(f"it needs a promise to each job, a positive unit, and from 1 to {_MOST_RATES} rates")
    tick, jobs = falling_due(instance, end, promised)
    longest = [0] * top  # the most work that the jobs due so far have, at each rate
    losses = {(0, min(_STEEP, top)): 0}
    for duration, natural_slope, overload, ticks in jobs:
        slope = natural_slope // unit
        longest = [
            max(work, longest[rate - slope] + duration if rate >= slope else 0) for rate, work in enumerate(longest)
        ]
        above = [*(max(0, min(ticks, overload - work)) for work in longest), 0]
        losses = _after_interval(losses, min(slope, top), ticks, above)
    if min(losses.values()) * unit * tick <= instance.budget:
        raise Rejected("the overdue jobs may lose no more than the budget")
    return end


def _after_interval(losses: Losses, slope: int, ticks: int, above: list[int]) -> Losses:
    """For `above[r]` of the ticks until the next job falls due, the rate exceeds r. A loss is summed rate by rate."""
    top = len(above) - 1
    steep = min(_STEEP, top)
    following: Losses = {}
    for least in range(1, steep + 1):
        floor = min(least, slope or least)
        # By the ticks in which the rate exceeds what it was: the least loss at a rate of `old` or more, and the cost of
        # the interval for each last rate.
        cheapest: dict[int, int] = {}
        costs: dict[int, list[int]] = {}
        for old in (*range(top, least - 1, -1), 0):
            if (loss := losses.get((old, least))) is not None:
                if (risen := above[old]) not in costs:
                    exceeds = [above[0]] * floor + [max(count, risen) for count in above[floor:slope]]
                    costs[risen] = [*accumulate(reversed(exceeds + above[len(exceeds) :]))][::-1]
                cheapest[risen] = min(loss, cheapest.get(risen, loss))
            lowest = least if old else steep
            for risen, loss in cheapest.items():
                for state in ((old, lowest), (min(top, old + slope), min(lowest, slope or top))):
                    total = loss + state[0] * ticks + costs[risen][state[0]]
                    if total < following.get(state, total + 1):
                        following[state] = total
    return following
