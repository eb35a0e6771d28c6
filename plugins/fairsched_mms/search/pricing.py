"""The cheapest bundles of each agent that are on time and meet its threshold, at whole prices on the jobs."""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mms.search.goals import Demand, Goal
from fairsched_mms.search.pricing_kernel import NEVER, Jobs, fill_table, trace_bundles
from fairsched_mms.state import GoalState

MOST_PAID = NEVER // 8
"""What the sizes of all prices may sum to."""


class Offers(NamedTuple):
    bundles: np.ndarray  # some cheap ones, the cheapest first; by job, whether it is in
    costs: np.ndarray  # of those
    least: np.ndarray  # by need: what the cheapest bundle costs


def suits_pricing(state: GoalState) -> bool:
    """Whether there is a gap that prices on the jobs could narrow. They ignore budgets and total shortfalls."""
    data = state.goal.data
    if data.exceeds_word or data.may_reject or state.goal.slope().shortfall:
        return False
    return state.incumbent is not None and state.running()


def timetable(goal: Goal) -> tuple[np.ndarray, list[Jobs]]:
    """The order in which the dynamic programs take the jobs, and each agent's view of them."""
    data = goal.data
    order = np.lexsort([data.first, data.last])
    processing, due, last = (data.processing * data.timed)[order], (data.due * data.timed)[order], data.last[order]
    latest_start = np.where(data.allowed[:, order], due - processing, -1)
    keeps_load = np.append(last[1:] == last[:-1], False).astype(np.int64)
    starts = np.cumsum([0, 1, *(1 + due * keeps_load)])
    return order, [
        Jobs(goal.values[agent, order], processing, latest_start[agent].copy(), keeps_load, starts)
        for agent in range(data.m)
    ]


class Pricing:
    """For the demands from the `easiest` to the `hardest`. Capacities are ignored."""

    def __init__(self, goal: Goal, easiest: Demand, hardest: Demand) -> None:
        data, self._goal = goal.data, goal
        self._order, self._jobs = timetable(goal)
        self._needs = [self._needs_of(agent, easiest, hardest) for agent in range(data.m)]
        self._lines = int(self._jobs[0].starts[-1])
        self.cells = (1 + int((1 + data.due * data.timed).sum())) * max(map(len, self._needs))
        """No table has more, here or in the checker."""
        self._table = np.empty(0, np.int32)

    def _needs_of(self, agent: int, easiest: Demand, hardest: Demand) -> range:
        """The values that the jobs to come may have to make up."""
        chores, goods = self._goal.lowest[agent], self._goal.highest[agent]
        low, high = self._threshold(agent, easiest), self._threshold(agent, hardest)
        return range(min(max(low - goods, chores), 0), max(min(goods, high - chores), high, 0) + 1)

    def _threshold(self, agent: int, demand: Demand) -> int:
        return min(max(demand.thresholds[agent], self._goal.lowest[agent]), self._goal.highest[agent] + 1)

    def need(self, agent: int, demand: Demand) -> int:
        return self._threshold(agent, demand) - self._needs[agent].start

    def offers(self, agent: int, demand: Demand, prices: np.ndarray) -> Offers:
        jobs, needs, n = self._jobs[agent], self._needs[agent], len(prices)
        if not len(self._table):
            self._table = np.empty(self.cells, np.int32)
        table = self._table[: self._lines * len(needs)].reshape(self._lines, -1)
        prices = prices[self._order].astype(np.int32)
        bundles, costs = np.zeros((n + 1, n), bool), np.empty(n + 1, np.int64)
        fast(fill_table, self.cells)(jobs, prices, table, -needs.start)
        fast(trace_bundles, self.cells)(jobs, prices, table, self.need(agent, demand), bundles, costs)
        ranked = np.argsort(costs, kind="stable")[: np.count_nonzero(costs < NEVER // 2)]
        return Offers(bundles[ranked][:, np.argsort(self._order)], costs[ranked], table[0].copy())
