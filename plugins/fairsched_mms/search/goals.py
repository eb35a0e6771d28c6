"""Each objective, like each share, as a value to maximize: an integer or, for ratios, any number.

Reaching a target is a `Demand`: a threshold for each agent's value. So one search for demands serves every goal.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairsched_mms.scaled import ScaledInstance
from fairsched_registry.numbers import INF, Number, Rational, ratio, simplest
from fairsched_registry.problems.mms import share_ratio


class Demand(NamedTuple):
    thresholds: Sequence[int]
    shortfall: int  # by how much the agents may miss their thresholds, in all
    budget: int
    floors: Sequence[int] = ()  # if given, no agent may fall below its own; only the bundle search takes them


class Goal(ABC):
    upper_bound: Number
    lower_bound: Number  # of any solution
    sign = 1
    is_share = False  # whether all bundles are valued by the same agent
    symmetric = False  # whether they are also interchangeable

    def __init__(
        self, data: ScaledInstance, entitlements: Sequence[Rational], values: np.ndarray | None = None
    ) -> None:
        self.data, self.entitlements = data, entitlements
        self.values = values = data.values if values is None else values
        self.aims: Sequence[int] = [math.ceil(owed) for owed in entitlements]  # the least values that meet them
        self.tick: Rational = data.tick  # of a target
        self.value_tick: Rational = data.tick  # of `values`
        distinct, copies = (values[:1], data.m) if self.is_share else (values, 1)
        self.lowest: list[int] = np.minimum(distinct, 0).sum(axis=1).tolist() * copies
        self.highest: list[int] = np.maximum(distinct, 0).sum(axis=1).tolist() * copies

    def bundle_values(self, owners: np.ndarray) -> list[int]:
        data = self.data
        totals = np.zeros(data.m + 1, data.dtype)
        np.add.at(totals, np.minimum(owners, data.m), self.values[owners % data.m, data.positions])
        return totals[:-1].tolist()

    @abstractmethod
    def evaluate(self, owners: np.ndarray) -> Number | None:
        """The objective value of a feasible allocation; None if it is no solution."""

    @abstractmethod
    def demand(self, target: Number) -> Demand:
        """What it takes to reach at least this target."""

    def above(self, target: Number) -> Number:
        """The next value that an allocation could have."""
        return target + 1

    def below(self, target: Number) -> Number | None:
        """The best that is left once this target is out of reach; None if no solution is."""
        return target - 1 if target > self.lower_bound else None

    def between(self, low: Number, high: Number, part: Fraction) -> Number:
        """The target that lies this part of the way from `high` down to `low`."""
        return high - (high - low) * part.numerator // part.denominator

    def slope(self) -> Demand:
        """How fast each part of a demand tightens as the target rises."""
        return Demand([1] * self.data.m, 0, 0)

    def to_value(self, target: Number) -> Number:
        return target if isinstance(target, float) else simplest(self.sign * target * self.tick)

    def from_bound(self, bound: Number) -> Number:
        """The highest target that a bound in the instance's units leaves open."""
        return self.upper_bound if isinstance(bound, float) else min(self.upper_bound, self.sign * bound // self.tick)


class Additive(Goal):
    """Maximizes minus the largest shortfall."""

    sign = -1
    upper_bound = 0

    def __init__(self, data: ScaledInstance, entitlements: Sequence[Rational]) -> None:
        super().__init__(data, entitlements)
        self.lower_bound = self._objective(self.lowest)

    def _objective(self, values: Sequence[int]) -> int:
        return min(0, *(value - owed for value, owed in zip(values, self.aims)))

    def evaluate(self, owners: np.ndarray) -> int:
        return self._objective(self.bundle_values(owners))

    def demand(self, target: Number) -> Demand:
        return Demand([owed + int(target) for owed in self.aims], 0, self.data.budget)


class Welfare(Additive):
    """Maximizes minus the total shortfall."""

    def _objective(self, values: Sequence[int]) -> int:
        return sum(min(0, value - owed) for value, owed in zip(values, self.aims))

    def demand(self, target: Number) -> Demand:
        return Demand(self.aims, -int(target), self.data.budget)

    def slope(self) -> Demand:
        return Demand([0] * self.data.m, 1, 0)


class Targets(Goal):
    """Has one value, at which every agent has what it is owed."""

    upper_bound = lower_bound = 0

    def __init__(self, data: ScaledInstance, entitlements: Sequence[Rational]) -> None:
        super().__init__(data, entitlements)
        owed = [math.ceil(ratio(data.instance.owed(share * data.tick), data.tick)) for share in entitlements]
        self.aims = [min(max(aim, low), high + 1) for aim, low, high in zip(owed, self.lowest, self.highest)]

    def evaluate(self, owners: np.ndarray) -> int | None:
        return 0 if all(value >= owed for value, owed in zip(self.bundle_values(owners), self.aims)) else None

    def demand(self, target: Number) -> Demand:
        return Demand(self.aims, 0, self.data.budget)


class Penalty(Targets):
    """Maximizes minus the penalties paid."""

    sign = -1

    def __init__(self, data: ScaledInstance, entitlements: Sequence[Rational]) -> None:
        super().__init__(data, entitlements)
        self.tick = data.penalty_tick
        self.lower_bound = -data.budget

    def evaluate(self, owners: np.ndarray) -> int | None:
        return None if super().evaluate(owners) is None else -self.data.paid(owners)

    def demand(self, target: Number) -> Demand:
        return Demand(self.aims, 0, -int(target))

    def slope(self) -> Demand:
        return Demand([0] * self.data.m, 0, 1)


class Multiplicative(Goal):
    """Maximizes the least ratio."""

    def __init__(
        self, data: ScaledInstance, entitlements: Sequence[Rational], values: np.ndarray | None = None
    ) -> None:
        super().__init__(data, entitlements, values)
        self.tick = 1
        self._ticks = [tick or 1 for tick in np.gcd.reduce(self.values, axis=1, initial=0).tolist()]
        self.upper_bound = min(map(share_ratio, self.highest, entitlements))
        self.lower_bound = min(map(share_ratio, self.lowest, entitlements))

    def evaluate(self, owners: np.ndarray) -> Number:
        return min(map(share_ratio, self.bundle_values(owners), self.entitlements))

    def demand(self, target: Number) -> Demand:
        return Demand([self._threshold(agent, target) for agent in range(self.data.m)], 0, self.data.budget)

    def above(self, target: Number) -> Number:
        thresholds = [self._threshold(agent, target, strictly=True) for agent in range(self.data.m)]
        return min(map(share_ratio, thresholds, self.entitlements))

    def below(self, target: Number) -> Number | None:
        agents = zip(self.demand(target).thresholds, self._ticks, self.entitlements, self.lowest)
        misses = [share_ratio(least - tick, owed) for least, tick, owed, lowest in agents if least > lowest]
        return max(misses, default=None)

    def between(self, low: Number, high: Number, part: Fraction) -> Number:
        if isinstance(low, float):
            return high if isinstance(high, float) else high - (max(high, -high) + 1) * part
        if isinstance(high, float):
            # No finite ratio exceeds this one: chores of one tick, or all of the goods.
            high = max(low, *map(abs, self.aims), *self.highest)
        return high - (high - low) * part

    def slope(self) -> Demand:
        return Demand([math.ceil(max(owed, -owed)) for owed in self.entitlements], 0, 0)

    def from_bound(self, bound: Number) -> Number:
        return min(self.upper_bound, bound)

    def _threshold(self, agent: int, target: Number, strictly: bool = False) -> int:
        """The least value that lets this agent reach the target, or more than it."""
        owed, tick, lowest = self.entitlements[agent], self._ticks[agent], self.lowest[agent]
        if owed == 0:
            return 0 if strictly or target != -INF else lowest
        if isinstance(target, float):
            return lowest if target < 0 else 0 if owed < 0 else self.highest[agent] + tick
        if owed > 0:
            need, per = owed * target.numerator, target.denominator * tick
        elif target > 0:
            need, per = owed * target.denominator, target.numerator * tick
        else:
            return lowest
        return max(lowest, (need // per + 1 if strictly else -(-need // per)) * tick)


OBJECTIVES: dict[str, type[Goal]] = {
    "multiplicative": Multiplicative,
    "additive": Additive,
    "welfare": Welfare,
    "targets": Targets,
    "penalty": Penalty,
}
