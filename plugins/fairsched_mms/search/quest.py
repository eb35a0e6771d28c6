"""One goal's best allocation and best bound, and the search over levels that brings them together."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import cycle
from typing import Any, Literal

import numpy as np

from fairsched_mms.search.goals import Demand, Goal, Level

Verdict = np.ndarray | Literal[False] | None
"""The owners that meet a demand; False if none do; None if the search gave up."""

HALF = Fraction(1, 2)
_CLIMB = (Fraction(1), Fraction(1), HALF)


class Quest:
    def __init__(self, goal: Goal, changed: Callable[[], None] = lambda: None) -> None:
        self.goal, self._changed = goal, changed
        self.owners: np.ndarray | None = None
        self.level: Level = None
        self.bound: Level = goal.top
        """None once no solution can exist."""
        self.certificate: dict[str, Any] | None = None
        self.certified: Level = goal.top
        self.visits = 0
        self.start: np.ndarray | None = None
        """A feasible allocation to begin with, which need not be a solution."""

    @property
    def closed(self) -> bool:
        return self.bound is None or (self.owners is not None and self.level >= self.bound)

    def offer(self, owners: np.ndarray | None) -> None:
        """Keep a feasible allocation if it is the best so far."""
        if owners is None:
            return
        level = self.goal.level(owners)
        if self.start is None:
            self.start = owners
        if level is None or (self.owners is not None and level <= self.level):
            return
        self.owners, self.start, self.level = owners, owners, level
        self._changed()

    def limit(self, bound: Level | None) -> None:
        if self.bound is not None and (bound is None or bound < self.bound):
            self.bound = bound

    def next_level(self) -> Level:
        """The lowest level that would be news."""
        return self.goal.bottom if self.owners is None else self.goal.above(self.level)

    def aim(self, part: Fraction) -> Level:
        """An open level, this part of the way down from the bound to the best allocation."""
        if self.owners is None:
            return self.goal.bottom
        if part in (0, 1):
            return self.next_level() if part else self.bound
        return min(self.bound, max(self.next_level(), self.goal.between(self.level, self.bound, part)))

    def narrow(self, decide: Callable[[Demand], Verdict]) -> None:
        """Close the gap by exact answers to demands, or stop at the first that is given up.

        A high demand leaves little slack and is quickly settled, so the search starts at the bound and descends in
        growing strides. Refusals just above the optimum are the dearest, so it then mostly asks for one level more.
        """
        descent, climb = _strides(self.goal.data.n), cycle(_CLIMB)
        while not self.closed:
            known = self.owners is not None
            part = next(descent, None) if known else None
            level = self.aim(next(climb) if part is None else part)
            verdict = decide(self.goal.demand(level))
            if verdict is None:
                return
            if verdict is False:
                self.limit(self.goal.below(level))
            else:
                self.offer(verdict)
                descent = iter(()) if known else descent


def _strides(jobs: int) -> Iterator[Fraction]:
    """Parts of the gap. With more jobs the optimum lies nearer to the bound, so they begin smaller."""
    yield Fraction(0)
    parts = max(32, jobs * jobs // 10)
    while parts > 1:
        yield Fraction(1, parts)
        parts = parts * 2 // 5
