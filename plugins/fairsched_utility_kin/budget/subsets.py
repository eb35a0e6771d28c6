"""Unsigned slopes, exactly: at each level, a dynamic program over the sets of jobs that run first, in O(n 2ⁿ).

At level T a job that ends at C needs max(0, slope − (intercept − T)/C). The order is built from the back, and a set
is dropped once its cost so far and a Lagrangian bound on the rest reach the budget. Costs are compared in fixed point,
and again as fractions wherever rounding could matter.
"""

import heapq
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from fairsched_registry import Answer, Context, solver
from fairsched_registry._declare.solver import Parameters
from fairsched_registry._problems.utility_kin.budget import BudgetInstance
from fairsched_utility_kin.budget.climb import Step, climb, local_step
from fairsched_utility_kin.budget.levels import Filling, Levels

_MOST_JOBS = 200
_UNBOUNDED_JOBS = 14
"""Up to here, the search is over before a bound could be had."""
_MOST_CELLS = 3_000_000
_WIDTHS = (30, 1000, 30_000, 500_000)
"""How many sets a layer may keep. A search that never had to drop one is exact."""

Tail = tuple[int, int, Any]
"""The first of the jobs placed so far, when it ends, and the Tail behind it or None."""


def _requires(parameters: Parameters) -> str | None:
    if parameters["adjust"] != "slopes":
        return "it needs adjust to be slopes"
    return f"it takes at most {_MOST_JOBS} jobs" if parameters["n"] > _MOST_JOBS else None


def _is_bounded(jobs: int, ticks: int) -> bool:
    return jobs > _UNBOUNDED_JOBS and jobs * ticks <= _MOST_CELLS


def _cost(parameters: Parameters) -> float:
    jobs, ticks = parameters["n"], parameters["ticks"]
    return (
        3 * jobs**2 * ticks + 1e4 * 2 ** (jobs / 10)
        if _is_bounded(jobs, ticks)
        else 3e4 + 1000 * jobs * 2 ** (jobs / 4)
    )


@solver(problem="utility-budget", name="budget-subsets", kind="exact", requires=_requires, cost=_cost)
def subsets(instance: BudgetInstance, context: Context) -> Answer:
    """Climb through levels, with a dynamic program over sets of jobs at each."""
    levels = Levels(instance)
    if not levels.budget:
        return levels.answer(levels.fill_greedy(), optimal=True)
    start, bounded = levels.start(context), _is_bounded(len(levels.lengths), levels.total)
    context.report(levels.answer(start))
    if bounded and levels.fits_floats:
        start, _ = climb(
            levels, start, context, partial(local_step, levels, context, 5 * len(start.order), context.seed)
        )
        context.report(levels.answer(start))
    prices: list[int] | None = None

    def step(filling: Filling) -> Step:
        nonlocal prices
        search = Search(levels, filling, context)
        if bounded:
            prices = search.bound_from(prices)
        for width in _WIDTHS:
            order, complete = search.cheaper_order(width)
            if order or complete or not context.time_left():
                break
        return Step(order, complete)

    return levels.answer(*climb(levels, start, context, step))


