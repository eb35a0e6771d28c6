"""Lagrangian bounds: a weight on each agent's value, and a multiplier on its time, its capacity and the budget.

At any multipliers, no allocation makes more profit than if each job went where it makes most. That refutes every demand
that requires more. Floats propose the multipliers; they are rounded to integers, and all that follows is exact.
"""

import math
from collections.abc import Callable, Sequence
from operator import mul
from typing import NamedTuple

import numpy as np

from fairsched_engines.targets import HALF
from fairsched_mms import limits, tuning
from fairsched_mms.scaled import ScaledInstance
from fairsched_mms.search.capacities import overfull_agents
from fairsched_mms.search.goals import Demand, Goal
from fairsched_mms.state import GoalState
from fairsched_registry import JsonObject
from fairsched_registry.numbers import Number, ratio

_MAX_PROFIT, _MAX_WEIGHT, _MAX_MULTIPLIER = 2.0**58, 1e9, 1e15  # once rounded, within a machine word
_PRECISION = 1e12  # beyond one


class Multipliers(NamedTuple):
    weights: list[int]  # by agent
    time: np.ndarray  # by agent and row
    penalty: int = 0
    capacity: Sequence[int] = ()  # by agent, if any has one

    def profits(self, goal: Goal) -> np.ndarray:
        """The profit of each job with each agent and, in one more row, if it is rejected. Barred, it makes least."""
        data = goal.data
        profits = np.empty((data.m + 1, data.n), data.dtype)
        profits[:-1] = np.array(self.weights, data.dtype)[:, None] * goal.values
        if self.time.any():
            before = np.zeros((data.m, len(data.rows) + 1), data.dtype)
            before[:, 1:] = self.time.cumsum(axis=1)
            profits[:-1] -= (before[:, data.last] - before[:, data.first]) * data.processing
        if self.capacity:
            profits[:-1] -= np.array(self.capacity, data.dtype)[:, None]
        least = profits[:-1].min(axis=0)
        if data.barred:
            profits[:-1] = np.where(data.allowed, profits[:-1], least)
        profits[-1] = np.where(data.rejectable, -self.penalty * data.penalties, least)
        return profits

    def max_profit(self, goal: Goal) -> int:
        profits = self.profits(goal)
        best = np.where(goal.data.fits, profits.max(axis=0), profits[-1])
        capacities = sum(map(mul, self.capacity, goal.data.max_jobs.tolist()))
        return int(best.sum()) + int((self.time * goal.data.capacity).sum()) + capacities

    def required_profit(self, demand: Demand) -> int:
        owed = sum(map(mul, self.weights, demand.thresholds))
        return owed - max(self.weights) * demand.shortfall - self.penalty * demand.budget


def rounded(
    data: ScaledInstance,
    weights: np.ndarray,
    time: np.ndarray | None = None,
    penalty: float = 0,
    capacity: Sequence[float] = (),
) -> Multipliers:
    """The nearest integer multipliers, as fine as keeps every sum within a machine word."""
    weights, penalty = np.maximum(weights, 0.0), max(penalty, 0.0)
    time = np.zeros((data.m, len(data.rows))) if time is None else np.maximum(time, 0.0)
    largest = max(weights.max(), time.max(initial=0), penalty, *capacity) or 1.0
    size = weights.sum() * data.value_span + time.sum() * data.time_span + penalty * data.all_penalties
    size = size + sum(capacity) * data.n or 1.0
    if data.exceeds_word:
        scale = _PRECISION * data.span / size
        integers = np.frompyfunc(round, 1, 1)(time * scale)
    else:
        scale = min(_MAX_PROFIT / size, _MAX_WEIGHT / (weights.max() or largest), _MAX_MULTIPLIER / largest)
        integers = np.rint(time * scale).astype(np.int64)
    return Multipliers(
        [round(weight * scale) for weight in weights.tolist()],
        integers,
        round(penalty * scale),
        [round(multiplier * scale) for multiplier in capacity],
    )


