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
        self.upper_bound = _least_ratio(self.highest, entitlements)
        self.lower_bound = _least_ratio(self.lowest, entitlements)

    def evaluate(self, owners: np.ndarray) -> Number:
        return _least_ratio(self.bundle_values(owners), self.entitlements)

    def demand(self, target: Number) -> Demand:
        return Demand(self._thresholds(target), 0, self.data.budget)

    def above(self, target: Number) -> Number:
        return _least_ratio(self._thresholds(target, strictly=True), self.entitlements)

    def below(self, target: Number) -> Number | None:
        agents = zip(self._thresholds(target), self._ticks, self.entitlements, self.lowest)
        misses = [(least - tick, owed) for least, tick, owed, lowest in agents if least > lowest]
        return _extreme_ratio(misses, 1) if misses else None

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

    def _thresholds(self, target: Number, strictly: bool = False) -> list[int]:
        """The least values that let the agents reach the target, or more than it."""
        top, bottom = (int(math.copysign(1, target)), 0) if isinstance(target, float) else target.as_integer_ratio()
        thresholds = []
        for owed, tick, lowest, highest in zip(self.entitlements, self._ticks, self.lowest, self.highest):
            if owed == 0:
                least = 0 if strictly or target != -INF else lowest
            elif top <= 0 and (owed < 0 or not bottom):
                least = lowest
            elif not bottom:
                least = 0 if owed < 0 else highest + tick
            else:
                need, per = (owed * top, bottom * tick) if owed > 0 else (owed * bottom, top * tick)
                least = max(lowest, (need // per + 1 if strictly else -(-need // per)) * tick)
            thresholds.append(least)
        return thresholds


def _least_ratio(values: Sequence[int], entitlements: Sequence[Rational]) -> Number:
    return _extreme_ratio(list(zip(values, entitlements)), -1)


def _extreme_ratio(pairs: Sequence[tuple[int, Rational]], sign: int) -> Number:
    """The highest `share_ratio` of these or, with the `sign` −1, the least. It makes only one fraction, for speed."""
    if not all(owed > 0 or (owed < 0 and value < 0) for value, owed in pairs):
        return (max if sign > 0 else min)(share_ratio(*pair) for pair in pairs)
    terms = [(value, owed) if owed > 0 else (-owed, -value) for value, owed in pairs]
    top, bottom = terms[0]
    for other_top, other_bottom in terms:
        if sign * (other_top * bottom - top * other_bottom) > 0:
            top, bottom = other_top, other_bottom
    return ratio(top, bottom)


OBJECTIVES: dict[str, type[Goal]] = {
    "multiplicative": Multiplicative,
    "additive": Additive,
    "welfare": Welfare,
    "targets": Targets,
    "penalty": Penalty,
}
