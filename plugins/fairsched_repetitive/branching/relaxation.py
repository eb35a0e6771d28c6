"""The linear relaxation over pairs, by the dual simplex method. It only guides: its floats decide nothing.

A pair's `lean` runs from 0, where its one leads, to 1, where its other does. Minimize the excess z such that every
client's total is at most its cap + z. The basis holds z in row 0, and in each other row a pair, or client j's slack as
column (number of pairs + j). Row 0 of its inverse holds the clients' weights.
"""

import numpy as np

from fairsched_engines.kernels import kernel
from fairsched_repetitive.branching.pairs import ONE, ONE_LENGTH, OPEN, OTHER, OTHER_LENGTH

TOLERANCE = 1e-8


def columns_of(pairs: np.ndarray, clients: int, longest: int) -> tuple[np.ndarray, np.ndarray]:
    """For each column, its two clients, and what it adds to the first's total and takes from the second's."""
    rows = np.empty((len(pairs) + clients, 2), np.uint32)
    rows[: len(pairs)], rows[len(pairs) :] = pairs[:, [ONE, OTHER]], np.arange(clients)[:, None]
    entries = np.empty(rows.shape)
    entries[: len(pairs)], entries[len(pairs) :] = pairs[:, [OTHER_LENGTH, ONE_LENGTH]] / longest, (1, 0)
    return rows, entries


def slack_basis(pair_count: int, clients: int) -> tuple[np.ndarray, np.ndarray]:
    """A basis to start from, with all the weight on client 0, and its inverse."""
    inverse = np.eye(clients)
    inverse[1:, 0] = -1
    return pair_count + np.arange(clients), inverse


@kernel
def relax(
    rows: np.ndarray,
    entries: np.ndarray,
    decided: np.ndarray,
    free: np.ndarray,
    lean: np.ndarray,
    basis: np.ndarray,
    inverse: np.ndarray,
    scratch: np.ndarray,
    candidates: np.ndarray,
) -> None:
    """Pivot until the basis is optimal, or its weights show that the caps cannot be kept.

    `free` lists the open pairs and the slacks. `scratch[0]` comes in as each client's cap, less what is decided.
    """
    clients, pair_count = len(basis), len(decided)
    spare, values, steps, slopes, weights = scratch[0], scratch[1], scratch[2], scratch[3], inverse[0]
    for index in range(len(free) - clients):
        column = free[index]
        one, other = rows[column, 0], rows[column, 1]
        cost = weights[one] * entries[column, 0] - weights[other] * entries[column, 1]
        lean[column] = 1.0 if (cost < 0 if abs(cost) > 1e-12 else lean[column] > 0.5) else 0.0
        spare[one] -= lean[column] * entries[column, 0]
        spare[other] -= (1 - lean[column]) * entries[column, 1]

    for _ in range(50 + 20 * clients):
        # The basic column that is furthest outside its range leaves, by the steepest edge.
        leaving, steepest, miss = 0, 0.0, 0.0
        for row in range(clients):
            value = 0.0
            for client in range(clients):
                value += inverse[row, client] * spare[client]
            values[row], column, outside = value, basis[row], value
            if row == 0:
                if value < -TOLERANCE:
                    return
                continue
            if column >= pair_count:
                outside = value if value < 0 else 0.0
            elif decided[column] == OPEN:
                value += lean[column]
                outside = value if value < 0 else value - 1 if value > 1 else 0.0
            if abs(outside) > TOLERANCE:
                norm = 1e-30
                for client in range(clients):
                    norm += inverse[row, client] * inverse[row, client]
                if outside * outside > steepest * norm:
                    leaving, steepest, miss = row, outside * outside / norm, outside
        if leaving == 0:
            break

        # The weights move along its row for as long as the bound rises, and each pair that they pass is reversed.
        gone, direction, count = basis[leaving], inverse[leaving], 0
        for index in range(len(free)):
            column = free[index]
            one, other, sign = rows[column, 0], rows[column, 1], 1 - 2 * lean[column]
            slope = sign * (direction[one] * entries[column, 0] - direction[other] * entries[column, 1])
            cost = sign * (weights[one] * entries[column, 0] - weights[other] * entries[column, 1])
            slope = slope if miss > 0 else -slope
            candidates[count], slopes[count], steps[count] = column, slope, (cost + 1e-12) / (abs(slope) + 1e-30)
            count += (slope > 10 * TOLERANCE) & (column != gone)
        if count == 0:
            break
        left, entering = abs(miss), -1
        column = gone if gone < pair_count and decided[gone] == OPEN and (lean[gone] == 1) != (miss > 0) else -1
        while entering < 0:
            if column >= 0:
                change = 1 - 2 * lean[column]
                lean[column] += change
                spare[rows[column, 0]] -= change * entries[column, 0]
                spare[rows[column, 1]] += change * entries[column, 1]
            nearest, least = 0, np.inf
            for index in range(count):
                if steps[index] < least:
                    nearest, least = index, steps[index]
            column = candidates[nearest]
            left -= slopes[nearest]
            count -= 1
            candidates[nearest], slopes[nearest], steps[nearest] = candidates[count], slopes[count], steps[count]
            if column >= pair_count or left <= 0 or count == 0:
                entering = column

        basis[leaving], one, other = entering, rows[entering, 0], rows[entering, 1]
        gain, loss = entries[entering, 0], entries[entering, 1]
        scale = 1 / (direction[one] * gain - direction[other] * loss)
        for row in range(clients):
            factor = (inverse[row, one] * gain - inverse[row, other] * loss) * scale
            if row != leaving and factor != 0:
                for client in range(clients):
                    inverse[row, client] -= factor * direction[client]
        for client in range(clients):
            direction[client] *= scale

    for row in range(1, clients):
        if basis[row] < pair_count:
            lean[basis[row]] += values[row]
