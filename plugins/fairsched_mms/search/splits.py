"""Local search for many tight deadlines, where a chain of a few jobs is seldom feasible.

Two agents at a time split their jobs anew, within a random window, for the most weighted value that is on time. A split
is kept if it lowers a smooth stand-in for the worst surplus. Noise on the values, which fades in each run,
leads out of local optima. While some job is late, every split is kept.
"""

import math

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_engines.random_numbers import random_state
from fairsched_mms import tuning
from fairsched_mms.scaled import ScaledInstance
from fairsched_mms.search.construct import has_dense_deadlines
from fairsched_mms.search.dealing import by_load
from fairsched_mms.search.split_kernel import Timetable, try_splits
from fairsched_mms.state import GoalState


def _suits(data: ScaledInstance) -> bool:
    if data.m == 1 or data.limited or data.exceeds_word or data.n < tuning.FEWEST_SPLIT_JOBS:
        return False
    return has_dense_deadlines(data) and data.processing[data.timed].max() <= tuning.LONGEST_SPLIT


def improve_by_splits(state: GoalState) -> None:
    """In runs of growing length, until some have brought nothing. A share needs only short ones, without noise."""
    if state.closed or not _suits(state.goal.data) or (state.start is not None and not state.running()):
        return
    search = _Splits(state)
    if state.start is None:
        search.repair()
    fruitless, rounds, noise = 0, 1, 0.0
    while state.start is not None and state.running() and fruitless < tuning.SPLIT_PATIENCE:
        fruitless = 0 if search.run(rounds, noise) else fruitless + 1
        if not state.goal.is_share:
            fewest, growth = tuning.SPLIT_ROUNDS
            rounds, noise = max(fewest, growth * rounds), tuning.VALUE_NOISE


class _Splits:
    def __init__(self, state: GoalState) -> None:
        goal, data = state.goal, state.goal.data
        self._state, self._data, self._rng = state, data, state.rng
        self._order = order = np.lexsort([data.first, data.last])
        self._owners = (by_load(data) if state.start is None else state.start)[order]
        values = np.ascontiguousarray(goal.values[:, order], float)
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
        """Every goal needs a feasible allocation, so this may outlast the turn of the one at hand."""
        state, data = self._state, self._data
        for _ in range(tuning.SPLIT_REPAIRS * data.n // data.m):
            late = np.flatnonzero((data.loads(self.allocation()) > data.capacity).any(axis=1))
            state.report()
            if not len(late) or state.start is not None or not state.context.time_left():
                break
            self._round(self._timetable, late)
        if data.allows(self.allocation()):
            state.offer(self.allocation())
        if state.start is not None:
            self._owners = state.start[self._order]
            self._surplus = self._surpluses()

    def _round(self, timetable: Timetable, late: np.ndarray) -> None:
        random = random_state(self._rng.getrandbits(32))
        fast(try_splits)(timetable, self._timetable.values, self._owners, self._surplus, self._units, late, random)

    def run(self, rounds: int, noise: float) -> bool:
        """The noise fades over so many rounds, or over the time left. Returns whether the incumbent has improved."""
        state, data, values = self._state, self._data, self._timetable.values
        normal = np.random.default_rng(self._rng.getrandbits(32))
        noise *= (values - values.mean(axis=0)).std()
        seconds, improved = state.time_left(), False
        for done in range(rounds):
            if not state.running():
                break
            left = min(1 - done / rounds, state.time_left() / seconds) - tuning.QUIET_PART
            noisy = self._timetable._replace(
                values=values + max(left, 0) * noise * normal.standard_normal(values.shape)
            )
            self._round(noisy, np.zeros(0, np.int64))
            owners = self.allocation()
            improved |= data.allows(owners) and state.offer(owners)
        return improved
