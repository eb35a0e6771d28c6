"""The configuration LP of Gilmore and Gomory, by column generation: cover the jobs with fractions of machines.

Its duals, made whole, are weights. A knapsack table in integers gives the most weight that one machine can carry, so
if the jobs weigh more than all machines carry, that is an exact refutation. Where the table would be too large,
lengths and deadlines are rounded down to a coarser step, which only makes the question easier.
"""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mosp import column_kernels
from fairsched_mosp.packing import Packing

_MOST_KINDS = 500
_MOST_CELLS = 8_000_000
_MOST_COLUMNS = 50_000
_MOST_ENTRIES = 1_000_000
_SLACK = 1e-4  # machines; more than the demand's perturbation adds


class Cover(NamedTuple):
    shares: list[tuple[float, np.ndarray]]
    """How many machines get each configuration, which counts the jobs of each kind. Empty unless they suffice."""
    weights: np.ndarray
    carry: int
    """No machine can take jobs that weigh more."""
    refuted: bool = False


class Relaxation:
    """Keeps its columns from one demand to the next, so that the rest of a partial schedule is quick to cover."""

    def __init__(self, packing: Packing, resolution: int) -> None:
        """If the step must be coarse, the last deadline is about `resolution` steps."""
        self.step, self.kinds = _coarsened(packing, resolution)
        self.lengths = np.array([packing.lengths[kind[0]] // self.step for kind in self.kinds], np.int64)
        self.due = np.array([packing.due[kind[0]] // self.step for kind in self.kinds], np.int64)
        self.demand = np.array(list(map(len, self.kinds)), np.int64)
        self.steps = 0
        """Spent so far."""
        self._starts = np.zeros(_MOST_COLUMNS + 1, np.int64)
        self._rows, self._amounts = np.empty(_MOST_ENTRIES, np.int64), np.empty(_MOST_ENTRIES, np.int64)
        size = self._count = len(self.kinds)
        self._starts[: size + 1], self._rows[:size] = range(size + 1), range(size)
        self._amounts[:size] = self.due // self.lengths
        lots, width = len(self._lots(self.demand)[0]), int(self.due.max(initial=0)) + 1
        self._table = np.empty((lots + 1, width), np.int32)
        steps = 5 * (self._table.size + size**3)
        self._pivot = fast(column_kernels.pivot, steps)
        self._tabulate = fast(column_kernels.tabulate, steps)
        self._add_columns = fast(column_kernels.add_columns, steps)

    def cover(self, demand: np.ndarray, machines: int, effort: int, stop: np.ndarray) -> Cover:
        """Generates columns until the machines suffice, they are shown not to, or `steps` has reached `effort`."""
        size = len(demand)
        if self._count > 0.8 * _MOST_COLUMNS or self._starts[self._count] > 0.8 * _MOST_ENTRIES:
            self._count = size
        duals = 1 / np.maximum(1, np.minimum(self._amounts[:size], demand))
        values = (demand + np.linspace(1, 2, size) ** 2 * (_SLACK / 8 / size)) * duals
        inverse, basis = np.diag(duals), np.arange(size)
        kinds, copies = self._lots(demand)
        lots = (self.lengths[kinds] * copies, self.due[kinds])
        pool, table = (self._starts, self._rows, self._amounts), self._table[: len(kinds) + 1]
        spent = np.add.reduceat(demand[self._rows[: self._starts[self._count]]] == 0, self._starts[: self._count])
        columns = np.flatnonzero(spent == 0)
        # Pricing between the duals and the best weights so far damps their swings (Wentges).
        centre, best_bound, pull = self.lengths / self.due[-1], 0.0, 0.7
        best = Cover([], np.zeros(size, np.int64), 0)
        while not stop[0] and self.steps < effort:
            self.steps += 5_000 + self._pivot(*pool, columns, demand, inverse, basis, values, duals, stop)
            if values[basis >= 0].sum() <= machines + _SLACK:
                used = np.flatnonzero((basis >= 0) & (values > _SLACK))
                return best._replace(shares=[(values[i], self._column(basis[i], demand)) for i in used])
            prices = np.clip(np.nan_to_num(pull * centre + (1 - pull) * duals if best.carry else centre), 0, 1)
            most = min(prices @ demand, (prices / self.lengths).max() * self.due[-1])
            weights = (prices * (2**30 / max(most, 1))).astype(np.int64) * (demand > 0)
            self._tabulate(*lots, (weights[kinds] * copies).astype(np.int32), table)
            self.steps += table.size // 8
            total, carry = int(weights @ demand), max(1, int(table[-1, -1]))
            if total > machines * carry:
                return Cover([], weights, carry, refuted=True)
            if total / carry > best_bound:
                centre, best_bound, best = weights / carry, total / carry, Cover([], weights, carry)
            known, self._count = self._count, self._add_columns(*lots, kinds, copies, table, duals, *pool, self._count)
            columns = np.concatenate([np.arange(known, self._count), columns])
            if self._count == known and pull == 0:
                break
            pull = 0.7 if self._count > known else max(0, pull - 0.35)
        return best

    def _column(self, column: int, demand: np.ndarray) -> np.ndarray:
        entries = slice(self._starts[column], self._starts[column + 1])
        counts = np.zeros(len(demand), np.int64)
        counts[self._rows[entries]] = self._amounts[entries]
        return np.minimum(counts, demand)

    def _lots(self, demand: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each kind in lots of 1, 2, 4, ... copies, which add up to any number that fits on a machine."""
        kinds, copies = [], []
        for kind, left in enumerate(np.minimum(demand, self.due // self.lengths).tolist()):
            size = 1
            while left:
                kinds.append(kind)
                copies.append(min(size, left))
                left, size = left - copies[-1], 2 * size
        return np.array(kinds, np.int64), np.array(copies, np.int64)


def _coarsened(packing: Packing, resolution: int) -> tuple[int, list[list[int]]]:
    """The finest step that keeps the LP small, and the jobs of each kind at that step, by deadline and then length."""
    step, alike = 1, packing.kinds()
    while True:
        kinds: dict[tuple[int, int], list[int]] = {}
        for jobs in alike:
            if packing.lengths[jobs[0]] >= step:
                kinds.setdefault((packing.due[jobs[0]] // step, packing.lengths[jobs[0]] // step), []).extend(jobs)
        lots = sum(min(len(jobs), due // length).bit_length() for (due, length), jobs in kinds.items())
        if len(kinds) <= _MOST_KINDS and (lots + 1) * (packing.due[-1] // step) <= _MOST_CELLS:
            return step, [kinds[kind] for kind in sorted(kinds)]
        step = max(step + 1 + step // 2, packing.due[-1] // resolution)
