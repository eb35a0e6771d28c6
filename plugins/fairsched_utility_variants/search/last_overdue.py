"""A limit on the first urgent job's end that follows the overdue job which ends last. O(n² · levels) for each deadline.

That job counts with its own slope and processing time. Whenever more work is overdue than it has, some other job must
be overdue too, and of those only the least slope is kept, rounded down to one of a few levels. This is tight where one
or two jobs make room for the urgent one, and it is the `last-overdue` certificate.
"""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import fast, kernel
from fairsched_registry import JsonObject
from fairsched_registry.numbers import ratio, simplest
from fairsched_utility_variants import tuning
from fairsched_utility_variants.search.promises import Promises

_NEVER = 2**61


class _Jobs(NamedTuple):
    dues: np.ndarray  # in rising order
    processing: np.ndarray
    slopes: np.ndarray
    levels: np.ndarray  # the position of the highest that the slope reaches


def bound_by_last_overdue(promises: Promises, reached: int) -> tuple[int, JsonObject] | None:
    """An end that the first urgent job cannot beat, and its certificate. `reached` is within the budget."""
    due_of = promises.due_dates()
    horizon, length = sum(promises.processing), promises.processing[promises.priority[0]]
    slopes = [promises.slopes[job] for job in due_of]
    budget = promises.budget + sum(promises.cost(job, 0) for job in promises.instant)
    if not (0 < len(due_of) <= tuning.OVERDUE_MOST_JOBS and length) or max(budget, 4 * horizon * max(slopes)) >= _NEVER:
        return None
    levels = _levels(slopes, budget / max(1, horizon - reached))
    processing = np.array([promises.processing[job] for job in due_of])
    dues = [min(horizon, due) for due in due_of.values()]
    jobs = _Jobs(np.array(dues), processing, np.array(slopes), np.searchsorted(levels, slopes, "right") - 1)
    overloads = processing.cumsum() - jobs.dues
    least_loss = fast(_least_loss, len(dues) ** 2 * len(levels))

    def affordable(deadline: int) -> bool:
        urgent_work = (jobs.dues + length - deadline).clip(0, length)  # that must be done by each due date
        return least_loss(jobs, np.array(levels), overloads + urgent_work, budget) <= budget

    if (end := bisect_left(range(reached), True, lo=length, key=affordable)) == length:
        return None
    natural = [ratio(level, promises.scale * promises.tick) for level in levels]
    return end, {"kind": "last-overdue", "end": simplest(end * promises.tick), "slopes": natural}


def _levels(slopes: list[int], usual: float) -> list[int]:
    """Some of the slopes, the least first. They lie closest about the `usual` rate of loss."""
    levels = [min(slopes)]
    for slope in sorted(slopes):
        if slope - levels[-1] > max(usual, levels[-1]) * tuning.OVERDUE_LEVEL_STEP:
            levels.append(slope)
    return levels[: tuning.OVERDUE_LEVELS]


@kernel
def _least_loss(jobs: _Jobs, levels: np.ndarray, overloads: np.ndarray, budget: int) -> int:
    """`overloads` has, at each due date, the work that is due and does not fit. A loss over the budget is inexact."""
    count, alone = len(overloads), len(levels)
    losses = np.empty((count, alone + 1), np.int64)  # by the last job, and the others' level or that it is alone
    candidates = np.empty(count, np.int64)  # the jobs that may be last within the budget
    size, with_none = 0, 0
    for fresh in range(count):
        overload, own = overloads[fresh], jobs.levels[fresh]
        for level in range(alone):
            losses[fresh, level] = _NEVER
        losses[fresh, alone] = with_none
        for last in candidates[:size]:
            for level in range(alone + 1):
                joined = min(level, jobs.levels[last])
                losses[fresh, joined] = min(losses[fresh, joined], losses[last, level])
            for level in range(own + 1, alone + 1):
                losses[last, own] = min(losses[last, own], losses[last, level])
        candidates[size] = fresh

        ticks = jobs.dues[fresh + 1] - jobs.dues[fresh] if fresh + 1 < count else max(overload, 0)
        with_none = with_none if overload <= 0 else _NEVER
        kept = 0
        for last in candidates[: size + 1]:
            slope, rest = jobs.slopes[last], overload - jobs.processing[last]
            others_end = losses[last, alone] if rest <= 0 else _NEVER
            for level in range(alone):
                others_end = min(others_end, losses[last, level] + levels[level] * min(max(rest, 0), ticks))
                losses[last, level] = min(_NEVER, losses[last, level] + (slope + levels[level]) * ticks)
            with_none = min(with_none, others_end + slope * min(max(overload, 0), ticks))
            losses[last, alone] = others_end + slope * ticks
            if losses[last, alone] <= budget:
                candidates[kept] = last
                kept += 1
        size = kept
    return with_none
