"""The way in to the `utility` family's weighted-tardiness search, to which two of the problems reduce."""

from collections.abc import Sequence
from typing import NamedTuple

from fairsched_registry import Context
from fairsched_registry._declare.solver import Parameters
from fairsched_registry._numbers import Rational
from fairsched_utility.total.sublimation import MOST_PLACEMENTS

FEW_JOBS = 10
"""So few that the search loads no compiled code."""


class Verdict(NamedTuple):
    """The reply to: is there an order that costs at most so much?"""

    order: Sequence[int] | None
    impossible: bool = False


def order_within(
    cutoff: int,
    lengths: Sequence[int],
    weights: Sequence[int],
    dues: Sequence[Rational],
    start: Sequence[int],
    context: Context,
) -> Verdict:
    from fairsched_utility.tardiness import least_tardiness

    seconds = context.time_left() - 1e-4 * len(lengths)  # leaves time to write the answer out
    found = least_tardiness(lengths, weights, dues, seconds, start=start, cutoff=cutoff, seed=context.seed)
    return Verdict(found.order if found.cost <= cutoff else None, found.bound > cutoff)


def search_cost(parameters: Parameters) -> float:
    jobs, ticks = parameters["n"], parameters["ticks"]
    if jobs > FEW_JOBS and jobs * (ticks + jobs) <= MOST_PLACEMENTS:
        return 1e6 + 4 * jobs**2 * ticks
    return 5e4 + 100 * jobs * 2 ** min(jobs, 100)
