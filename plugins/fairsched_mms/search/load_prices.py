"""A bound for many tight deadlines: `bundle-prices` with a weight on each agent's value, in place of its threshold.

An agent's most profitable bundle that is on time then takes only a dynamic program on its load, in O(n · loads) steps.
The subgradient method moves the prices and the weights.
"""

import numpy as np

from fairsched_engines.kernels import fast, uncounted_kernel
from fairsched_engines.subgradient import SubgradientAscent
from fairsched_mms import tuning
from fairsched_mms.search.goals import Demand
from fairsched_mms.search.multipliers import Multipliers, best_unrefuted
from fairsched_mms.search.pricing import suits_pricing, timetable
from fairsched_mms.search.pricing_kernel import Jobs
from fairsched_mms.state import GoalState
from fairsched_registry.numbers import ratio

_MOST_PAID = 2**56  # what the sizes of all prices and weighted values sum to, once rounded


def bound_by_loads(state: GoalState, multipliers: Multipliers) -> None:
    goal, data = state.goal, state.goal.data
    if not suits_pricing(state) or data.m * int((1 + data.due * data.timed).sum()) > tuning.LOAD_PRICING_CELLS:
        return
    order, jobs = timetable(goal)
    values, heaviest = goal.values[:, order], max(multipliers.weights) or 1
    thresholds, slopes = np.array(goal.demand(state.value).thresholds), np.array(goal.slope().thresholds, float)
    unit = data.m / data.n / (np.abs(values).mean() or 1)  # of a weight, so that it moves a bundle as a price does
    first = np.append(multipliers.profits(goal)[:-1].max(axis=0)[order], np.array(multipliers.weights) / unit)
    lower = np.append(np.full(data.n, -np.inf), np.full(data.m, tuning.LEAST_WEIGHT / unit))
    ascent = SubgradientAscent(first / heaviest, tuning.LOAD_PRICING_RULE, lower=lower)
    table, taken = np.zeros(jobs[0].starts[-1], np.int64), np.empty(values.shape, np.int64)
    most_profitable, best = fast(_most_profitable, 1000 * len(table)), None
    while state.running():
        prices, weights = ascent.multipliers[: data.n], ascent.multipliers[data.n :] * unit
        scale = _MOST_PAID / (np.abs(prices).sum() + weights.sum() * data.value_span + 1)
        prices, weights = (prices * scale).astype(np.int64), (weights * scale).astype(np.int64)
        gains = weights[:, None] * values - prices
        profit = int(prices.sum()) + sum(int(most_profitable(*each, table)) for each in zip(jobs, gains, taken))
        slack = profit - int(weights @ thresholds)
        margin = slack / (weights @ slopes or 1)
        if ascent.record(-margin):
            best = prices, weights.tolist(), profit
        lack = thresholds + margin * slopes - (taken * values).sum(axis=1)
        if slack <= 0 or not ascent.step(np.append(taken.sum(axis=0) - 1, lack * unit), slack / scale):
            break
    if best:
        _tighten(state, best[0][np.argsort(order)].tolist(), *best[1:])


def _tighten(state: GoalState, prices: list[int], weights: list[int], profit: int) -> None:
    goal = state.goal

    def refuted(demand: Demand) -> bool:
        return sum(weight * least for weight, least in zip(weights, demand.thresholds)) > profit

    if state.certified_bound is not None and refuted(goal.demand(state.certified_bound)):
        bound = best_unrefuted(state, state.certified_bound, refuted)
        assert bound is not None
        natural = [ratio(weight, goal.value_tick) for weight in weights]
        certificate = {"kind": "bundle-prices", "bound": goal.to_value(bound), "prices": prices, "weights": natural}
        state.tighten(bound, certificate)


@uncounted_kernel
def _most_profitable(jobs: Jobs, gains: np.ndarray, taken: np.ndarray, table: np.ndarray) -> int:
    """Marks what is `taken`. The table has, for each job and the load before it, the most gain from there on."""
    for job in range(len(gains) - 1, -1, -1):
        line, later = table[jobs.starts[job] : jobs.starts[job + 1]], table[jobs.starts[job + 1] :]
        gain, starts = gains[job], min(len(line), jobs.latest_start[job] + 1) if gains[job] > 0 else 0
        if jobs.keeps_load[job]:
            after = later[jobs.processing[job] :]
            for load in range(len(line)):
                line[load] = later[load]
            for load in range(starts):
                line[load] = max(line[load], after[load] + gain)
        else:
            for load in range(len(line)):
                line[load] = later[0] + (gain if load < starts else 0)
    load = 0
    for job in range(len(gains)):
        keeps = jobs.keeps_load[job]
        taken[job] = table[jobs.starts[job] + load] > table[jobs.starts[job + 1] + load * keeps]
        load = (load + taken[job] * jobs.processing[job]) * keeps
    return table[0]
