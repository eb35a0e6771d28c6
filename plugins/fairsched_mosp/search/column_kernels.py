"""The knapsack table that finds new columns for the configuration LP."""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import kernel
from fairsched_mosp.search.simplex_kernels import TOLERANCE, Columns


class Lots(NamedTuple):
    """The knapsack's items, by deadline. Each is some copies of one kind of job."""

    processing: np.ndarray
    due: np.ndarray
    kinds: np.ndarray
    copies: np.ndarray


@kernel
def tabulate(processing: np.ndarray, due: np.ndarray, weights: np.ndarray, table: np.ndarray) -> None:
    """`table[i, t]`: the most weight of the first i lots that one machine finishes on time and by t."""
    for time in range(table.shape[1]):
        table[0, time] = 0
    for lot in range(len(processing)):
        without, within = table[lot], table[lot + 1]
        weight = weights[lot]
        for time in range(processing[lot]):
            within[time] = without[time]
        kept, joined = without[processing[lot] :], within[processing[lot] :]
        for start in range(due[lot] - processing[lot] + 1):
            joined[start] = max(kept[start], without[start] + weight)
        late = within[due[lot] + 1 :]
        most = within[due[lot]]
        for time in range(len(late)):
            late[time] = most


@kernel
def add_columns(lots: Lots, table: np.ndarray, duals: np.ndarray, matrix: Columns, count: int) -> int:
    """Appends, for each lot, the heaviest machine that ends with it, if its duals sum to over 1. Gives the count."""
    processing, due, kinds, copies = lots
    starts, rows, amounts = matrix
    for last in range(len(processing)):
        entry = starts[count]
        time = due[last]
        dual_sum = 0.0
        if count + 2 > len(starts) or entry + last + 1 > len(rows):
            break
        for lot in range(last, -1, -1):
            if lot == last or table[lot + 1, time] != table[lot, time]:
                time = min(time, due[lot]) - processing[lot]
                dual_sum += duals[kinds[lot]] * copies[lot]
                if lot == last or rows[entry - 1] != kinds[lot]:
                    rows[entry], amounts[entry] = kinds[lot], 0
                    entry += 1
                amounts[entry - 1] += copies[lot]
        if dual_sum > 1 + 10 * TOLERANCE:
            count += 1
            starts[count] = entry
    return count
