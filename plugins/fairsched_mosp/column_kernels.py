"""The configuration LP's kernels: a revised simplex, and the knapsack table that finds new columns.

A column is one machine's jobs: entries `starts[c]` to `starts[c + 1]` of `rows` and `amounts` say how many of each
kind. The simplex is written out because it is re-entered thousands of times on a few hundred rows, where the cost of
passing each new column to a library outweighs the pivots. Its floats only propose weights, which are checked exactly.
"""

import numpy as np

from fairsched_engines.kernels import kernel, stopped

TOLERANCE = 1e-7
_SCAN = 150  # columns to look at before taking the best so far


@kernel
def pivot(
    starts: np.ndarray,
    rows: np.ndarray,
    amounts: np.ndarray,
    columns: np.ndarray,
    demand: np.ndarray,
    inverse: np.ndarray,
    basis: np.ndarray,
    values: np.ndarray,
    duals: np.ndarray,
    stop: np.ndarray,
) -> int:
    """Covers the demand with the fewest machines that `columns` allow. Returns the steps taken.

    `inverse` is the basis's inverse, transposed. In `basis`, -1 is a surplus.
    """
    size, steps, cursor = len(demand), 0, 0
    direction = np.empty(size, np.float64)
    for _ in range(50 * size):
        entering, surplus, gain = -1, -1, TOLERANCE
        for row in range(size):
            if -duals[row] > gain:
                surplus, gain = row, -duals[row]
        for scanned in range(len(columns)):
            if scanned >= _SCAN and gain > TOLERANCE:
                break
            cursor = cursor + 1 if cursor + 1 < len(columns) else 0
            worth = -1.0
            for entry in range(starts[columns[cursor]], starts[columns[cursor] + 1]):
                worth += duals[rows[entry]] * min(amounts[entry], demand[rows[entry]])
            steps += 2
            if worth > gain:
                entering, gain = columns[cursor], worth
        if gain <= TOLERANCE or stopped(stop):
            break
        for place in range(size):
            direction[place] = -inverse[surplus, place] if entering < 0 else 0.0
        if entering >= 0:
            for entry in range(starts[entering], starts[entering + 1]):
                row = rows[entry]
                amount = min(amounts[entry], demand[row])
                for place in range(size):
                    direction[place] += amount * inverse[row, place]
        leaving, reach = -1, np.inf
        for place in range(size):
            if direction[place] > 1e-6 and max(values[place], 0.0) < reach * direction[place]:
                leaving, reach = place, max(values[place], 0.0) / direction[place]
        if leaving < 0:
            break
        for place in range(size):
            values[place] -= reach * direction[place]
        values[leaving], basis[leaving] = reach, entering
        for row in range(size):
            factor = inverse[row, leaving] / direction[leaving]
            if factor != 0.0:
                for place in range(size):
                    inverse[row, place] -= factor * direction[place]
                inverse[row, leaving] = factor
                duals[row] -= gain * factor
                steps += 1 + size // 16
    return steps


@kernel
def tabulate(lengths: np.ndarray, due: np.ndarray, weights: np.ndarray, table: np.ndarray) -> None:
    """`table[i, t]`: the most weight of the first i lots that one machine finishes on time and by t."""
    for time in range(table.shape[1]):
        table[0, time] = 0
    for lot in range(len(lengths)):
        without, within, weight = table[lot], table[lot + 1], weights[lot]
        for time in range(lengths[lot]):
            within[time] = without[time]
        kept, joined = without[lengths[lot] :], within[lengths[lot] :]
        for start in range(due[lot] - lengths[lot] + 1):
            joined[start] = max(kept[start], without[start] + weight)
        late, most = within[due[lot] + 1 :], within[due[lot]]
        for time in range(len(late)):
            late[time] = most


@kernel
def add_columns(
    lengths: np.ndarray,
    due: np.ndarray,
    kinds: np.ndarray,
    copies: np.ndarray,
    table: np.ndarray,
    duals: np.ndarray,
    starts: np.ndarray,
    rows: np.ndarray,
    amounts: np.ndarray,
    count: int,
) -> int:
    """Appends, for each lot, the heaviest machine that ends with it, if that is worth more than 1. Gives the count."""
    for last in range(len(lengths)):
        entry, time, worth = starts[count], due[last], 0.0
        if count + 2 > len(starts) or entry + last + 1 > len(rows):
            break
        for lot in range(last, -1, -1):
            if lot == last or table[lot + 1, time] != table[lot, time]:
                time = min(time, due[lot]) - lengths[lot]
                worth += duals[kinds[lot]] * copies[lot]
                if lot == last or rows[entry - 1] != kinds[lot]:
                    rows[entry], amounts[entry] = kinds[lot], 0
                    entry += 1
                amounts[entry - 1] += copies[lot]
        if worth > 1 + 10 * TOLERANCE:
            count += 1
            starts[count] = entry
    return count
