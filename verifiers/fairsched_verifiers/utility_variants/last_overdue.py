"""The certificate that the most urgent job cannot end sooner, by the overdue job that ends last. It loads NumPy.

At each tick, the jobs that are overdue and unfinished lose their slopes, and they make up the *overload*: the work that
is due and does not fit. Of them, follow the one that ends last. It loses its own slope. While the overload exceeds its
processing time some other job is unfinished too, and the others lose at least their least slope, here rounded down to
one of the certificate's `slopes`. A job joins them only when it falls due. The cheapest such course exceeds the budget.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence

import numpy as np

from fairsched_registry import Rejected
from fairsched_registry.numbers import Rational, common_divisor
from fairsched_registry.problems.utility_variants import RescheduleInstance
from fairsched_verifiers import shapes
from fairsched_verifiers.utility_variants.falling_due import Falling, falling_due

_MOST_SLOPES = 64
_WORD = 2**61


def check_last_overdue(instance: RescheduleInstance, certificate: object, promised: Mapping[str, Rational]) -> Rational:
    data = shapes.record(certificate, "the certificate", ("kind", "end", "slopes"))
    end, listed = shapes.rational(data["end"], "its end"), shapes.rationals(data["slopes"], "its slopes", least=0)
    if instance.guarantee == "aggregate" or len(listed) > _MOST_SLOPES:
        raise Rejected(f"it needs a promise to each job, and at most {_MOST_SLOPES} slopes")
    tick, jobs = falling_due(instance, end, promised)
    unit = common_divisor(job.slope for job in jobs)
    budget = instance.budget // (unit * tick)
    slopes = [job.slope // unit for job in jobs]
    if max(budget, 2 * sum(job.processing // tick for job in instance.jobs) * max(slopes, default=0)) >= _WORD:
        raise Rejected("its sums would not fit in a machine word")
    levels = sorted({min(slopes, default=0), *(min(level // unit, max(slopes, default=0)) for level in listed)})
    if _least_loss(jobs, slopes, levels, budget) <= budget:
        raise Rejected("the overdue jobs may lose no more than the budget")
    return end


def _least_loss(jobs: Sequence[Falling], slopes: Sequence[int], levels: Sequence[int], budget: int) -> int:
    """Any loss that is over the budget may be given as another such."""
    rates, never = np.array(levels), budget + 1
    with_none = 0  # the least loss so far, if no job is overdue
    lasts = np.zeros((0, 3), np.int64)  # each job that may be the last: its processing time, slope and level
    losses = np.zeros((0, len(levels) + 1), np.int64)  # by that job, and by the others' level; last, if alone
    for job, slope in zip(jobs, slopes):
        # The job that falls due is the new last one, or joins the others, or has ended.
        level = bisect_right(levels, slope) - 1
        as_last = np.append(np.full(len(levels), never), with_none)
        np.minimum.at(as_last, np.minimum(np.arange(len(as_last)), lasts[:, 2:]).ravel(), losses.ravel())
        losses[:, level] = losses[:, level:].min(axis=1)
        lasts, losses = np.vstack([lasts, [job.processing, slope, level]]), np.vstack([losses, as_last])

        # Until the next falls due, the others may end, and after them the last one.
        rest, own = max(job.overload, 0) - lasts[:, 0], lasts[:, 1]
        others_end = (losses[:, :-1] + rest.clip(0, job.ticks)[:, None] * rates).min(axis=1)
        others_end = np.minimum(others_end, np.where(rest <= 0, losses[:, -1], never))
        all_end = int((others_end + own * min(max(job.overload, 0), job.ticks)).min())
        with_none = min(all_end, with_none if job.overload <= 0 else never, never)
        losses = np.column_stack([losses[:, :-1] + rates * job.ticks, others_end]) + own[:, None] * job.ticks
        kept = losses.min(axis=1) <= budget
        lasts, losses = lasts[kept], np.minimum(losses[kept], never)
    return with_none
