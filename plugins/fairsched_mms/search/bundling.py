"""Prepares the search for bundles: on a whole instance, or on some jobs of a few agents."""

from collections.abc import Sequence

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mms.search.bundle_kernel import FOUND, NONE, fill_bundles
from fairsched_mms.search.goals import Demand, Goal
from fairsched_mms.search.prices import Prices
from fairsched_mms.search.quest import Verdict

_UNLIMITED = 2**62
_MEMO_JOBS = 62
_MEMO_ENTRIES = 2**21


class BundleSearch:
    """Decides demands exactly. `steps` is the expected work, which settles whether compiling pays."""

    def __init__(
        self,
        goal: Goal,
        prices: Prices,
        steps: float,
        *,
        agents: Sequence[int] | None = None,
        jobs: np.ndarray | None = None,
        room: np.ndarray | None = None,
        earnings: np.ndarray | None = None,
    ) -> None:
        data = goal.data
        agents = list(range(data.m) if agents is None else agents)
        jobs = np.arange(data.n) if jobs is None else jobs
        room = np.tile(data.capacity, (data.m, 1)) if room is None else room
        earnings = prices.earnings(goal) if earnings is None else earnings
        values = goal.values[:, jobs][agents]
        penalties = np.where(data.rejectable, data.penalties, -1)
        traits = np.array([data.lengths, data.first, data.last, penalties, data.first], data.dtype)[:, jobs]
        described = np.vstack([traits, values])
        order = np.lexsort([*described, -np.abs(values).sum(axis=0)])
        described = described[:, order]
        described[4, 1:], described[4, 0] = (described[:, 1:] == described[:, :-1]).all(axis=0), 0

        self._data, self._prices, self._agents, self._jobs = data, prices, agents, jobs[order]
        self._traits, self._values = np.ascontiguousarray(described[:5]), np.ascontiguousarray(described[5:])
        self._room = np.ascontiguousarray(room[agents])
        self._earnings = _own_and_later(earnings[:, self._jobs][[*agents, data.m]], self._traits[3] >= 0)
        self._weights = np.array([prices.weights[agent] for agent in agents], data.dtype)
        self._time = (prices.time[agents] * self._room).sum(axis=1)[::-1].cumsum()[::-1].tolist()
        self._alike = goal.alike and len(jobs) == data.n and len(agents) == data.m and not prices.time.any()
        self._alike = self._alike and len(set(prices.weights)) == 1
        self._search = fill_bundles if data.wide else fast(fill_bundles, steps)

    def decide(self, demand: Demand, stop: np.ndarray, nodes: int = _UNLIMITED) -> Verdict:
        """The demand has a floor for each of this search's agents. Jobs outside the search get the owner −1."""
        data, m, n = self._data, len(self._agents), len(self._jobs)
        fines = self._prices.penalty * demand.budget
        allowances = np.array([demand.shortfall, demand.budget, *(time + fines for time in self._time)], data.dtype)
        entries = min(_MEMO_ENTRIES // m, nodes // 16, 2**n // 8) | 1 if n <= _MEMO_JOBS and m > 2 else 0
        owners = np.empty(n, np.int64)
        outcome = self._search(
            self._values,
            self._earnings,
            self._weights,
            np.array(demand.floors, data.dtype),
            self._traits,
            self._room,
            allowances,
            self._alike,
            owners,
            np.zeros((m, entries, 2), data.dtype),
            nodes,
            stop,
        )
        if outcome != FOUND:
            return False if outcome == NONE else None
        found = np.full(data.n, -1)
        found[self._jobs] = np.array([*self._agents, data.m])[owners]
        return found


def _own_and_later(earnings: np.ndarray, rejectable: np.ndarray) -> np.ndarray:
    """For each agent, what a job earns there, and the most that it earns in any later place."""
    earnings[-1] = np.where(rejectable, earnings[-1], earnings[:-1].min(axis=0))
    later = np.maximum.accumulate(earnings[:0:-1], axis=0)[::-1]
    return np.ascontiguousarray(np.array([earnings[:-1], later]))
