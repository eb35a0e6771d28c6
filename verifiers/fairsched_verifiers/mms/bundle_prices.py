"""Checks a `bundle-prices` certificate: a whole price, of any sign, for each job. It loads NumPy.

Lemma. The bundles of an allocation cost no more than all jobs do, where a job that may be left out counts only if its
price is positive. So no allocation meets the conditions if the agents' cheapest bundles that are on time, and come
close enough to their thresholds, cost more than that. Each is found by a dynamic program on its load and its value.
"""

from collections.abc import Sequence
from itertools import accumulate, groupby

import numpy as np

from fairsched_registry import JsonMapping, Rejected
from fairsched_registry.numbers import Rational
from fairsched_registry.problems.mms import MmsInstance
from fairsched_verifiers import shapes
from fairsched_verifiers.mms.claims import Conditions
from fairsched_verifiers.mms.trees.demand import Job, in_integers

MAX_CELLS = 10**8
"""In all layers of one agent's table."""
MAX_LAYER = 2 * 10**7
MAX_PAID = 2**28
"""What the sizes of all prices may sum to."""

_NEVER = 4 * MAX_PAID

Priced = tuple[Job, int]


def refute(
    instance: MmsInstance, values: Sequence[Sequence[Rational]], conditions: Conditions, certificate: JsonMapping
) -> None:
    """Return if no allocation meets the conditions, where `values` has each job's for each bundle."""
    shapes.record(certificate, "the certificate", ("kind", "prices"), ("bound",))
    listed = shapes.rationals(certificate["prices"], "prices", len(instance.jobs))
    prices = list(map(int, listed))
    if prices != listed or sum(map(abs, prices)) > MAX_PAID:
        raise Rejected(f"the prices of bundles must be whole numbers, whose sizes sum to at most {MAX_PAID:,}")
    demand = in_integers(instance, values, conditions)
    groups = _groups(list(zip(demand.jobs, prices)))
    least = [
        _cheapest(agent, threshold - demand.shortfall, groups) for agent, threshold in enumerate(demand.thresholds)
    ]
    budget = instance.rejection_budget
    supply = sum(
        price if budget is None or job.penalty is None or job.penalty > budget else max(price, 0)
        for job, price in zip(instance.jobs, prices)
    )
    if max(least) <= MAX_PAID and sum(least) <= supply:
        raise Rejected("at these prices, the cheapest bundles cost no more than the jobs do")


def _groups(jobs: Sequence[Priced]) -> list[list[Priced]]:
    """Each in deadline order. Jobs that come after the last one that could be late lose their processing times."""
    groups, untimed = [], []
    ordered = sorted(jobs, key=lambda each: (each[0].group is None, each[0].group or "", each[0].deadline))
    for _, members in groupby(ordered, key=lambda each: each[0].group):
        group = list(members)
        ends = accumulate(job.processing for job, _ in group)
        timed = max((at for at, ((job, _), end) in enumerate(zip(group, ends), 1) if end > job.deadline), default=0)
        groups.append(group[:timed])
        untimed += [(job._replace(processing=0, deadline=0), price) for job, price in group[timed:]]
    return [*groups, untimed]


def _cheapest(agent: int, threshold: int, groups: Sequence[Sequence[Priced]]) -> int:
    """More than MAX_PAID if the agent has no bundle."""
    values = [job.values[agent] for group in groups for job, _ in group]
    goods, chores = sum(value for value in values if value > 0), sum(value for value in values if value < 0)
    if threshold > goods:
        return _NEVER
    # Below the lowest value so far, all goods cannot mend it. From the highest on, all chores cannot spoil it.
    lowest, highest = min(0, max(chores, threshold - goods)), max(0, min(goods, threshold - chores))
    width, cells = highest - lowest + 1, 0
    if width > MAX_LAYER:
        raise Rejected("an agent's table is larger than the limit for the prices of bundles")
    table = np.full((1, width), _NEVER, np.int32)  # the least price, by load and by value above the lowest
    table[0, -lowest] = 0
    for group in groups:
        for job, price in group:
            if not job.allowed[agent] or job.processing > job.deadline:
                continue
            starts = min(len(table), job.deadline - job.processing + 1)
            loads = max(len(table), starts + job.processing)
            if (cells := cells + loads * width) > MAX_CELLS or loads * width > MAX_LAYER:
                raise Rejected("an agent's table is larger than the limit for the prices of bundles")
            taken, value = table[:starts] + price, min(max(job.values[agent], -width), width)
            if loads > len(table):
                table = np.pad(table, ((0, loads - len(table)), (0, 0)), constant_values=_NEVER)
            ends = table[job.processing : job.processing + starts]
            shifted = ends[:, max(value, 0) : width + min(value, 0)]
            np.minimum(shifted, taken[:, max(-value, 0) : width - max(value, 0)], out=shifted)
            if value > 0:
                ends[:, -1] = np.minimum(ends[:, -1], taken[:, -value:].min(axis=1))
        table = table.min(axis=0, keepdims=True)
    return int(table[0, max(threshold - lowest, 0) :].min())
