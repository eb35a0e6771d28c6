"""What the verifier works out from an instance's plain data, once for all the answers to it."""

import weakref
from collections.abc import Mapping
from heapq import heappushpop
from typing import NamedTuple

from fairsched_registry import Rejected
from fairsched_registry.numbers import INF, Rational
from fairsched_registry.problems.mosp import Job, MospInstance
from fairsched_verifiers import shapes


class Facts(NamedTuple):
    machines: int
    position: dict[str, int]  # of each job in the instance
    processing: dict[str, list[Rational]]  # for each organization that has jobs, longest first
    alone: dict[str, Rational]  # the local makespan of each organization that has one
    limits: dict[str, Rational]  # when organizations must have finished in any valid schedule


_known: dict[int, Facts] = {}


def facts(instance: MospInstance) -> Facts:
    key = id(instance)  # hashing an instance would read every job
    if key not in _known:
        _known[key] = _work_out(instance)
        weakref.finalize(instance, _known.pop, key, None)
    return _known[key]


def jobs_with_deadlines(instance: MospInstance, deadlines: Mapping[str, Rational], names: object) -> list[Job]:
    """The jobs that a certificate lists."""
    jobs = [instance.jobs[position] for position in shapes.positions(names, "its jobs", facts(instance).position)]
    if any(job.organization not in deadlines for job in jobs):
        raise Rejected("it lists a job that has no deadline")
    return jobs


def _work_out(instance: MospInstance) -> Facts:
    processing: dict[str, list[Rational]] = {owner.name: [] for owner in instance.organizations}
    for _, organization, time in instance.jobs:
        processing[organization].append(time)
    processing = {name: sorted(own, reverse=True) for name, own in processing.items() if own}
    alone = {}
    for name, machines, given in instance.organizations:
        if machines and name in processing:
            alone[name] = _makespan_alone(processing[name], machines) if given is None else given
    limits: dict[str, Rational] = {}
    if instance.objective == "makespan" and instance.alpha != INF:
        assert not isinstance(instance.alpha, float)
        limits = {name: (1 + instance.alpha) * local for name, local in alone.items()}
    position = {job[0]: index for index, job in enumerate(instance.jobs)}
    return Facts(sum(owner.machines for owner in instance.organizations), position, processing, alone, limits)


def _makespan_alone(longest_first: list[Rational], machines: int) -> Rational:
    """Each job in turn starts on the machine that falls idle first."""
    now: Rational = 0
    busy_until: list[Rational] = [0] * (min(machines, len(longest_first)) - 1)
    for processing_time in longest_first:
        now = heappushpop(busy_until, now + processing_time)
    return max([now, *busy_until])
