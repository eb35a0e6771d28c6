"""The revised simplex method for the configuration LP: cover a demand with the fewest columns.

It is written out because it is re-entered after every few columns: on root LPs of 80 and 171 rows, GLOP took 7 and 3
times the CPU time to be given the same columns and solve again. Its floats only propose weights, which are checked
exactly.
"""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import kernel, stopped, uncounted_kernel
from fairsched_mosp import tuning

TOLERANCE = 1e-7  # of reduced costs; ten times as much for a pivot element or a new column
ARTIFICIAL = -(2**40)  # in the basis, where no variable has entered yet


class Columns(NamedTuple):
    """A sparse matrix. A column is one machine's jobs, and a row is a kind of job."""

    starts: np.ndarray  # each column's first entry
    rows: np.ndarray
    amounts: np.ndarray


class Simplex(NamedTuple):
    inverse: np.ndarray  # of the basis, transposed
    basis: np.ndarray  # a column, or ~row for that row's surplus
    values: np.ndarray
    duals: np.ndarray


@kernel
def pivot(matrix: Columns, columns: np.ndarray, demand: np.ndarray, simplex: Simplex, stop: np.ndarray) -> int:
    """The primal method, over these `columns`. Returns the steps taken."""
    starts, rows, amounts = matrix
    inverse, _, values, duals = simplex
    size = len(demand)
    steps = cursor = 0
    direction = np.empty(size, np.float64)
    for _ in range(tuning.PIVOTS_PER_ROW * size):
        entering = 0
        gain = TOLERANCE
        for row in range(size):
            if -duals[row] > gain:
                entering, gain = ~row, -duals[row]
        for scanned in range(len(columns)):
            if scanned >= tuning.SCANNED_COLUMNS and gain > TOLERANCE:
                break
            cursor = cursor + 1 if cursor + 1 < len(columns) else 0
            dual_sum = -1.0
            for entry in range(starts[columns[cursor]], starts[columns[cursor] + 1]):
                dual_sum += duals[rows[entry]] * min(amounts[entry], demand[rows[entry]])
            steps += 2
            if dual_sum > gain:
                entering, gain = columns[cursor], dual_sum
        if gain <= TOLERANCE or stopped(stop):
            break
        _in_basis(matrix, demand, inverse, entering, direction)
        leaving, reach = -1, np.inf
        for place in range(size):
            if direction[place] > 10 * TOLERANCE and max(values[place], 0.0) < reach * direction[place]:
                leaving, reach = place, max(values[place], 0.0) / direction[place]
        if leaving < 0:
            break
        values[leaving] = max(values[leaving], 0.0)
        steps += _exchange(simplex, entering, leaving, direction)
        for row in range(size):
            duals[row] -= gain * inverse[row, leaving]
    return steps