def balanced_weights(goal: Goal, steps: int, relaxed: Callable[[np.ndarray], np.ndarray] | None = None) -> Multipliers:
    """Weights under which all agents are about equally well off, by descent along the signs of the subgradient.

    `relaxed(weights)` gives the agents' values in the allocation of most profit; by default deadlines are ignored.
    """
    data = goal.data
    if goal.is_share or data.m == 1 or data.span >= limits.FLOAT:
        return Multipliers([1] * data.m, np.zeros((data.m, len(data.rows)), data.dtype))
    values, entitlements = np.ascontiguousarray(goal.values.T, float), np.array(goal.aims, float)
    starts = np.arange(0, values.size, data.m)

    def job_by_job(weights: np.ndarray) -> np.ndarray:
        profits = weights * values
        if data.barred:
            profits[~data.allowed.T] = -np.inf
        owners = profits.argmax(axis=1)
        return np.bincount(owners, values.take(starts + owners), data.m)

    slopes = np.array(goal.slope().thresholds, float)
    slopes = np.maximum(slopes, tuning.LEAST_SLOPE * slopes.max()) if slopes.any() else np.ones(data.m)
    best = weights = 1 / np.maximum(np.abs(values).sum(axis=0), 1)
    best_bound = math.inf
    step_sizes = np.full(data.m, tuning.FIRST_STEP_SIZE)
    previous = np.zeros(data.m)
    for _ in range(steps):
        surplus = (relaxed or job_by_job)(weights) - entitlements
        bound = weights @ surplus / (weights @ slopes)
        if bound < best_bound:
            best_bound, best = bound, weights
        direction = np.sign(bound * slopes - surplus)
        step_sizes = np.minimum(step_sizes * np.where(direction * previous < 0, *tuning.STEP_SIZE_FACTORS), 1)
        weights = np.maximum(weights * np.exp(direction * step_sizes), tuning.LEAST_WEIGHT * weights.max())
        previous = direction
    return rounded(data, best)


def bound_by(
    state: GoalState, multipliers: Multipliers, max_profit: int | None = None, kind: str | None = "prices"
) -> None:
    """Tighten the bound as far as these multipliers allow, with a certificate of this kind.

    `max_profit` is for a caller that has a tighter one than job by job.
    """
    goal = state.goal
    available = multipliers.max_profit(goal) if max_profit is None else max_profit

    def refuted(demand: Demand) -> bool:
        # A budget that sets no limit can have no multiplier.
        unlimited = multipliers.penalty and demand.budget >= goal.data.all_penalties
        return multipliers.required_profit(demand) > available and not unlimited

    high = state.certified_bound if kind else state.bound
    if high is None or not refuted(goal.demand(high)):
        return
    high = best_unrefuted(state, high, refuted)
    # Weights on one agent's values cannot show the verifier that the whole instance is infeasible.
    checkable = high is not None or not goal.is_share or not any(multipliers.weights)
    state.tighten(high, _certificate(goal, multipliers, high, kind) if kind and checkable else None)


def best_unrefuted(state: GoalState, target: Number, refuted: Callable[[Demand], bool]) -> Number | None:
    """Bisects below a target that is refuted. None if every solution is."""
    goal = state.goal
    low = goal.lower_bound if state.incumbent is None else state.value
    high = None if refuted(goal.demand(low)) else goal.below(target)
    while high is not None and low < high:
        middle = min(high, max(goal.above(low), goal.between(low, high, HALF)))
        if refuted(goal.demand(middle)):
            high = goal.below(middle)
        else:
            low = middle
    return high


def refute_overload(state: GoalState) -> None:
    """Settle the plain cases of infeasibility: work that must be done does not fit, on one agent or on several."""
    data = state.goal.data
    forced = data.loads(np.where(data.rejectable, data.m, 0))[0]
    overloaded = np.flatnonzero(forced > data.m * data.capacity)[:1]
    time = np.zeros((data.m, len(data.rows)), data.dtype)
    time[:, overloaded] = 1
    if len(overloaded) or not (data.fits | data.rejectable).all():
        state.close(_certificate(state.goal, Multipliers([0] * data.m, time), None, "prices"))
    elif overfull := set(overfull_agents(data)):
        capacity = [int(agent in overfull) for agent in range(data.m)]
        state.close(_certificate(state.goal, Multipliers([0] * data.m, time, 0, capacity), None, "prices"))


def _certificate(goal: Goal, multipliers: Multipliers, bound: Number | None, kind: str) -> JsonObject:
    """The multipliers in the instance's own units."""
    data = goal.data
    value_tick = goal.value_tick
    certificate: JsonObject = {"kind": kind}
    if bound is not None:
        certificate["bound"] = goal.to_value(bound)
    if any(multipliers.weights):
        certificate["weights"] = multipliers.weights
    if multipliers.time.any():
        rate = ratio(value_tick, data.time_tick)
        certificate["time"] = [
            ({} if group is None else {"group": group}) | {"deadline": deadline, "prices": [p * rate for p in column]}
            for (group, deadline), column in zip(data.rows, multipliers.time.T.tolist())
            if any(column)
        ]
    if any(multipliers.capacity):
        certificate["capacity"] = [multiplier * value_tick for multiplier in multipliers.capacity]
    if multipliers.penalty:
        certificate["penalty"] = ratio(multipliers.penalty * value_tick, data.penalty_tick)
    return certificate
