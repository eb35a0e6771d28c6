"""Prices on the work that is due by each deadline: the duals of the LP for the fewest jobs left out, by GLOP.

A variable says whether a job is done by some deadline, and a job is done no later than its children in a forest. Any
prices give a true bound, so floats suffice.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from ortools.linear_solver import pywraplp

from fairsched_utility import tuning

_LONGEST_SECONDS = 1e6  # GLOP takes no infinite limit
_RESOLUTION = 2**20  # the price of a tick at which the longest job is as well left out


class Prices(NamedTuple):
    times: list[int]
    prices: list[int]
    """For each tick of the work that is done by that time."""
    penalty: int
    """For each job that is left out."""


def deadline_prices(
    processing: Sequence[int], deadlines: Sequence[int], parents: Mapping[int, int], seconds: float
) -> Prices:
    """A job with a negative deadline is left out. A parent has a lower number than its children."""
    longest = max(processing) or 1
    none = Prices([], [], longest * _RESOLUTION)
    times: list[set[int]] = [{deadline} if deadline >= 0 else set() for deadline in deadlines]
    room = tuning.DEADLINE_PRICES_VARIABLES
    for job in reversed(range(len(times))):
        if job in parents:
            times[parents[job]].update(time for time in times[job] if time < deadlines[parents[job]])
        if (room := room - len(times[job])) < 0:
            return none
    solver = pywraplp.Solver.CreateSolver("GLOP")

    def add_row(least: float, *terms: tuple[pywraplp.Variable, float]) -> None:
        row = solver.Constraint(least, 0)
        for variable, coefficient in terms:
            row.SetCoefficient(variable, coefficient)

    done = [{time: solver.NumVar(0, 1, "") for time in sorted(own)} for own in times]
    added = defaultdict(list)  # the work that falls due at each time
    for job, by_time in enumerate(done):
        share = processing[job] / longest
        for time, variable in by_time.items():
            added[time].append((variable, share))
            if job in parents:
                add_row(-1, (variable, 1), (done[parents[job]][min(time, deadlines[parents[job]])], -1))
        for sooner, later in pairwise(by_time):
            add_row(-1, (by_time[sooner], 1), (by_time[later], -1))
            added[later].append((by_time[sooner], -share))
        if by_time:
            solver.Objective().SetCoefficient(by_time[deadlines[job]], -1)
    work = {time: solver.NumVar(-solver.infinity(), time / longest, "") for time in sorted(added)}
    before: list[tuple[pywraplp.Variable, float]] = []
    for time, total in work.items():
        add_row(0, (total, -1), *before, *added[time])
        before = [(total, 1)]
    solver.SetTimeLimit(1 + int(1000 * min(seconds, _LONGEST_SECONDS)))
    if solver.Solve() != pywraplp.Solver.OPTIMAL:
        return none
    prices = {time: price for time, total in work.items() if (price := round(-total.reduced_cost() * _RESOLUTION)) > 0}
    return Prices(list(prices), list(prices.values()), none.penalty)
