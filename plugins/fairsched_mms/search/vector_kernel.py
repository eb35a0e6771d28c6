"""The compiled table of `mms-group-vectors`.

After each group it keeps the vectors of values that can be reached, less those that another beats for the last agent
alone, and those that weights on the agents show to be hopeless. A last coordinate holds the penalties, negated.
"""

import numpy as np

from fairsched_engines.kernels import fast, kernel, stopped
from fairsched_mms.programs.group_options import GroupOptions
from fairsched_mms.search.goals import Demand, Goal
from fairsched_mms.search.prices import Prices, balanced_prices
from fairsched_mms.search.quest import Verdict

_NONE, _FULL, _STOPPED = -1, -2, -3
_WIDEST = 2**21
_MOST_STATES = 4 * 10**7
_BALANCING_STEPS = 30


class VectorTable:
    def __init__(self, goal: Goal, options: GroupOptions) -> None:
        self._data, self._program = goal.data, options.program
        starts, gains = options.program.starts, options.gains
        self._copies = np.array([len(blocks) for blocks in options.program.copies])
        self._kind_of = np.repeat(np.arange(len(self._copies)), np.diff(starts))
        self._real_gains = gains[:, :-1].astype(float)
        self.prices: Prices = balanced_prices(goal, _BALANCING_STEPS, self._take)

        self._weights = np.array([*self.prices.weights, 0])
        earnings = gains @ self._weights
        self._order = np.lexsort([-earnings, self._kind_of])
        self._gains, self._earnings = gains[self._order], earnings[self._order]
        best = self._earnings[starts[:-1]]
        self.supply = int(best @ self._copies)
        # Groups with a clear favourite come first, which keeps the table narrow for longest.
        regret = best - self._earnings[np.minimum(starts[:-1] + 1, starts[1:] - 1)]
        kinds = np.argsort(-regret, kind="stable")
        self._stages = np.repeat(kinds, self._copies[kinds])
        extremes = [np.minimum.reduceat(gains, starts[:-1]), np.maximum.reduceat(gains, starts[:-1]), best[:, None]]
        self._least, self._most, self._richest = (_still_to_come(extreme[self._stages]) for extreme in extremes)
        self._width = 2**10
        self._fill = fast(_fill, len(gains) * min(goal.data.value_span, goal.data.m**goal.data.n))

    def _take(self, weights: np.ndarray) -> np.ndarray:
        earnings, starts = self._real_gains @ weights, self._program.starts[:-1]
        winners = np.flatnonzero(earnings == np.maximum.reduceat(earnings, starts)[self._kind_of])
        return self._copies @ self._real_gains[winners[np.searchsorted(winners, starts)]]

    def decide(self, demand: Demand, stop: np.ndarray) -> Verdict:
        floors = np.array([*demand.floors, -demand.budget])
        while True:
            trail = np.empty((min(_MOST_STATES, self._width * len(self._stages) + 1), 2), np.int32)
            state = self._fill(
                self._stages,
                self._program.starts,
                self._gains,
                self._earnings,
                self._weights,
                floors - self._most,
                floors - self._least,
                self.prices.cost(demand) - self._richest[:, 0],
                demand.shortfall,
                np.empty((2, self._width, len(floors)), np.int64),
                np.zeros(2 * self._width, np.int64),
                trail,
                stop,
            )
            if state != _FULL or self._width >= _WIDEST:
                break
            self._width = min(_WIDEST, 8 * self._width)
        if state < 0:
            return False if state == _NONE else None
        counts = [0] * len(self._gains)
        while state:
            state, option = trail[state].tolist()
            counts[self._order[option]] += 1
        return self._program.owners(self._data.n, counts)


def _still_to_come(amounts: np.ndarray) -> np.ndarray:
    """For each stage, the sum over the later ones."""
    return amounts.sum(axis=0) - amounts.cumsum(axis=0)


@kernel
def _fill(
    stages: np.ndarray,
    starts: np.ndarray,
    gains: np.ndarray,
    earnings: np.ndarray,
    weights: np.ndarray,
    needed: np.ndarray,
    enough: np.ndarray,
    to_earn: np.ndarray,
    allowed: int,
    vectors: np.ndarray,
    slots: np.ndarray,
    trail: np.ndarray,
    stop: np.ndarray,
) -> int:
    """Returns a final state; `trail` gives each state's parent and option. `slots` is a hash table of states."""
    width, size = vectors.shape[1:]
    last, mask = size - 2, len(slots) - 1
    for axis in range(size):
        vectors[1, 0, axis] = 0
    old, new, end = 0, 1, 1
    for stage in range(len(stages)):
        side, kind = stage & 1, stages[stage]
        for parent in range(old, new):
            if stopped(stop):
                return _STOPPED
            earned = 0
            for axis in range(size):
                earned += weights[axis] * vectors[1 - side, parent - old, axis]
            for option in range(starts[kind], starts[kind + 1]):
                if earned + earnings[option] < to_earn[stage]:
                    break
                if end - new == width or end == len(trail):
                    return _FULL
                short = slot = value = 0
                for axis in range(size):
                    value = min(vectors[1 - side, parent - old, axis] + gains[option, axis], enough[stage, axis])
                    vectors[side, end - new, axis] = value
                    short += max(needed[stage, axis] - value, 0)
                    if axis != last:
                        slot = (((slot + value) & mask) * 2654435761 >> 9) & mask
                if short > allowed or value < needed[stage, size - 1]:
                    continue
                state = end
                while state == end and slots[slot] >= new:
                    state = slots[slot]
                    for axis in range(size):
                        if axis != last and vectors[side, state - new, axis] != vectors[side, end - new, axis]:
                            state = end
                            break
                    slot = (slot + 1) & mask
                if state == end:
                    slots[slot] = end
                    end += 1
                elif vectors[side, state - new, last] < vectors[side, end - new, last]:
                    vectors[side, state - new, last] = vectors[side, end - new, last]
                else:
                    continue
                trail[state, 0], trail[state, 1] = parent, option
        if end == new:
            return _NONE
        old, new = new, end
    return old
