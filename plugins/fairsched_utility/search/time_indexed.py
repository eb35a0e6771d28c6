"""The time-indexed LP on a coarse grid. Its duals are the first multipliers, and its mean ends suggest an order.

A column runs one job at one end. A row asks for a job once, or limits the work in an interval of time. The prices of
time are taken cumulatively, at the knots between the intervals, so that a column has only four of them however long its
job is. Mehrotra's interior-point method then needs some 15 iterations, and ends on better multipliers than hundreds of
subgradient steps do. Floats suffice: any multipliers give a true bound.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fairsched_utility import tuning
from fairsched_utility.scaled import ScaledInstance

_STEP_SHARE = 0.99  # of the way to the boundary
_REGULARIZATION = 1e-10
_SPARE_ROOM = 1e-3  # in intervals, so that the LP has an interior where the machine is never idle


class Estimate(NamedTuple):
    multipliers: np.ndarray
    ends: np.ndarray
    """Each job's mean end; 0 if it is mostly left out."""


class _Program(NamedTuple):
    """Minimize costs · x, for x ≥ 0 whose columns add up to `sides`. Row 0 is unused, and takes what is padding."""

    rows: np.ndarray
    """Five for each column: its job's, which come last, and then four others."""
    entries: np.ndarray
    costs: np.ndarray
    sides: np.ndarray
    first_job_row: int


def estimate(
    scaled: ScaledInstance, table: np.ndarray, alive: np.ndarray, leaving_out: np.ndarray, running: Callable[[], bool]
) -> Estimate:
    """`table[end, job]` is the loss where `alive` allows that end, and `leaving_out` that of not running a job."""
    count = len(scaled.jobs)
    makespan = scaled.completions(sorted(scaled.jobs, key=scaled.releases.__getitem__))[-1]
    horizon = min(scaled.horizon, makespan + 2 * max(scaled.processing))  # few good schedules idle for longer
    intervals = min(horizon, tuning.lp_intervals(count))
    jobs, ends = _placements(table[: horizon + 1], alive[: horizon + 1], round(horizon / intervals))
    losses = table[ends, jobs].astype(float)
    unit = max(1.0, losses.mean() if len(losses) else 0.0)
    starts = ends - np.array(scaled.processing)[jobs]
    span = np.array([starts, ends]) * (intervals / horizon)
    program = _program(jobs, span, losses / unit, leaving_out / unit, intervals, scaled.max_late or count)
    with np.errstate(all="ignore"):  # a step that is not finite ends the method
        weights, duals = _interior_point(program, running)
    runs = np.bincount(jobs, weights[: len(jobs)], count)
    mean_ends = np.bincount(jobs, weights[: len(jobs)] * ends, count) / runs.clip(min=0.5)
    return Estimate(duals[-count:] * unit, np.where(runs > 0.5, mean_ends, 0))


def _placements(table: np.ndarray, alive: np.ndarray, stride: int) -> tuple[np.ndarray, np.ndarray]:
    """Each job's first and last end, and every so many ticks from the last at which it loses nothing."""
    jobs, ends = [], []
    for job in range(table.shape[1]):
        window = np.flatnonzero(alive[:, job])
        anchor = max(0, int(np.count_nonzero(table[window, job] == 0)) - 1)
        ends.append(np.unique(np.concatenate([window[:1], window[anchor % stride :: stride], window[-1:]])))
        jobs.append(np.full(len(ends[-1]), job))
    return np.concatenate(jobs), np.concatenate(ends)


def _program(
    jobs: np.ndarray, span: np.ndarray, losses: np.ndarray, leaving_out: np.ndarray, intervals: int, most_left_out: int
) -> _Program:
    """`span` has the starts and the ends, in intervals. The rows are the knots, the jobs left out, and each job."""
    count, left_out_row = len(leaving_out), intervals + 1
    first_job_row = left_out_row + 1
    knots = span.astype(np.int64).clip(max=intervals - 1)
    (start, end), (past_start, past_end) = knots, span - knots
    each = np.arange(intervals)
    kinds: list[list[tuple[np.ndarray | int, np.ndarray | int]]] = [
        [
            (first_job_row + jobs, 1),
            (start, 1 - past_start),
            (start + 1, past_start),
            (end, past_end - 1),
            (end + 1, -past_end),
        ],
        [(first_job_row + np.arange(count), 1), (left_out_row, 1 / most_left_out)],
        [(0, 0), (each, 1), (each + 1, -1)],  # idle time
        [(0, 0), (left_out_row, 1)],  # fewer jobs left out
    ]
    costs = np.concatenate([losses, leaving_out, np.zeros(intervals + 1)])
    rows, entries = np.zeros((5, len(costs)), np.int64), np.zeros((5, len(costs)))
    edges = np.cumsum([0, len(jobs), count, intervals, 1])
    for kind, low, high in zip(kinds, edges, edges[1:]):
        for place, (row, entry) in enumerate(kind):
            rows[place, low:high], entries[place, low:high] = row, entry
    sides = np.concatenate([np.zeros(intervals), [-1 - _SPARE_ROOM, 1], np.ones(count)])
    return _Program(rows, entries, costs, sides, first_job_row)


