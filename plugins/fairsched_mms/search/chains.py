"""One walker of the local search: its allocation and its fines, kept from one run of chains to the next."""

import os
from random import Random

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mms.search.chain_kernel import run_chains
from fairsched_mms.search.goals import Demand, Goal
from fairsched_mms.search.prices import Prices

_FORBIDDEN = 1e200
T = dict(heat=0.1, rise=1.05, fall=0.97, period=1.0, reach=3.0, floor=1e-3, w0=0.1)


class Walker:
    def __init__(self, goal: Goal, prices: Prices, start: np.ndarray | None, rng: Random) -> None:
        self._goal, self._prices, self._rng = goal, prices, rng
        data = self._data = goal.data
        m, n = data.m, data.n
        self._scale = float(max(prices.weights)) or 1.0
        earnings = prices.earnings(goal).astype(float) / self._scale
        earnings[:-1, ~data.fits] = earnings[-1, ~data.rejectable] = -_FORBIDDEN
        self._supply = prices.supply(goal)
        self._losses, self._worth = np.zeros((m + 1, n + 1)), np.zeros((m + 1, n + 1))
        self._losses[:, :n] = earnings.max(axis=0) - earnings
        self._worth[:m, :n], self._worth[m, :n] = goal.values, -data.penalties
        noise = np.random.default_rng(rng.getrandbits(32)).random((m + 1, n))
        self._ranked = np.lexsort([noise, self._losses[:, :n]], axis=0).T
        self._lengths = np.append(data.lengths, 0).astype(float)
        self._rows = np.zeros((n + 1, 2), np.int64)
        self._rows[:n, 0], self._rows[:n, 1] = data.first, data.last
        self.owners = (self._ranked[:, 0] if start is None else start).copy()

        self._typical = float(np.abs(self._worth[:m]).mean()) or 1.0
        self._per_length = self._typical / (self._lengths.mean() or 1.0)
        self._weights = np.full(m + 1, T["w0"])
        self._weights[m] *= self._typical / (-self._worth[m].mean() or 1.0)
        self._fines = np.full((m + 1, len(data.rows)), T["w0"] * self._per_length)
        self._run = fast(run_chains, 100 * (m + data.may_reject) ** min(n, 20))

    def walk(self, demand: Demand, chains: int, stop: np.ndarray) -> np.ndarray | None:
        """The best feasible allocation on the way. The walk ends early if it meets the demand."""
        data, m, n = self._data, self._data.m, self._data.n
        slack = max(self._supply - self._prices.cost(demand), 0) / self._scale
        waste = min(max(slack / m, 0.5), self._typical)
        homes = np.empty((n, m + 2), np.int64)
        homes[:, 1:] = self._ranked
        usual = (self._losses[:, :n] <= T["reach"] * waste * (1 + 4 * self._rng.random() ** 4)).sum(axis=0)
        homes[:, 0] = np.minimum(np.maximum(usual, 2), (self._losses[:, :n] < _FORBIDDEN / 2).sum(axis=0))

        spare = np.array([*self._goal.worth(self.owners), -data.paid(self.owners)], float)
        spare -= np.array([*demand.floors, -demand.budget], float)
        room = np.full((m + 1, len(data.rows)), _FORBIDDEN)
        room[:m] = data.capacity - data.loads(self.owners)
        pull = self._goal.pull()
        tuning = [
            demand.shortfall if pull.shortfall else -1,
            T["heat"] * waste,
            T["rise"],
            T["fall"],
            T["floor"],
            T["floor"] * self._per_length,
            max(2, T["period"] * min(n, 50 * m)),
        ]
        rates = np.array([*(rate + pull.shortfall for rate in pull.floors), pull.budget], float)
        best = np.full(n, -1)
        arrays = (self._worth, self._losses, homes, self._lengths, self._rows, spare, room, rates)
        state = (self._weights, self._fines, self.owners, best)
        self._run(*arrays, *state, np.array(tuning, float), chains, self._rng.getrandbits(31), stop)
        return best if best[0] >= 0 and data.allows(best) else None
