"""A client's least cost for each total of its completion times, when it picks one of them on each day."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairsched_verifiers.repetitive.diagrams import NEVER

_BLOCK_CELLS = 2**18


class Row(NamedTuple):
    """Costs by total. The first and the last are NEVER, and stand for all totals beyond them."""

    first: int
    costs: np.ndarray


def row_of(window: range, costs: np.ndarray | int) -> Row:
    cells = np.empty(len(window) + 2, np.int64)
    cells[0] = cells[-1] = NEVER
    cells[1:-1] = costs
    return Row(window.start - 1, cells)


def within(row: Row, window: range) -> np.ndarray:
    """The window must lie within the row's own."""
    return row.costs[window.start - row.first : window.stop - row.first]


def extended(row: Row, shifts: np.ndarray, costs: np.ndarray, window: range) -> Row:
    """For each total in the window, the least of a cost and the row's at that total plus the cost's shift."""
    result = row_of(window, NEVER)
    least = result.costs[1:-1]
    for block, shifted in _shifted(row, shifts, window):
        shifted += costs[block, None]
        np.minimum(least, shifted.min(axis=0), out=least)
    return result


def least_through(before: Row, after: Row, completions: np.ndarray, window: range) -> list[np.ndarray]:
    """For each completion time, in blocks: the least cost up to a total in the window, and on from their sum."""
    costs = within(before, window)
    return [(shifted + costs).min(axis=1, initial=NEVER) for _, shifted in _shifted(after, completions, window)]


def _shifted(row: Row, shifts: np.ndarray, window: range) -> Iterator[tuple[slice, np.ndarray]]:
    cells, size = np.arange(window.start - row.first, window.stop - row.first), 1 + _BLOCK_CELLS // (len(window) + 1)
    for start in range(0, len(shifts), size):
        block = slice(start, start + size)
        yield block, row.costs.take(shifts[block, None] + cells, mode="clip")
