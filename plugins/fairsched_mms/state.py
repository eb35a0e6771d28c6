"""The state of the search for one goal: a share, or the objective."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from fractions import Fraction
from itertools import chain, cycle
from random import Random
from typing import Literal

import numpy as np

from fairsched_engines.state import SearchState
from fairsched_engines.targets import Gap, Target, search_targets
from fairsched_mms import tuning
from fairsched_mms.search.goals import Demand, Goal
from fairsched_registry import Context
from fairsched_registry.numbers import Number
from fairsched_registry.problems.mms import Solution

Verdict = np.ndarray | Literal[False] | None  # owners that meet a demand; False if none do; None if undecided


class GoalState(SearchState[np.ndarray, Solution]):
    """Candidates are feasible allocations. A goal is only part of the answer, so `report` is left to its owner."""

    sense = "max"

    def __init__(self, goal: Goal, context: Context[Solution], report: Callable[[], None] = lambda: None) -> None:
        super().__init__(context)
        self.goal = goal
        self.bound = self.certified_bound = goal.upper_bound
        self.deadline = time.monotonic() + context.time_left()  # of this goal's present turn
        self.turns = 0
        self.rng = Random(context.seed)
        self.start: np.ndarray | None = None  # a feasible allocation, which need not be a solution
        self._report_all = report

    def evaluate(self, candidate: np.ndarray) -> Number | None:
        return self.goal.evaluate(candidate)

    def to_solution(self, candidate: np.ndarray) -> Solution:
        return self.goal.data.solution(candidate)

    def to_value(self, value: Number) -> Number:
        return self.goal.to_value(value)

    def report(self) -> None:
        self._report_all()

    def time_left(self) -> float:
        return 0.0 if self.closed else max(0.0, self.deadline - time.monotonic())

    @contextmanager
    def part_of_time(self, part: float) -> Iterator[None]:
        """Allow only this `part` of the time left."""
        deadline = self.deadline
        self.deadline -= (1 - part) * self.time_left()
        try:
            yield
        finally:
            self.deadline = deadline

    def alarm_unless(self, is_short: bool) -> AbstractContextManager[np.ndarray]:
        """Setting an alarm takes longer than a short search does."""
        return nullcontext(np.zeros(1, np.int64)) if is_short else self.alarm()

    def offer(self, candidate: np.ndarray | None) -> bool:
        improved = super().offer(candidate)
        if improved:
            self.start = self.incumbent
            self.report()
        elif self.start is None:
            self.start = candidate
        return improved

    def target_at(self, part: Fraction) -> Number:
        """An open target, this `part` of the way from the bound to the incumbent: at 1, the least improvement."""
        with self._lock:
            if self.incumbent is None:
                return self.goal.lower_bound
            if part == 0 or self.closed:
                return self.bound
            least = self.goal.above(self.value)
            return min(self.bound, least if part == 1 else max(least, self.goal.between(self.value, self.bound, part)))

    def close_gap(self, decide: Callable[[Demand], Verdict]) -> None:
        """Search on the target with exact answers to demands, up to the first that is given up.

        A high target leaves little slack and is quickly settled, so the search descends from the bound in growing
        steps. Refutations just above the optimum are the dearest, so it then mostly asks for the least improvement.
        """
        ascent = cycle(tuning.ASCENT)
        descent = chain(_descent(self.goal.data.n), ascent)
        first_solutions = int(self.incumbent is None)

        def strategy(gap: Gap) -> Target:
            if self.incumbent is None:
                return Target(self.goal.lower_bound)
            return Target(self.target_at(next(ascent if gap.outcomes.count("reached") > first_solutions else descent)))

        def test(target: Target) -> None:
            verdict = decide(self.goal.demand(target.value))
            if verdict is False:
                self.tighten(self.goal.below(target.value))
            else:
                self.offer(verdict)

        search_targets(self, test, strategy)


def _descent(jobs: int) -> Iterator[Fraction]:
    yield Fraction(0)
    least, squares_per_part = tuning.FIRST_STEP
    parts = max(least, jobs * jobs // squares_per_part)
    while parts > 1:
        yield Fraction(1, parts)
        parts //= tuning.STEP_GROWTH
