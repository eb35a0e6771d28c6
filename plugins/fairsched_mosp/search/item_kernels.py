"""The columns of the configuration LP once it has conflicts: finding them, and handing them on."""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import kernel, uncounted_kernel
from fairsched_mosp import tuning
from fairsched_mosp.search.simplex_kernels import Columns


class Knapsack(NamedTuple):
    """Lots with one deadline. Those of one kind are neighbours."""

    processing: np.ndarray
    kinds: np.ndarray
    copies: np.ndarray
    weights: np.ndarray
    conflicts: np.ndarray  # by kind
    deadline: int
    table: np.ndarray  # as `tabulate` fills it, regardless of conflicts
    shift: int  # the bits of a time that the table drops
    exact: int  # for so many first lots, the table is more than a bound


@kernel
def add_heaviest(knapsack: Knapsack, enough: int, matrix: Columns, count: int) -> tuple[int, int, int]:
    """Appends, for each lot, the heaviest machine that ends with it, if it weighs more than `enough`.

    The search is depth first, with the table as its bound, until only lots are left for which the table is exact.
    Gives the count of columns, a weight that no machine exceeds, and the steps taken.
    """
    processing, kinds, _, weights, conflicts, deadline, table, shift, exact = knapsack
    path = np.empty(len(kinds), np.int64)
    best_path = np.empty(len(kinds), np.int64)
    heaviest = enough
    steps = 0
    for last in range(len(kinds)):
        best = enough
        best_depth = best_room = depth = weight = 0
        room = deadline
        lot = last
        limit = steps + tuning.KNAPSACK_STEPS
        while steps < limit:
            steps += 1
            rest = room - processing[lot]
            if depth and (lot < exact or weight + table[lot + 1, room >> shift] <= best):
                depth -= 1
                lot = path[depth]
                room += processing[lot]
                weight -= weights[lot]
            elif rest >= 0 and weight + weights[lot] + table[lot, rest >> shift] > best:
                earlier = 0
                while earlier < depth and not conflicts[kinds[lot], kinds[path[earlier]]]:
                    earlier += 1
                if earlier == depth:
                    path[depth] = lot
                    depth += 1
                    room = rest
                    weight += weights[lot]
                    if weight + table[min(lot, exact), room >> shift] > best:
                        best = weight + table[min(lot, exact), room >> shift]
                        best_depth, best_room = depth, room
                        for place in range(depth):
                            best_path[place] = path[place]
            if not depth:
                break
            lot -= 1
        if depth:  # it was cut short
            best = weights[last] + table[last, (deadline - processing[last]) >> shift]
        heaviest = max(heaviest, best)
        if best_depth:
            for lot in range(min(best_path[best_depth - 1], exact) - 1, -1, -1):
                if table[lot + 1, best_room] != table[lot, best_room]:
                    best_room -= processing[lot]
                    best_path[best_depth] = lot
                    best_depth += 1
            count = _append(knapsack, best_path[:best_depth], matrix, count)
    return count, heaviest, steps


@uncounted_kernel
def _append(knapsack: Knapsack, taken: np.ndarray, matrix: Columns, count: int) -> int:
    """Appends the column of some lots, if there is space. Gives the count."""
    starts, rows, amounts = matrix
    entry = starts[count]
    if count + 2 > len(starts) or entry + len(taken) > len(rows):
        return count
    for lot in taken:
        if entry == starts[count] or rows[entry - 1] != knapsack.kinds[lot]:
            rows[entry], amounts[entry] = knapsack.kinds[lot], 0
            entry += 1
        amounts[entry - 1] += knapsack.copies[lot]
    starts[count + 1] = entry
    return count + 1


@uncounted_kernel
def inherit(
    matrix: Columns, pair: tuple[int, int], place: np.ndarray, demand: np.ndarray, into: Columns, count: int
) -> int:
    """Appends to `into` the columns that a branch on a `pair` of rows allows, while there is space. Gives the count.

    `place` has each row's new number, or -1, and then that of the pair if it is joined. `demand` is the new one.
    """
    starts, rows, amounts = matrix
    joined = place[-1]
    for column in range(len(starts) - 1):
        if count + 3 > len(into.starts) or into.starts[count] + 2 * len(place) > len(into.rows):
            break
        found = 0
        for entry in range(starts[column], starts[column + 1]):
            found += min(amounts[entry], int(rows[entry] == pair[0]) + int(rows[entry] == pair[1]))
        for joins in range(2 if found == 2 else 1):
            end = into.starts[count]
            is_valid = joined >= 0 or found < 2
            for entry in range(starts[column], starts[column + 1]):
                row = rows[entry]
                amount = amounts[entry] - joins * (int(row == pair[0]) + int(row == pair[1]))
                if amount:
                    is_valid = is_valid and place[row] >= 0 and amount <= demand[place[row]]
                    into.rows[end], into.amounts[end] = place[row], amount
                    end += 1
            into.rows[end], into.amounts[end] = joined, 1
            if is_valid:
                count += 1
                into.starts[count] = end + joins
    return count


@uncounted_kernel
def add_pair_shares(matrix: Columns, shares: np.ndarray, together: np.ndarray) -> None:
    """Adds to `together[a, b]`, for a ≤ b, the shares of the columns that hold both."""
    starts, rows, amounts = matrix
    for column in range(len(shares)):
        for entry in range(starts[column], starts[column + 1]):
            for other in range(starts[column], entry + (amounts[entry] > 1)):
                together[min(rows[entry], rows[other]), max(rows[entry], rows[other])] += shares[column]