@kernel
def restart(
    matrix: Columns, count: int, basic: np.ndarray, demand: np.ndarray, simplex: Simplex, stop: np.ndarray
) -> int:
    """Finds a basis that covers the demand, near the given duals and those of the `count` columns that were `basic`.

    The basis comes as surpluses and artificial variables. Those columns replace what they can of the latter, and the
    dual method, with the steepest edge, does the rest. Returns the steps taken.
    """
    inverse, basis, values, duals = simplex
    size = len(demand)
    direction = np.empty(size, np.float64)
    steps = 0
    for column in basic:
        _in_basis(matrix, demand, inverse, column, direction)
        leaving, largest = -1, tuning.LEAST_RESTART_PIVOT
        for place in range(size):
            if basis[place] == ARTIFICIAL and abs(direction[place]) > largest:
                leaving, largest = place, abs(direction[place])
        if leaving >= 0:
            steps += _exchange(simplex, column, leaving, direction)

    # The surpluses come last, so that ~row indexes them. Unequal costs keep the method from stalling.
    costs = np.empty(count + size, np.float64)
    slopes = np.empty(count + size, np.float64)
    for variable in range(-size, count):
        cost = duals[~variable] if variable < 0 else 1 - _product(matrix, variable, duals)
        costs[variable] = max(cost, 0.0) + TOLERANCE * (1 + variable * 0.618034 % 1) * tuning.COST_NOISE
    for variable in basis:
        if variable != ARTIFICIAL:
            costs[variable] = 0.0
    for _ in range(tuning.PIVOTS_PER_ROW * size):
        leaving = _least_feasible(simplex, direction)
        if leaving < 0 or stopped(stop):
            break
        for row in range(size):
            direction[row] = inverse[row, leaving] if values[leaving] > 0 else -inverse[row, leaving]
        entering, reach = ARTIFICIAL, np.inf
        for variable in range(-size, count):
            slope = slopes[variable] = -direction[~variable] if variable < 0 else _product(matrix, variable, direction)
            if slope > 10 * TOLERANCE and costs[variable] + TOLERANCE / 10 < reach * slope:
                entering, reach = variable, (costs[variable] + TOLERANCE / 10) / slope
        if entering == ARTIFICIAL:
            break
        reach = costs[entering] / slopes[entering]
        for variable in range(count + size):
            costs[variable] = max(0.0, costs[variable] - reach * slopes[variable])
        _in_basis(matrix, demand, inverse, entering, direction)
        steps += count + _exchange(simplex, entering, leaving, direction)
    for row in range(size):
        dual = 0.0
        for place in range(size):
            dual += inverse[row, place] * (basis[place] >= 0)
        duals[row] = dual
    return steps


@uncounted_kernel
def _least_feasible(simplex: Simplex, norms: np.ndarray) -> int:
    """The place in the basis that is farthest from feasible, or -1. Overwrites `norms`."""
    inverse, basis, values, _ = simplex
    size = len(basis)
    for place in range(size):
        norms[place] = 0.0
    for row in range(size):
        for place in range(size):
            norms[place] += inverse[row, place] * inverse[row, place]
    leaving, farthest = -1, -1.0
    for place in range(size):
        is_infeasible = values[place] < -TOLERANCE / 100 or basis[place] == ARTIFICIAL
        if is_infeasible and values[place] ** 2 > farthest * norms[place]:
            leaving, farthest = place, values[place] ** 2 / norms[place]
    return leaving


@uncounted_kernel
def _product(matrix: Columns, column: int, by_row: np.ndarray) -> float:
    total = 0.0
    for entry in range(matrix.starts[column], matrix.starts[column + 1]):
        total += by_row[matrix.rows[entry]] * matrix.amounts[entry]
    return total


@uncounted_kernel
def _in_basis(matrix: Columns, demand: np.ndarray, inverse: np.ndarray, variable: int, direction: np.ndarray) -> None:
    """Writes a variable's column, in terms of the basis, to `direction`."""
    starts, rows, amounts = matrix
    for place in range(len(direction)):
        direction[place] = -inverse[~variable, place] if variable < 0 else 0.0
    if variable >= 0:
        for entry in range(starts[variable], starts[variable + 1]):
            row = rows[entry]
            amount = min(amounts[entry], demand[row])
            for place in range(len(direction)):
                direction[place] += amount * inverse[row, place]


@uncounted_kernel
def _exchange(simplex: Simplex, entering: int, leaving: int, direction: np.ndarray) -> int:
    """Puts a variable into one place of the basis, and leaves the duals alone. Returns the steps taken."""
    inverse, basis, values, _ = simplex
    size = len(basis)
    reach = values[leaving] / direction[leaving]
    for place in range(size):
        values[place] -= reach * direction[place]
    values[leaving] = reach
    basis[leaving] = entering
    steps = 0
    for row in range(size):
        factor = inverse[row, leaving] / direction[leaving]
        if abs(factor) > TOLERANCE**2:
            for place in range(size):
                inverse[row, place] -= factor * direction[place]
            steps += 1 + size // 16
        inverse[row, leaving] = factor
    return steps
