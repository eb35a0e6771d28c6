"""The configuration LP of Gilmore and Gomory, by column generation: cover the jobs with fractions of machines.

Its duals, made integer, are weights. A knapsack table in integers gives the most weight that one machine can carry, so
if the jobs weigh more than all machines carry, that is an exact refutation. Where the table would be too large,
processing times and deadlines are rounded down to a coarser step, which only makes the question easier.
"""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mosp import tuning
from fairsched_mosp.search import column_kernels as kernels
from fairsched_mosp.search.packing import Packing
from fairsched_mosp.search.simplex_kernels import Columns, Simplex, pivot

SLACK = 1e-4  # machines; more than the demand's perturbation adds


class Cover(NamedTuple):
    shares: list[tuple[float, np.ndarray]]  # if the machines suffice: how many get each count of jobs by kind
    weights: np.ndarray
    capacity: int  # no machine can take jobs that weigh more
    refuted: bool = False


class Relaxation:
    """Keeps its columns from one demand to the next, so that the rest of a partial schedule is quick to cover."""

    def __init__(self, packing: Packing, resolution: int) -> None:
        """If the step must be coarse, the last deadline is about `resolution` steps."""
        self.step, self.kinds = _coarsened(packing, resolution)
        self.processing = np.array([packing.processing[kind[0]] // self.step for kind in self.kinds], np.int64)
        self.due = np.array([packing.due[kind[0]] // self.step for kind in self.kinds], np.int64)
        self.demand = np.array(list(map(len, self.kinds)), np.int64)
        self.steps = 0  # spent so far
        size = self._count = len(self.kinds)
        starts = np.arange(tuning.MAX_COLUMNS + 1, dtype=np.int64)
        self._matrix = Columns(starts, *np.empty((2, tuning.MAX_ENTRIES), np.int64))
        self._matrix.rows[:size] = range(size)
        self._matrix.amounts[:size] = self.due // self.processing
        self._table = np.empty((len(self._lots(self.demand).kinds) + 1, self.due.max(initial=0) + 1), np.int32)
        steps = 5 * (self._table.size + size**3)
        self._pivot = fast(pivot, steps)
        self._tabulate = fast(kernels.tabulate, steps)
        self._add_columns = fast(kernels.add_columns, steps)

    def cover(self, demand: np.ndarray, machines: int, max_steps: int, stop: np.ndarray) -> Cover:
        """Generates columns until the machines suffice, they are shown not to, or `steps` has reached `max_steps`."""
        size = len(demand)
        starts, rows, amounts = self._matrix
        if max(self._count / len(starts), starts[self._count] / len(rows)) > tuning.COLUMN_RESET:
            self._count = size
        duals = 1 / np.maximum(1, np.minimum(amounts[:size], demand))
        values = perturbed(demand) * duals
        basis = np.arange(size)
        simplex = Simplex(np.diag(duals), basis, values, duals)
        lots = self._lots(demand)
        table = self._table[: len(lots.kinds) + 1]
        spent = np.add.reduceat(demand[rows[: starts[self._count]]] == 0, starts[: self._count])
        columns = np.flatnonzero(spent == 0)
        # Pricing between the duals and the best weights so far damps their oscillation (Wentges, 1997).
        centre = self.processing / self.due[-1]
        smoothing = tuning.SMOOTHING
        best, best_bound = Cover([], np.zeros(size, np.int64), 0), 0.0
        while not stop[0] and self.steps < max_steps:
            self.steps += tuning.PRICING_STEPS + self._pivot(self._matrix, columns, demand, simplex, stop)
            if values[basis >= 0].sum() <= machines + SLACK:
                used = np.flatnonzero((basis >= 0) & (values > SLACK))
                return best._replace(shares=[(values[i], self._column(basis[i], demand)) for i in used])
            smoothed = smoothing * centre + (1 - smoothing) * duals if best.capacity else centre
            weights, _ = integer_weights(smoothed, demand, self.processing, self.due[-1])
            self._tabulate(lots.processing, lots.due, (weights[lots.kinds] * lots.copies).astype(np.int32), table)
            self.steps += table.size // 8
            total = int(weights @ demand)
            capacity = max(1, int(table[-1, -1]))
            if total > machines * capacity:
                return Cover([], weights, capacity, refuted=True)
            if total / capacity > best_bound:
                centre = weights / capacity
                best, best_bound = Cover([], weights, capacity), total / capacity
            known = self._count
            self._count = self._add_columns(lots, table, duals, self._matrix, known)
            columns = np.concatenate([np.arange(known, self._count), columns])
            if self._count == known and smoothing == 0:
                break
            smoothing = tuning.SMOOTHING if self._count > known else max(0, smoothing - tuning.SMOOTHING / 2)
        return best

    def _column(self, column: int, demand: np.ndarray) -> np.ndarray:
        entries = slice(*self._matrix.starts[column : column + 2])
        counts = np.zeros(len(demand), np.int64)
        counts[self._matrix.rows[entries]] = self._matrix.amounts[entries]
        return np.minimum(counts, demand)

    def _lots(self, demand: np.ndarray) -> kernels.Lots:
        fitting = np.minimum(demand, self.due // self.processing)
        return lots_of(np.arange(len(demand)), fitting, self.processing, self.due)


def lots_of(order: np.ndarray, fitting: np.ndarray, processing: np.ndarray, due: np.ndarray) -> kernels.Lots:
    """Each kind in lots of 1, 2, 4, ... copies, which add up to any number that is `fitting` on a machine."""
    counts = np.frexp(fitting[order])[1]
    kinds = np.repeat(order, counts)
    powers = 2 ** (np.arange(len(kinds)) - np.repeat(counts.cumsum() - counts, counts))
    copies = np.minimum(powers, fitting[kinds] + 1 - powers)
    return kernels.Lots(processing[kinds] * copies, due[kinds], kinds, copies)


def perturbed(demand: np.ndarray) -> np.ndarray:
    """A little more of each kind, and of no two the same, which keeps the simplex from stalling."""
    size = len(demand)
    return demand + (1 + np.arange(size) / size) ** 2 * SLACK / 8 / size


def integer_weights(
    duals: np.ndarray, demand: np.ndarray, processing: np.ndarray, horizon: int
) -> tuple[np.ndarray, float]:
    """The duals, scaled so that a machine's weight fits the table's 32 bits; and the weight that a dual of 1 has."""
    duals = np.fmin(np.fmax(duals, 0), 1)
    most = (duals / processing).max() * horizon if processing.all() else np.inf
    unit = 2**30 / max(1, min(duals @ demand, most))
    return (duals * unit).astype(np.int64) * (demand > 0), unit


def _coarsened(packing: Packing, resolution: int) -> tuple[int, list[list[int]]]:
    """The finest step that keeps the LP small, and the jobs of each kind at that step, by deadline."""
    step = 1
    alike = packing.kinds()
    while True:
        kinds: dict[tuple[int, int], list[int]] = {}
        for jobs in alike:
            if packing.processing[jobs[0]] >= step:
                kinds.setdefault((packing.due[jobs[0]] // step, packing.processing[jobs[0]] // step), []).extend(jobs)
        lots = sum(
            min(len(jobs), due // processing_time).bit_length() for (due, processing_time), jobs in kinds.items()
        )
        if len(kinds) <= tuning.MAX_KINDS and (lots + 1) * (packing.due[-1] // step) <= tuning.MAX_CELLS:
            return step, [kinds[kind] for kind in sorted(kinds)]
        step = max(step + 1 + step // 2, packing.due[-1] // resolution)
