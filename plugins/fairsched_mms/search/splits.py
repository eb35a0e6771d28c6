"""Local search for many tight deadlines, where a chain of a few jobs is seldom feasible.

Two agents at a time split their jobs anew, within a random window, for the most weighted value that is on time. A split
is kept if it lowers a smooth stand-in for the worst surplus. While some job is late, every split is kept.
"""

import math

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mms import tuning
from fairsched_mms.scaled import ScaledInstance
from fairsched_mms.search.construct import has_dense_deadlines
from fairsched_mms.search.dealing import by_load
from fairsched_mms.search.split_kernel import Timetable, best_split
from fairsched_mms.state import GoalState


def _suits(data: ScaledInstance) -> bool:
    if data.m == 1 or data.limited or data.exceeds_word or data.n < tuning.FEWEST_SPLIT_JOBS:
        return False
    return has_dense_deadlines(data) and data.processing[data.timed].max() <= tuning.LONGEST_SPLIT


def improve_by_splits(state: GoalState) -> None:
    """Until so many splits in a row have brought nothing."""
    if not state.running() or not _suits(state.goal.data):
        return
    search = _Splits(state)
    if state.start is None:
        search.repair()
    fruitless, patience = 0, tuning.SHARE_SPLIT_PATIENCE if state.goal.is_share else tuning.SPLIT_PATIENCE
    while state.start is not None and state.running() and fruitless < patience:
        for _ in range(tuning.SPLITS_PER_AGENT * state.goal.data.m):
            search.try_split()
        owners = search.allocation()
        fruitless = 0 if state.goal.data.allows(owners) and state.offer(owners) else fruitless + 1


class _Splits:
    def __init__(self, state: GoalState) -> None:
        goal, data = state.goal, state.goal.data
        self._state, self._data, self._rng = state, data, state.rng
        self._order = order = np.lexsort([data.first, data.last])
        self._owners = (by_load(data) if state.start is None else state.start)[order]
        self._values = values = np.ascontiguousarray(goal.values[:, order], float)
        processing = (data.processing * data.timed)[order]
        self._timetable = Timetable(
            values,
            np.ascontiguousarray(data.allowed[:, order]),
            processing,
            np.where(data.timed, data.due, math.inf)[order],
            data.last[order],
            tuning.SPLIT_BAND * int(processing.max()),
            float(4 * np.abs(values).sum() + 1),
        )
        self._split = fast(best_split)
        # Each agent's surplus is counted in a unit of its own, so that all rise alike with the target.
        slopes = np.array(goal.slope().thresholds, float)
        slopes = np.maximum(slopes, tuning.LEAST_SLOPE * slopes.max()) if slopes.any() else np.ones(data.m)
        smoothness = tuning.SHARE_SPLIT_SMOOTHNESS if goal.is_share else tuning.SPLIT_SMOOTHNESS
        self._units = slopes / slopes.mean() * (np.abs(values).mean() or 1) * smoothness
        self._surplus = self._surpluses()

    def _surpluses(self) -> np.ndarray:
        goal = self._state.goal
        return (np.array(goal.bundle_values(self.allocation()), float) - goal.aims) / self._units

    def allocation(self) -> np.ndarray:
        owners = np.empty_like(self._owners)
        owners[self._order] = self._owners
        return owners

    def repair(self) -> None:
        """Split a late agent's jobs with another's. Random weights carry the search across ties in lateness."""
        data, rng = self._data, self._rng
        for _ in range(tuning.SPLIT_REPAIRS * data.n):
            late = np.flatnonzero((data.loads(self.allocation()) > data.capacity).any(axis=1)).tolist()
            if not late or not self._state.running():
                break
            pair = self._pair(rng.choice(late) if rng.random() < 1 / 2 else None)
            weights = np.array([rng.uniform(-1, 1), rng.uniform(-1, 1)])
            moved = self._split(self._timetable, self._owners, pair, weights, 0, data.n)
            self._owners[moved] = pair.sum() - self._owners[moved]
        if data.allows(self.allocation()):
            self._state.offer(self.allocation())
            self._surplus = self._surpluses()

    def try_split(self) -> None:
        rng, n = self._rng, self._data.n
        pair = self._pair(int(self._surplus.argmin()) if rng.random() < tuning.FOCUS else None)
        before = self._surplus[pair]
        tilt = math.exp(-min(abs(before[0] - before[1]), 1) * rng.random() + rng.gauss(0, tuning.SPLIT_NOISE))
        weights = np.array([1, tilt] if before[0] < before[1] else [tilt, 1]) * self._units.min() / self._units[pair]
        length = int(n * tuning.SHORTEST_WINDOW ** rng.random())
        start = rng.randrange(-length // 2, n - length // 2)
        moved = self._split(self._timetable, self._owners, pair, weights, start, start + length)
        signs = np.where(self._owners[moved] == pair[:, None], -1, 1)
        after = before + (signs * self._values[pair[:, None], moved]).sum(axis=1) / self._units[pair]
        if np.logaddexp(*-after) <= np.logaddexp(*-before) - tuning.SPLIT_TEMPERATURE * math.log(1 - rng.random()):
            self._owners[moved] = pair.sum() - self._owners[moved]
            self._surplus[pair] = after

    def _pair(self, first: int | None) -> np.ndarray:
        m = self._data.m
        first = self._rng.randrange(m) if first is None else first
        return np.array([first, (first + self._rng.randrange(1, m)) % m])
