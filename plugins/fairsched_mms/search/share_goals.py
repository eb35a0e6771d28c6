"""An agent's share as a goal: every bundle is valued by that agent."""

import numpy as np

from fairsched_mms import tuning
from fairsched_mms.scaled import ScaledInstance
from fairsched_mms.search.goals import Demand, Goal, Multiplicative
from fairsched_registry.numbers import Number, Rational, ratio


def share_goal(data: ScaledInstance, agent: int) -> Goal:
    return (Share if len(set(data.weights)) == 1 else WeightedShare)(data, agent)


class Share(Goal):
    """Maximizes the value of the worst bundle."""

    is_share = True

    def __init__(self, data: ScaledInstance, agent: int) -> None:
        tick, values, total = _valuation(data, agent)
        super().__init__(data, [0] * data.m, values)
        self.symmetric = data.alike
        self.tick = self.value_tick = tick
        self.lower_bound = self.lowest[0]
        self.upper_bound = total // data.m

    def evaluate(self, owners: np.ndarray) -> int:
        return min(self.bundle_values(owners))

    def demand(self, target: Number) -> Demand:
        return Demand([int(target)] * self.data.m, 0, self.data.budget)


class WeightedShare(Multiplicative):
    """Maximizes the least ratio of a bundle's value to its holder's weight."""

    is_share = True

    def __init__(self, data: ScaledInstance, agent: int) -> None:
        tick, values, total = _valuation(data, agent)
        super().__init__(data, data.weights, values)
        self.value_tick, self.tick = tick, tick * data.weights[agent]
        self.upper_bound = ratio(total, sum(data.weights))
        self.aims = self.demand(self.upper_bound).thresholds

    def slope(self) -> Demand:
        heaviest = max(self.data.weights)
        return Demand([-(-weight * min(heaviest, tuning.SLOPE_GRID) // heaviest) for weight in self.data.weights], 0, 0)

    def from_bound(self, bound: Number) -> Number:
        return self.upper_bound if isinstance(bound, float) else min(self.upper_bound, ratio(bound, self.tick))


def _valuation(data: ScaledInstance, agent: int) -> tuple[Rational, np.ndarray, int]:
    """An agent's own tick, its values in that tick for every bundle, and the most that all bundles are worth."""
    tick = int(np.gcd.reduce(data.values[agent], initial=0)) or 1
    values = data.values[agent] // tick
    return (
        data.tick * tick,
        np.broadcast_to(values, data.values.shape),
        int(values[~data.rejectable | (values > 0)].sum()),
    )
