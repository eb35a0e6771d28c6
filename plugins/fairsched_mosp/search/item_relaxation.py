"""The configuration LP of one case of the branching on pairs, started from the solution of the case before it.

It is exact at any size of the processing times: where its knapsack table has to round them, the table is only a bound
in the search for columns.
"""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mosp import tuning
from fairsched_mosp.search import column_kernels, item_kernels, simplex_kernels
from fairsched_mosp.search.items import Branch, Items
from fairsched_mosp.search.packing import Packing
from fairsched_mosp.search.relaxation import integer_weights, lots_of, perturbed
from fairsched_mosp.search.simplex_kernels import ARTIFICIAL, TOLERANCE, Columns, Simplex


class Fractional(NamedTuple):
    """A solution of the LP, with what the next one starts from."""

    items: Items
    basic: Columns
    shares: np.ndarray  # of those
    others: Columns  # the most promising ones
    duals: np.ndarray
    has_surplus: np.ndarray  # for each kind


class Overweight(NamedTuple):
    """The items weigh more than all machines carry."""

    weights: np.ndarray
    check_steps: int  # about how many the verifier takes to confirm it


class ItemRelaxation:
    def __init__(self, packing: Packing, max_steps: int, stop: np.ndarray) -> None:
        self.deadline, self.machines = packing.due[-1], packing.machines
        is_exact = len(packing.jobs) * self.deadline <= tuning.MAX_CELLS
        self.shift = 0 if is_exact else max(0, self.deadline.bit_length() - tuning.ROUNDED_TABLE_BITS)
        self.steps = 0  # spent so far
        self._max_steps, self._stop = max_steps, stop
        self._matrix = Columns(np.zeros(tuning.MAX_COLUMNS + 1, np.int64), *np.empty((2, tuning.MAX_ENTRIES), np.int64))
        self._table = np.empty((len(packing.jobs) + 1, (self.deadline >> self.shift) + 1), np.int32)

    def may_go_on(self) -> bool:
        return self.steps < self._max_steps and not self._stop[0]

    def solve(self, branch: Branch, parent: Fractional | None) -> Fractional | Overweight:
        """Generates columns until the machines are shown not to suffice, there are no more, or it may not go on."""
        items = branch.items
        count, simplex = self._started(branch, parent or self._guess(items))
        knapsack = self._knapsack(items)
        pivot = fast(simplex_kernels.pivot)
        known = 0
        while count > known and self.may_go_on():
            known = count
            self.steps += pivot(self._matrix, np.arange(count - 1, -1, -1), items.demand, simplex, self._stop)
            count, refutation = self._price(items, knapsack, simplex.duals, count)
            if refutation:
                return refutation
        return self._kept(items, count, simplex)

    def _guess(self, items: Items) -> Fractional:
        none = _selected(self._matrix, np.arange(0))
        return Fractional(items, none, np.zeros(0), none, items.processing / self.deadline, items.demand == 0)

    def _started(self, branch: Branch, parent: Fractional) -> tuple[int, Simplex]:
        """The number of columns, of which the first have one item each, and a basis of them that covers the items."""
        items, pair, place = branch
        demand, matrix, size = items.demand, self._matrix, len(items.demand)
        matrix.starts[: size + 1] = np.arange(size + 1)
        matrix.rows[:size] = np.arange(size)
        matrix.amounts[:size] = 1
        inherit = fast(item_kernels.inherit)
        basic = inherit(parent.basic, pair, place, demand, matrix, size)
        count = inherit(parent.others, pair, place, demand, matrix, basic)

        duals = np.append(parent.duals, parent.duals[pair[0]] + parent.duals[pair[1]])[place >= 0]
        has_surplus = np.append(parent.has_surplus, False)[place >= 0]
        signs = np.where(has_surplus, -1.0, 1.0)
        basis = np.where(has_surplus, ~np.arange(size), ARTIFICIAL)
        simplex = Simplex(np.diag(signs), basis, signs * perturbed(demand), duals)
        restart = fast(simplex_kernels.restart)
        self.steps += tuning.CASE_STEPS + restart(matrix, count, np.arange(size, basic), demand, simplex, self._stop)
        return count, simplex

    def _knapsack(self, items: Items) -> item_kernels.Knapsack:
        """With no weights yet. The kinds that have conflicts come last, so that the search settles them first."""
        has_conflict = items.conflicts.sum(axis=1) > 0
        fitting = np.where(items.conflicts.diagonal(), 1, np.minimum(items.demand, self.deadline // items.processing))
        order = np.lexsort((items.processing, has_conflict))
        processing, _, kinds, copies = lots_of(order, fitting, items.processing, np.full(len(order), self.deadline))
        exact = 0 if self.shift else len(kinds) - int(has_conflict[kinds].sum())
        weights, table = np.empty(len(kinds), np.int32), self._table[: len(kinds) + 1]
        return item_kernels.Knapsack(
            processing, kinds, copies, weights, items.conflicts, self.deadline, table, self.shift, exact
        )

    def _price(
        self, items: Items, knapsack: item_kernels.Knapsack, duals: np.ndarray, count: int
    ) -> tuple[int, Overweight | None]:
        """Appends columns. Gives their count, and the weights if those refute the case."""
        horizon = self.deadline >> self.shift
        weights, unit = integer_weights(duals, items.demand, items.processing >> self.shift, horizon)
        knapsack.weights[:] = weights[knapsack.kinds] * knapsack.copies
        due = np.full(len(knapsack.kinds), horizon)
        fast(column_kernels.tabulate)(knapsack.processing >> self.shift, due, knapsack.weights, knapsack.table)
        enough = int(unit * (1 + 5 * TOLERANCE))
        count, heaviest, steps = fast(item_kernels.add_heaviest)(knapsack, enough, self._matrix, count)
        table_steps = knapsack.table.size // 8
        self.steps += tuning.PRICING_STEPS + table_steps + steps // 2
        if int(weights @ items.demand) <= self.machines * int(heaviest):
            return count, None
        return count, Overweight(weights, tuning.CASE_STEPS + table_steps + tuning.INTERPRETED_STEP * steps)

    def _kept(self, items: Items, count: int, simplex: Simplex) -> Fractional:
        _, basis, values, duals = simplex
        starts, rows, amounts = self._matrix
        size, basic = len(basis), basis[basis >= 0]
        dual_sums = np.add.reduceat(duals[rows[: starts[count]]] * amounts[: starts[count]], starts[:count])
        others = np.setdiff1d(np.arange(size, count), basic, assume_unique=True)
        others = others[np.argsort(-dual_sums[others], kind="stable")]
        others = others[(starts[others + 1] - starts[others]).cumsum() <= tuning.KEPT_ENTRIES_PER_ROW * size]
        has_surplus = np.zeros(size, np.bool_)
        has_surplus[~basis[(basis < 0) & (basis != ARTIFICIAL)]] = True
        matrix = self._matrix
        return Fractional(
            items, _selected(matrix, basic), values[basis >= 0], _selected(matrix, others), duals, has_surplus
        )


def _selected(matrix: Columns, columns: np.ndarray) -> Columns:
    lengths = matrix.starts[columns + 1] - matrix.starts[columns]
    starts = np.append(0, lengths.cumsum())
    entries = np.arange(starts[-1]) + np.repeat(matrix.starts[columns] - starts[:-1], lengths)
    return Columns(starts, matrix.rows[entries], matrix.amounts[entries])