def _interior_point(program: _Program, running: Callable[[], bool]) -> tuple[np.ndarray, np.ndarray]:
    """A nearly optimal solution, and its duals."""
    equations = _NormalEquations(program)
    duals, slacks = np.zeros(len(program.sides)), np.abs(program.costs) + 1
    weights = 1 / slacks
    for _ in range(tuning.LP_ITERATIONS):
        gap = weights @ slacks
        if gap < tuning.LP_GAP * (abs(program.costs @ weights) + tuning.LP_GAP) or not running():
            break
        try:
            equations.move_to(weights, duals, slacks)
            of_weights, _, of_slacks = equations.step(0.0)
            centering = ((weights + of_weights.taken) @ (slacks + of_slacks.taken) / gap) ** 3
            steps = equations.step(centering * gap / len(weights) - of_weights.full * of_slacks.full)
        except np.linalg.LinAlgError:
            break
        if not all(np.isfinite(step.taken).all() for step in steps):
            break
        weights, duals, slacks = (point + step.taken for point, step in zip((weights, duals, slacks), steps))
    return weights, duals


class _Step(NamedTuple):
    full: np.ndarray
    taken: np.ndarray
    """As much of it as keeps the point inside."""


class _NormalEquations:
    """Newton's steps. No two jobs share a column, so their rows are eliminated at once."""

    def __init__(self, program: _Program) -> None:
        self._program, self._size = program, len(program.sides)
        rows, entries = program.rows, program.entries
        one, other = np.triu_indices(len(rows))
        self._cells = (rows[one] * self._size + rows[other]).ravel()
        self._products = entries[one] * entries[other] * np.where(one == other, 0.5, 1)[:, None]

    def move_to(self, weights: np.ndarray, duals: np.ndarray, slacks: np.ndarray) -> None:
        program, size, split = self._program, self._size, self._program.first_job_row
        self._weights, self._slacks, self._scaling = weights, slacks, weights / slacks
        self._excess = program.costs - self._priced(duals) - slacks
        half = np.bincount(self._cells, (self._products * self._scaling).ravel(), size * size).reshape(size, size)
        self._diagonal = 2 * half.diagonal()[split:]
        self._coupling = half[split:, 1:split]
        knots = half[1:split, 1:split] + half[1:split, 1:split].T
        np.fill_diagonal(knots, knots.diagonal() * (1 + _REGULARIZATION))
        self._reduced = knots - (self._coupling.T / self._diagonal) @ self._coupling

    def step(self, target: np.ndarray | float) -> tuple[_Step, _Step, _Step]:
        """For the weights, the duals and the slacks, so that each weight times its slack becomes the target."""
        program, split = self._program, self._program.first_job_row
        aim = target / self._slacks
        terms = program.entries * (self._scaling * self._excess - aim)
        sides = program.sides + np.bincount(program.rows.ravel(), terms.ravel(), self._size)
        of_knots = np.linalg.solve(self._reduced, sides[1:split] - (sides[split:] / self._diagonal) @ self._coupling)
        of_duals = np.concatenate([[0], of_knots, (sides[split:] - self._coupling @ of_knots) / self._diagonal])
        of_slacks = self._excess - self._priced(of_duals)
        of_weights = aim - self._weights - self._scaling * of_slacks
        primal = 1 / max(1, -(of_weights / self._weights).min() / _STEP_SHARE)
        dual = 1 / max(1, -(of_slacks / self._slacks).min() / _STEP_SHARE)
        return (
            _Step(of_weights, primal * of_weights),
            _Step(of_duals, dual * of_duals),
            _Step(of_slacks, dual * of_slacks),
        )

    def _priced(self, duals: np.ndarray) -> np.ndarray:
        return np.einsum("ij,ij->j", self._program.entries, duals.take(self._program.rows))