class Search:
    """Looks for an order that reaches one level for less than the budget."""

    def __init__(self, levels: Levels, filling: Filling, context: Context) -> None:
        self.levels, self.level, self.order, self.context = levels, filling.level, filling.order, context
        self.lengths, self.total, self.jobs = levels.lengths, sum(levels.lengths), range(len(levels.lengths))
        self.weights = [Fraction(intercept - self.level) for intercept in levels.intercepts]
        self.dues = [weight // slope if slope else self.total for weight, slope in zip(self.weights, levels.slopes)]
        self.unit = Fraction(2**40, levels.budget)
        """Fixed-point costs are rounded down, each by less than 3."""
        self.heights = [slope * self.unit // 1 for slope in levels.slopes]
        self.reliefs = [-(-weight * self.unit // 1) for weight in self.weights]
        self.error, self.limit = 3 * len(self.jobs), 2**40
        self.prices = [0] * len(self.jobs)
        self.paths: list[int] | None = None
        self.successors = [sum(1 << other for other in self.jobs if self._precedes(job, other)) for job in self.jobs]

    def bound_from(self, prices: list[int] | None) -> list[int]:
        """Find prices for the jobs that make the Lagrangian bound high."""
        from fairsched_utility_kin.budget.lagrange import priced_paths

        self.prices, self.paths = priced_paths(self, prices or self._marginal_prices(), 5 if prices else 10)
        return self.prices

    def _marginal_prices(self) -> list[int]:
        """What each job adds to the present order's cost: its own, and about that of the delay which it causes."""
        prices, rate = [0] * len(self.jobs), 0
        for job, end in reversed(list(zip(self.order, self.levels.ends(self.order)))):
            prices[job] = min(self.limit, self.cost(job, end) + rate * self.lengths[job])
            rate += self.cost(job, end + 1) - self.cost(job, end)
        return prices

    def cost(self, job: int, end: int) -> int:
        return max(0, self.heights[job] + -self.reliefs[job] // end) if end > self.dues[job] else 0

    def cheaper_order(self, width: int) -> tuple[list[int] | None, bool]:
        """The best order found, and whether no set was dropped for lack of room."""
        # For each set: an estimate of the whole cost, the cost so far, the set's total length and price, the Tail.
        states: dict[int, tuple[int, int, int, int, Any]] = {
            2 ** len(self.jobs) - 1: (0, 0, self.total, sum(self.prices), None)
        }
        complete = True
        for _ in self.jobs:
            following: dict[int, tuple[int, int, int, int, Any]] = {}
            for members, (_estimate, cost, end, price, tail) in states.items():
                if not self.context.time_left() or len(following) > 3 * _WIDTHS[-1]:
                    return None, False
                for job in self._last_jobs(members, end):
                    paid, begin, rest = cost + self.cost(job, end), end - self.lengths[job], price - self.prices[job]
                    estimate = paid + max(0, self.paths[begin] + rest) if self.paths else paid
                    if estimate >= self.limit or (tail and self._better_swapped(job, end, tail)):
                        continue
                    rival, longer = following.get(members ^ 1 << job), (job, end, tail)
                    if (
                        not rival
                        or paid < rival[1] - self.error
                        or (paid < rival[1] + self.error and self._is_cheaper(longer, rival[4]))
                    ):
                        following[members ^ 1 << job] = estimate, paid, begin, rest, longer
            if len(following) > width:
                following, complete = (
                    dict(heapq.nsmallest(width, following.items(), key=lambda item: item[1][0])),
                    False,
                )
            states = following
        if not states or self._exact_cost(_placed(states[0][4])) >= self.levels.budget:
            return None, complete
        return [job for job, _ in _placed(states[0][4])], complete

    def _precedes(self, job: int, other: int) -> bool:
        """A job that is no longer than another, and loses at least as much by any delay, need not follow it."""
        own, rival = (
            (self.lengths[each], self.dues[each], -self.weights[each], -self.levels.slopes[each])
            for each in (job, other)
        )
        late_first = self.weights[job] * self.levels.slopes[other] <= self.weights[other] * self.levels.slopes[job]
        return own[0] <= rival[0] and own[2] <= rival[2] and late_first and (own, job) < (rival, other)

    def _last_jobs(self, members: int, end: int) -> Sequence[int]:
        jobs = [job for job in self.jobs if members >> job & 1]
        free = [job for job in jobs if self.dues[job] >= end]
        return (
            [max(free, key=self.dues.__getitem__)]
            if free
            else [job for job in jobs if not self.successors[job] & members]
        )

    def _better_swapped(self, job: int, end: int, tail: Tail) -> bool:
        follower, last, _ = tail
        swapped = self.cost(follower, last - self.lengths[job]) + self.cost(job, last)
        return swapped + 6 <= self.cost(job, end) + self.cost(follower, last)

    def _is_cheaper(self, one: Tail, other: Tail) -> bool:
        first, second = set(_placed(one)), set(_placed(other))
        return self._exact_cost(iter(first - second)) < self._exact_cost(iter(second - first))

    def _exact_cost(self, placed: Iterator[tuple[int, int]]) -> Fraction:
        needs = (self.levels.slopes[job] - self.weights[job] / end for job, end in placed if end > self.dues[job])
        return sum(needs, Fraction())


def _placed(tail: Tail | None) -> Iterator[tuple[int, int]]:
    while tail:
        job, end, tail = tail
        yield job, end
