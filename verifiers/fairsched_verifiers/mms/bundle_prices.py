"""Checks a `bundle-prices` certificate: a whole price, of any sign, for each job. It loads NumPy.

Lemma. The bundles of an allocation cost no more than all jobs do, where a job that may be left out counts only if its
price is positive. So no allocation meets the conditions if the agents' cheapest bundles that are on time, and come
close enough to their thresholds, cost more than that. Each is found by a dynamic program on its load and its value.

With `weights` λ ≥ 0 the program needs only the load: a bundle that meets the threshold t costs at least λt more than
the least that any bundle on time costs when each job is cheaper by λ times its value.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, groupby
from operator import and_

import numpy as np

from fairsched_registry import JsonMapping, Rejected
from fairsched_registry.numbers import INF, Number, Rational
from fairsched_registry.problems.mms import MmsInstance
from fairsched_verifiers import shapes
from fairsched_verifiers.mms.claims import Conditions
from fairsched_verifiers.mms.trees.demand import Job, in_integers

MAX_CELLS = 10**8
"""In all layers of one agent's table."""
MAX_LAYER = 2 * 10**7
MAX_PAID = 2**60
"""What the sizes of all prices may sum to."""

Priced = tuple[Job, int]


def refute(
    instance: MmsInstance, values: Sequence[Sequence[Rational]], conditions: Conditions, certificate: JsonMapping
) -> None:
    """Return if no allocation meets the conditions, where `values` has each job's for each bundle."""
    shapes.record(certificate, "the certificate", ("kind", "prices"), ("bound", "weights"))
    listed = shapes.rationals(certificate["prices"], "prices", len(instance.jobs))
    if (prices := list(map(int, listed))) != listed:
        raise Rejected("the prices of bundles must be whole numbers")
    demand = in_integers(instance, values, conditions)
    available = [capacity > 0 for capacity in demand.capacities]
    jobs = [job._replace(allowed=tuple(map(and_, job.allowed, available))) for job in demand.jobs]
    least: list[Number] = []
    if "weights" in certificate:
        weights = shapes.rationals(certificate["weights"], "weights", len(instance.agents), least=0)
        worthless = [job._replace(values=(0,) * len(weights)) for job in jobs]
        for agent, (weight, threshold, own) in enumerate(zip(weights, conditions.thresholds, zip(*values))):
            chores = sum(value for value in own if value < 0)
            owed = chores if threshold is None else max(chores, threshold - conditions.shortfall)
            costs = [math.floor(price - weight * value) for price, value in zip(prices, own)]
            least.append(weight * owed + _cheapest(agent, 0, _groups(list(zip(worthless, costs)))))
    else:
        groups = _groups(list(zip(jobs, prices)))
        least += (_cheapest(agent, each - demand.shortfall, groups) for agent, each in enumerate(demand.thresholds))
    budget = instance.rejection_budget
    supply = sum(
        price if budget is None or job.penalty is None or job.penalty > budget else max(price, 0)
        for job, price in zip(instance.jobs, prices)
    )
    if INF not in least and sum(least) <= supply:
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


def _cheapest(agent: int, threshold: int, groups: Sequence[Sequence[Priced]]) -> Number:
    """Infinite if the agent has no bundle."""
    if (dearest := sum(abs(price) for group in groups for _, price in group)) > MAX_PAID:
        raise Rejected("its sums would not fit in a machine word")
    never = 2 * dearest + 1
    values = [job.values[agent] for group in groups for job, _ in group]
    goods, chores = sum(value for value in values if value > 0), sum(value for value in values if value < 0)
    if threshold > goods:
        return INF
    # Below the lowest value so far, all goods cannot mend it. From the highest on, all chores cannot spoil it.
    lowest, highest = min(0, max(chores, threshold - goods)), max(0, min(goods, threshold - chores))
    width = highest - lowest + 1
    loads = [list(accumulate((job for job, _ in group), _most_load, initial=0)) for group in groups]
    if (
        width * sum(len(each) + sum(each) - 1 for each in loads) > MAX_CELLS
        or width * (1 + max(map(max, loads))) > MAX_LAYER
    ):
        raise Rejected("an agent's table is larger than the limit for the prices of bundles")
    by_value = np.full(width, never, np.int32 if never < 2**30 else np.int64)  # the least price of each value
    by_value[-lowest] = 0
    for group, before in zip(groups, loads):
        table = np.full((before[-1] + 1, width), never, by_value.dtype)  # the same for each load
        table[0] = by_value
        for (job, price), load in zip(group, before):
            if job.allowed[agent] and job.processing <= job.deadline:
                taken = table[: min(load, job.deadline - job.processing) + 1] + price
                ends, value = table[job.processing : job.processing + len(taken)], job.values[agent]
                if abs(value) < width:
                    shifted = ends[:, max(value, 0) : width + min(value, 0)]
                    np.minimum(shifted, taken[:, max(-value, 0) : width - max(value, 0)], out=shifted)
                if value > 0:
                    ends[:, -1] = np.minimum(ends[:, -1], taken[:, -value:].min(axis=1))
        by_value = table.min(axis=0)
    least = int(by_value[max(threshold - lowest, 0) :].min())
    return least if least <= dearest else INF


def _most_load(before: int, job: Job) -> int:
    return max(before, min(before + job.processing, job.deadline))
