"""Prepares the search for bundles: on a whole instance, or on some jobs of a few agents."""

from collections.abc import Sequence
from operator import ge

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mms.search.bundle_kernel import ALLOWED, CHORES, FOUND, KEY, NONE, PENALTY, TWIN, fill_bundles
from fairsched_mms.search.goals import Demand, Goal
from fairsched_mms.search.prices import Prices
from fairsched_mms.search.quest import Verdict

UNLIMITED = 2**62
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
    ) -> None:
        data = goal.data
        whole = jobs is None
        agents = list(range(data.m) if agents is None else agents)
        jobs = np.arange(data.n) if jobs is None else jobs
        room = np.tile(data.capacity, (data.m, 1)) if room is None else room
        earnings = prices.earnings(goal)
        values = goal.values[:, jobs][agents]
        penalties = np.where(data.rejectable, data.penalties, -1)
        traits = np.array([data.lengths, data.first, data.last, penalties, data.first], data.dtype)[:, jobs]
        described = np.vstack([traits, values])
        order = np.lexsort([*described, -np.abs(values).sum(axis=0)])
        described = described[:, order]
        described[TWIN, 1:], described[TWIN, 0] = (described[:, 1:] == described[:, :-1]).all(axis=0), 0

        self._data, self._prices, self._agents, self._jobs = data, prices, agents, jobs[order]
        self._traits, self._values = np.ascontiguousarray(described[:5]), np.ascontiguousarray(described[5:])
        own_room = room[agents]
        self._room = np.array([own_room, own_room.sum(axis=0) - own_room.cumsum(axis=0)])
        self._earnings = earnings[:, self._jobs][[*agents, data.m]]
        self._leads = _leads(self._earnings.copy(), self._traits[PENALTY] >= 0)
        self._largest = self._values.max(axis=1).tolist()
        self._chores = np.minimum(self._values, 0).sum(axis=1).tolist()
        self._failures: tuple[Demand, np.ndarray] | None = None
        self._weights = [prices.weights[agent] for agent in agents]
        self._time = (prices.time[agents] * own_room).sum(axis=1).tolist()
        self._alike = (
            goal.alike and whole and len(set(self._weights)) == 1 and bool((prices.time == prices.time[0]).all())
        )
        self._search = fill_bundles if data.wide else fast(fill_bundles, steps)

    def decide(self, demand: Demand, stop: np.ndarray, nodes: int = UNLIMITED) -> Verdict:
        """The demand has a floor for each of this search's agents. Jobs outside the search get the owner −1."""
        data, m, n = self._data, len(self._agents), len(self._jobs)
        terms, cost, heaviest = [], -self._prices.penalty * demand.budget, 0
        for floor, weight, time in reversed(list(zip(demand.floors, self._weights, self._time))):
            cost, heaviest = cost + weight * floor - time, max(heaviest, weight)
            terms.append((floor, weight, cost, heaviest))
        state = np.zeros((m, KEY + 1), data.dtype)
        state[0, ALLOWED] = demand.shortfall
        owners = np.full(n, m)
        outcome = self._search(
            *self._capped(demand),
            self._traits,
            np.array(terms[::-1], data.dtype),
            self._room,
            demand.budget,
            self._alike,
            owners,
            np.empty((CHORES + 1, m, n + 1), data.dtype),
            np.empty_like(self._room),
            state,
            self._memo(demand, nodes),
            np.array([nodes]),
            stop,
        )
        if outcome != FOUND:
            return False if outcome == NONE else None
        found = np.full(data.n, -1)
        found[self._jobs] = np.array([*self._agents, data.m])[owners]
        return found

    def _capped(self, demand: Demand) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Values, leads and best earnings, where no job counts for more than would satisfy its agent alone."""
        caps = [max(floor - chores, 0) for floor, chores in zip(demand.floors, self._chores)]
        if all(map(ge, caps, self._largest)):
            return self._values, *self._leads
        values = np.minimum(self._values, np.array(caps, self._data.dtype)[:, None])
        earnings = self._earnings.copy()
        earnings[:-1] -= np.array(self._weights, self._data.dtype)[:, None] * (self._values - values)
        return values, *_leads(earnings, self._traits[PENALTY] >= 0)

    def _memo(self, demand: Demand, nodes: int) -> np.ndarray:
        """Sets that failed an earlier demand also fail a harder one."""
        m, n = self._values.shape
        if self._failures is not None:
            earlier, memo = self._failures
            if demand.budget <= earlier.budget and all(map(ge, demand.floors, earlier.floors)):
                self._failures = demand, memo
                return memo
        entries = min(_MEMO_ENTRIES // m, nodes // 300, 2**n) | 1 if n <= _MEMO_JOBS and m > 2 else 0
        self._failures = demand, np.zeros((m, entries, 2), self._data.dtype)
        return self._failures[1]


def _leads(earnings: np.ndarray, rejectable: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each agent and job, its lead over every later place, and the best from there on."""
    earnings[-1] = np.where(rejectable, earnings[-1], earnings[:-1].min(axis=0))
    best = np.maximum.accumulate(earnings[::-1], axis=0)[::-1]
    return np.ascontiguousarray(earnings[:-1] - best[1:]), np.ascontiguousarray(best[:-1])
