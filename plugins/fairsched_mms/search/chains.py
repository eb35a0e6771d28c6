"""One walker of the local search: an allocation that is annealed again and again."""

from collections.abc import Callable
from random import Random

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mms.search.chain_kernel import LONGEST, run_chains
from fairsched_mms.search.goals import Demand, Goal
from fairsched_mms.search.prices import Prices

_FORBIDDEN = 1e200
_FIRST_FINE, _LAST_FINE = 0.025, 0.65
"""For each unit of missing value. Light fines let jobs find cheap homes; heavy ones then mend what is broken."""
_STUCK = 50
"""The stiffness at which a walker gives up on its own allocation."""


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
        # Penalties are counted in units of about a job's value, so that one scale of fines suits all owners.
        self._rates = np.append(np.ones(m), 2.0 ** round(np.log2(self._typical / (-self._worth[m].mean() or 1.0))))
        self._worth[m] *= self._rates[m]
        self._stiffness = 1.0
        self._run: Callable[..., None] = fast(run_chains, 100 * (m + data.may_reject) ** min(n, 20))

    def walk(self, demand: Demand, chains: int, stop: np.ndarray) -> np.ndarray | None:
        """The best feasible allocation on the way from light fines to heavy ones. It ends once the demand is met."""
        data, m, n = self._data, self._data.m, self._data.n
        spare = [worth - floor for worth, floor in zip(self._goal.worth(self.owners), demand.floors)]
        spare.append(demand.budget - data.paid(self.owners))
        room = np.full((m + 1, len(data.rows)), _FORBIDDEN)
        room[:m] = data.capacity - data.loads(self.owners)
        pull = self._goal.pull()
        rates = [*(rate + pull.shortfall for rate in pull.floors), pull.budget]

        # What each agent can afford to lose sets the scale. Walks differ in heat, as the best depends on the instance.
        waste = min(max((self._supply - self._prices.cost(demand)) / self._scale / m, 0.5), self._typical)
        heat = waste * min(0.25, 1.6 * m / n) * 2 ** self._rng.uniform(-1, 1)
        period = max(2, min(n, 50 * m) * 2 // 3)
        growth = (_LAST_FINE / _FIRST_FINE) ** min(1, period / chains)
        allowed = float(demand.shortfall) if pull.shortfall else -1.0
        tuning = (allowed, heat, _FIRST_FINE, _FIRST_FINE * self._per_length * self._stiffness, growth)

        best = np.full(n, -1)
        self._run(
            self._worth,
            self._losses,
            self._homes(40 * heat),
            self._lengths,
            self._rows,
            np.array(spare, float) * self._rates,
            room,
            np.array(rates, float),
            self.owners,
            best,
            *(np.zeros(shape, np.int64) for shape in ((m + 1, n), m + 1, n, n + 1, (LONGEST + 2, 2))),
            *(np.zeros(shape) for shape in (m + 1, room.shape, (m + 1, 2))),
            tuple(map(float, tuning)),
            period,
            chains,
            self._rng.randrange(1, 2**31 - 1),
            stop,
        )
        # Tight deadlines need heavier fines, or a walk never gets back to a feasible allocation.
        self._stiffness = min(1e6, 4 * self._stiffness) if room.min(initial=0) < 0 else max(1, self._stiffness / 2)
        return best if best[0] >= 0 and data.allows(best) else None

    def fall_back(self, owners: np.ndarray | None) -> None:
        """Go on from this feasible allocation, if heavier fines have not brought the walks back to one."""
        if owners is not None and self._stiffness > _STUCK and not self._data.allows(self.owners):
            self.owners = owners.copy()

    def _homes(self, reach: float) -> np.ndarray:
        """For each job, how many owners lose no more than this on it, but at least two; then all owners by loss."""
        losses = self._losses[:, :-1]
        near = (losses <= reach * (1 + 4 * self._rng.random() ** 4)).sum(axis=0)
        counts = np.minimum(np.maximum(near, 2), (losses < _FORBIDDEN / 2).sum(axis=0))
        return np.ascontiguousarray(np.column_stack([counts, self._ranked]))
