"""A dynamic program for weighted tardiness where few jobs are far behind at a time. It uses floats, and only suggests.

The jobs come up by due date, and each runs at once or is postponed. Before it, some postponed ones may run. A state is
the set of postponed jobs. It is dropped if another has lost no more, loses at no higher rate and has no less work
postponed, with rates and work rounded to a grid. So the time is linear in the number of jobs.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import alarm, fast, kernel, stopped, uncounted_kernel
from fairsched_utility_variants import tuning
from fairsched_utility_variants.tuning import POSTPONING_MOST_WAITING, POSTPONING_RATE_STEP, POSTPONING_RATES

# A step leads from a state to the next. Of its postponed jobs, those from FIRST up to STOP run.
_PARENT, _FIRST, _STOP, _POSTPONES = range(4)
# A state's loss at time t is BASE + RATE·t, and its next job starts at NOW.
_BASE, _RATE, _NOW = range(3)


class _Jobs(NamedTuple):
    """By due date."""

    processing: np.ndarray
    slopes: np.ndarray
    dues: np.ndarray


class _States(NamedTuple):
    sums: np.ndarray
    postponed: np.ndarray  # in Smith's order, and then -1


class _Grid(NamedTuple):
    """The step of least loss into each cell, by rate and by postponed work."""

    losses: np.ndarray
    sums: np.ndarray
    steps: np.ndarray
    least_slope: float
    overload: float  # the work that fills half of the columns


def order_by_postponing(
    cutoff: int, processing: Sequence[int], slopes: Sequence[int], surpluses: Sequence[int], seconds: float
) -> list[int] | None:
    """An order of the jobs that take time, in which the sum of max(0, slope·end − surplus) seems within the cutoff."""
    timed = [job for job, duration in enumerate(processing) if duration]
    due_of = {job: surpluses[job] / slopes[job] for job in timed if slopes[job]}
    by_due = sorted(due_of, key=due_of.__getitem__)
    jobs = _Jobs(*(np.array([column[job] for job in by_due], float) for column in (processing, slopes, due_of)))
    loads = accumulate(processing[job] for job in by_due)
    overload = max([1, *(math.ceil(load - due_of[job]) for job, load in zip(by_due, loads))])
    shape = (POSTPONING_RATES, 2 * min(overload, tuning.POSTPONING_SIZES) + 1)
    least_slope = float(min(jobs.slopes, default=1))
    grid = _Grid(
        np.full(shape, np.inf), np.zeros((*shape, 3)), np.zeros((*shape, 4), np.int16), least_slope, float(overload)
    )
    width = min(math.prod(shape), tuning.POSTPONING_MOST_STATES // (len(by_due) + 1))
    steps = np.zeros((len(by_due), width, 4), np.int16)
    states, spare = (_States(np.zeros((width, 3)), np.full((width, POSTPONING_MOST_WAITING + 1), -1)) for _ in range(2))
    with alarm(seconds) as stop:
        last = fast(_search, 10 * len(by_due) * math.prod(shape))(jobs, grid, states, spare, steps, float(cutoff), stop)
    if last < 0:
        return None
    return [by_due[place] for place in _retraced(jobs, steps, last)] + [job for job in timed if not slopes[job]]


def _retraced(jobs: _Jobs, steps: np.ndarray, state: int) -> list[int]:
    path = []
    for layer in steps[::-1]:
        state, *step = layer[state].tolist()
        path.append(step)
    ratios = jobs.processing / jobs.slopes
    order: list[int] = []
    postponed: list[int] = []
    for job, (first, stop, postpones) in enumerate(reversed(path)):
        order += postponed[first:stop]
        del postponed[first:stop]
        (postponed if postpones else order).append(job)
        postponed.sort(key=ratios.__getitem__)
    return order + postponed


@kernel
def _search(
    jobs: _Jobs, grid: _Grid, states: _States, spare: _States, steps: np.ndarray, cutoff: float, stop: np.ndarray
) -> int:
    """The last state of least loss, or -1 if none is within the cutoff."""
    count, load = 1, 0.0
    for job in range(len(steps)):
        load += jobs.processing[job]
        for state in range(count):
            _branch(jobs, grid, states, state, job, load, cutoff)
        count = _keep_undominated(jobs, grid, states, spare, steps[job], job)
        states, spare = spare, states
        if not count or stopped(stop):
            return -1
    best = -1
    for state in range(count):
        loss, now = states.sums[state, _BASE], states.sums[state, _NOW]
        for job in states.postponed[state]:
            if job < 0:
                break
            now += jobs.processing[job]
            loss += jobs.slopes[job] * max(now, jobs.dues[job])
        if loss <= cutoff:
            best, cutoff = state, loss
    return best


@uncounted_kernel
def _branch(jobs: _Jobs, grid: _Grid, states: _States, state: int, job: int, load: float, cutoff: float) -> None:
    """Enter the steps from a state into the grid. The postponed jobs that run are neighbours in Smith's order."""
    duration, slope, due = jobs.processing[job], jobs.slopes[job], jobs.dues[job]
    rows, columns = grid.losses.shape
    waiting = 0
    while states.postponed[state, waiting] >= 0:
        waiting += 1
    for first in range(max(1, waiting)):
        base, rate, now = states.sums[state, _BASE], states.sums[state, _RATE], states.sums[state, _NOW]
        for stop in range(first + (first > 0), waiting + 1):
            if stop > first:
                other = states.postponed[state, stop - 1]
                now += jobs.processing[other]
                base += jobs.slopes[other] * max(now, jobs.dues[other])
                rate -= jobs.slopes[other]
            for postpones in range(2 if waiting - stop + first < POSTPONING_MOST_WAITING and slope <= cutoff else 1):
                new_now, new_rate = now + duration * (1 - postpones), rate + slope * postpones
                new_base = base + slope * (-due if postpones else max(0.0, new_now - due))
                loss = new_base + new_rate * max(due, new_now)
                if loss > cutoff:
                    continue
                row = min(rows - 1, int(math.log(1 + max(0.0, new_rate) / grid.least_slope) / POSTPONING_RATE_STEP))
                column = int(min(columns - 1, max(0.0, load - new_now) * (columns // 2) / grid.overload))
                if loss < grid.losses[row, column]:
                    grid.losses[row, column] = loss
                    grid.sums[row, column, _BASE] = new_base
                    grid.sums[row, column, _RATE] = new_rate
                    grid.sums[row, column, _NOW] = new_now
                    grid.steps[row, column, _PARENT] = state
                    grid.steps[row, column, _FIRST] = first
                    grid.steps[row, column, _STOP] = stop
                    grid.steps[row, column, _POSTPONES] = postpones
            if now > due:  # more would only make this job later still
                break


@kernel
def _keep_undominated(jobs: _Jobs, grid: _Grid, old: _States, new: _States, steps: np.ndarray, job: int) -> int:
    """Empty the grid into new states, the lowest rates first, and count them."""
    rows, columns = grid.losses.shape
    least = np.full(columns, np.inf)  # loss at the rates so far, with at least so much work
    count = 0
    for row in range(rows):
        for column in range(columns - 1, -1, -1):
            loss = grid.losses[row, column]
            grid.losses[row, column] = np.inf
            if loss >= least[column] or count == len(steps):
                continue
            for less in range(column + 1):
                least[less] = min(least[less], loss)
            for field in range(3):
                new.sums[count, field] = grid.sums[row, column, field]
            for field in range(4):
                steps[count, field] = grid.steps[row, column, field]
            parent, first, stop = steps[count, _PARENT], steps[count, _FIRST], steps[count, _STOP]
            size = 0
            for place in range(POSTPONING_MOST_WAITING):
                other = old.postponed[parent, place]
                if other < 0:
                    break
                if place < first or place >= stop:
                    new.postponed[count, size] = other
                    size += 1
            new.postponed[count, size] = -1
            if steps[count, _POSTPONES]:
                _insert(jobs, new.postponed[count], size, job)
            count += 1
    return count


@uncounted_kernel
def _insert(jobs: _Jobs, postponed: np.ndarray, place: int, job: int) -> None:
    postponed[place + 1] = -1
    ratio = jobs.processing[job] / jobs.slopes[job]
    while place and jobs.processing[postponed[place - 1]] / jobs.slopes[postponed[place - 1]] > ratio:
        postponed[place] = postponed[place - 1]
        place -= 1
    postponed[place] = job
