"""The compiled table of `mms-subsets`. A set of jobs is a bit mask."""

import numpy as np

from fairsched_engines.kernels import fast, kernel, stopped
from fairsched_mms.search.goals import Demand, Goal
from fairsched_mms.search.quest import Verdict

_NO_SET, _STOPPED = -1, -2


class SubsetTable:
    def __init__(self, goal: Goal) -> None:
        self._data = data = goal.data
        self._worth = np.array([_subset_sums(values) for values in goal.values])
        self._feasible = np.ones(1 << data.n, np.bool_)
        for row, capacity in enumerate(data.capacity):
            self._feasible &= _subset_sums(data.lengths * ((data.first <= row) & (row < data.last))) <= capacity
        # Indexed by the set that is handed out: the penalties of the others.
        self._paid = _subset_sums(np.where(data.rejectable, data.penalties, data.budget + 1))[::-1].copy()
        self._fill = fast(_fill, data.m * 3.0**data.n)

    def decide(self, demand: Demand, stop: np.ndarray) -> Verdict:
        data = self._data
        bundles = np.zeros((data.m, 1 << data.n), np.int32)
        payable = self._paid <= demand.budget
        floors = np.array(demand.floors, np.int64)
        jobs = self._fill(
            self._worth, self._feasible, payable, floors, demand.shortfall, data.may_reject, bundles, stop
        )
        if jobs < 0:
            return False if jobs == _NO_SET else None
        owners = np.full(data.n, data.m)
        for agent in reversed(range(data.m)):
            bundle = int(bundles[agent, jobs])
            owners[bundle >> np.arange(data.n) & 1 == 1] = agent
            jobs ^= bundle
        return owners


def _subset_sums(amounts: np.ndarray) -> np.ndarray:
    sums = np.zeros(1, np.int64)
    for amount in amounts:
        sums = np.concatenate([sums, sums + amount])
    return sums


@kernel
def _fill(
    worth: np.ndarray,
    feasible: np.ndarray,
    payable: np.ndarray,
    floors: np.ndarray,
    allowed: int,
    may_reject: bool,
    bundles: np.ndarray,
    stop: np.ndarray,
) -> int:
    """Row k holds, for each set, the least shortfall of the first k agents. Returns a set that all can share."""
    m, sets = worth.shape
    before, after = np.zeros(sets, np.int64), np.zeros(sets, np.int64)
    for used in range(1, sets):
        before[used] = allowed + 1
    acceptable = np.zeros(sets, np.int64)
    for agent in range(m):
        count = 0
        for bundle in range(sets):
            after[bundle] = allowed + 1
            if feasible[bundle] and worth[agent, bundle] + allowed >= floors[agent]:
                acceptable[count] = bundle
                count += 1
        for used in range(sets):
            if before[used] > allowed:
                continue
            if stopped(stop):
                return _STOPPED
            # Go through the subsets of the rest, or through the acceptable bundles, whichever are fewer.
            rest = bundle = bits = (sets - 1) ^ used
            subsets = 1
            while bits and (may_reject or agent < m - 1):
                bits, subsets = bits & (bits - 1), 2 * subsets
            for place in range(min(subsets, count)):
                if subsets > count:
                    bundle = acceptable[place]
                if not bundle & used and feasible[bundle]:
                    short = before[used] + max(floors[agent] - worth[agent, bundle], 0)
                    if short < after[used | bundle]:
                        after[used | bundle], bundles[agent, used | bundle] = short, bundle
                bundle = (bundle - 1) & rest
        before, after = after, before
    for used in range(sets):
        if before[used] <= allowed and payable[used]:
            return used
    return _NO_SET
