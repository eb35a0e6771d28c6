"""The scaled instance: integer times, and one question for all three objectives.

A schedule's *value* here is its makespan, or its least gain negated, so lower is always better. A value gives each
organization a deadline, and the deadlines rise with the local makespans whatever the value. So each machine serves the
organizations in that order, and a schedule is no more than an *assignment*: a machine for each job.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from heapq import heapify, heapreplace
from operator import itemgetter
from typing import NamedTuple

from fairsched_engines.scaling import scale_to_integers
from fairsched_registry.numbers import INF, Number, Rational, ratio, simplest
from fairsched_registry.problems.mosp import Job, MospInstance, Solution

Assignment = list[int]

_LISTED_MACHINES = 100_000  # a larger pool's idle machines are left out of the solution
_PROCESSING = itemgetter(Job._fields.index("processing"))


class Member(NamedTuple):
    """An organization whose jobs count for the objective. Times are in ticks."""

    jobs: range  # longest first
    machines: range
    local_makespan: Number  # infinite if it has no say
    limit: int  # its latest deadline: what `alpha` allows, or the end of any schedule without idle time


class ScaledInstance(NamedTuple):
    objective: str
    members: list[Member]  # by local makespan, and then by number of jobs
    names: list[str]  # of the members' jobs
    processing: list[int]
    tick: Rational
    machines: int  # no more than there are jobs
    all_machines: int
    uncounted: list[Job]  # those that cannot change the value, longest first

    def value_at(self, member: Member, completion: int) -> Number:
        """The least value that allows a member this completion time."""
        if self.objective == "makespan":
            return completion if completion <= member.limit else INF
        local = member.local_makespan
        assert not isinstance(local, float)
        return ratio(-local, completion) if self.objective == "gain" else completion - local

    def value_of(self, assignment: Assignment) -> Number:
        loads = [0] * self.machines
        completion = 0
        value: Number = -INF
        processing = self.processing
        for member in self.members:
            for job in member.jobs:
                load = loads[assignment[job]] = loads[assignment[job]] + processing[job]
                if load > completion:
                    completion = load
            value = max(value, self.value_at(member, completion))
        return value

    def deadlines(self, target: Number, strict: bool = False) -> list[int]:
        """For each member, the last completion time that reaches the target or, if `strict`, beats it."""
        if target == INF or (self.objective == "gain" and target == 0):
            return [member.limit for member in self.members]
        if self.objective == "makespan":
            times = [target] * len(self.members)
        elif self.objective == "gain":
            times = [member.local_makespan / Fraction(-target) for member in self.members]
        else:
            times = [member.local_makespan + target for member in self.members]
        rounded = (math.ceil(time) - 1 if strict else math.floor(time) for time in times)
        return [min(member.limit, time) for member, time in zip(self.members, rounded)]

    def value_past(self, deadlines: Sequence[int]) -> Number:
        """The least value that relaxes one of these deadlines: the bound, once they are known to be out of reach."""
        relaxed = (self.value_at(member, d + 1) for member, d in zip(self.members, deadlines) if d < member.limit)
        return min(relaxed, default=INF)

    def due(self, deadlines: Sequence[int]) -> list[int]:
        """Each job's deadline. They never fall along the list."""
        due: list[int] = []
        for member, deadline in zip(self.members, deadlines):
            due += [deadline] * len(member.jobs)
        return due

    def processing_of(self, member: Member) -> list[int]:
        return self.processing[member.jobs.start : member.jobs.stop]

    def to_value(self, value: Number) -> Number:
        signed = value if self.objective == "makespan" else -value
        return signed if isinstance(signed, float) or self.objective == "gain" else simplest(signed * self.tick)

    def from_value(self, value: Number) -> Number:
        signed = value if self.objective == "makespan" else -value
        return signed if isinstance(signed, float) or self.objective == "gain" else ratio(signed, self.tick)

    def to_solution(self, assignment: Assignment) -> Solution:
        listed = self.all_machines if self.all_machines <= _LISTED_MACHINES else self.machines
        queues: list[list[str]] = [[] for _ in range(listed)]
        for name, machine in zip(self.names, assignment):
            queues[machine].append(name)
        if self.uncounted:
            loads = loads_of(self.processing, assignment)
            idle = [(loads[machine] * self.tick, machine) for machine in range(self.machines)]
            heapify(idle)
            for job in self.uncounted:
                now, machine = idle[0]
                queues[machine].append(job.name)
                heapreplace(idle, (now + job.processing, machine))
        return {"machines": queues}

    def to_assignment(self, solution: Solution) -> Assignment:
        busy = filter(None, solution["machines"])
        machine_of = {name: machine for machine, queue in enumerate(busy) for name in queue}
        return [machine_of[name] for name in self.names]


def scale(instance: MospInstance) -> ScaledInstance:
    alone = instance.local_makespans
    own = jobs_by_owner(instance)
    owned = {}
    all_machines = 0
    for name, count, _ in instance.organizations:
        owned[name] = range(all_machines, all_machines + count)
        all_machines += count
    machines = min(all_machines, len(instance.jobs))

    counted = [name for name in own if own[name] and (name in alone or instance.objective == "makespan")]
    counted.sort(key=lambda name: (alone.get(name, INF), len(own[name])))
    jobs = [job for name in counted for job in own.pop(name)]
    uncounted = sorted((job for rest in own.values() for job in rest), key=_PROCESSING, reverse=True)
    tick, processing = scale_to_integers(list(map(_PROCESSING, jobs)))

    members: list[Member] = []
    horizon = sum(processing) // machines + max(processing, default=0)
    allowance = 1 + instance.alpha if instance.objective == "makespan" else INF
    for name in counted:
        local = INF if name not in alone else alone[name] if tick == 1 else ratio(alone[name], tick)
        limit = horizon if INF in (local, allowance) else min(horizon, math.floor(allowance * local))
        first = members[-1].jobs.stop if members else 0
        members.append(Member(range(first, first + len(instance.processing_times[name])), owned[name], local, limit))
    names = [job.name for job in jobs]
    return ScaledInstance(instance.objective, members, names, processing, tick, machines, all_machines, uncounted)


def jobs_by_owner(instance: MospInstance) -> dict[str, list[Job]]:
    """Longest first."""
    own: dict[str, list[Job]] = {owner.name: [] for owner in instance.organizations}
    for job in instance.jobs:
        own[job.organization].append(job)
    for jobs in own.values():
        jobs.sort(key=_PROCESSING, reverse=True)
    return own


def loads_of(processing: Sequence[int], assignment: Sequence[int]) -> dict[int, int]:
    """Each machine's total processing time, which is 0 for any other machine."""
    loads: dict[int, int] = defaultdict(int)
    for time, machine in zip(processing, assignment):
        loads[machine] += time
    return loads
