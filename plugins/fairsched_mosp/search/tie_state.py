"""The state of a search among the schedules of one value. Every organization with jobs takes part, in ticks."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from fairsched_engines.scaling import scale_to_integers
from fairsched_mosp.scaled import Assignment, jobs_by_owner
from fairsched_registry import Answer, Context
from fairsched_registry.numbers import INF, Number, Rational, ratio
from fairsched_registry.problems.mosp import MospInstance, Solution

Demerit = tuple[Number, ...]
"""What the rule makes of the completion times. The lesser is the better."""


class Owner(NamedTuple):
    jobs: range  # longest first
    work: int
    local_makespan: Rational | None
    earliest: int  # even with all the machines to itself
    latest: int  # in any schedule that is no worse in value


class TieState:
    def __init__(self, instance: MospInstance, context: Context[Solution]) -> None:
        assert context.best.solution and context.best.value is not None
        self.context, self._is_additive = context, instance.objective == "additive-gain"
        self.by_total = context.rule == "total"
        own = {name: jobs for name, jobs in sorted(jobs_by_owner(instance).items()) if jobs}
        jobs = list(chain.from_iterable(own.values()))
        self.names = [job.name for job in jobs]
        tick, self.processing = scale_to_integers([job.processing for job in jobs])
        self.machines = min(len(jobs), sum(owner.machines for owner in instance.organizations))
        self._listed = max(self.machines, len(context.best.solution["machines"]))
        horizon = sum(self.processing) // self.machines + max(self.processing)
        self.owners: list[Owner] = []
        for name in own:
            first = self.owners[-1].jobs.stop if self.owners else 0
            times = self.processing[first : first + len(own[name])]
            local = instance.local_makespans.get(name)
            latest = _latest(instance, context.best.value, local)
            self.owners.append(
                Owner(
                    jobs=range(first, first + len(times)),
                    work=sum(times),
                    local_makespan=None if local is None else ratio(local, tick),
                    earliest=max(times[0], -(-sum(times) // self.machines), sum(times[self.machines - 1 :][:2])),
                    latest=horizon if isinstance(latest, float) else min(horizon, latest // tick),
                )
            )
        self.completions = self._completions_in(context.best.solution)
        self.demerit = self.demerit_of(self.completions)
        self._improved: tuple[Sequence[int], Assignment] | None = None

    def _completions_in(self, solution: Solution) -> list[int]:
        job_at = {name: job for job, name in enumerate(self.names)}
        ends = [0] * len(job_at)
        for queue in solution["machines"]:
            now = 0
            for job in map(job_at.__getitem__, queue):
                now = ends[job] = now + self.processing[job]
        return [max(ends[owner.jobs.start : owner.jobs.stop]) for owner in self.owners]

    def cost(self, owner: Owner, completion: int) -> Number:
        """Under `leximin`: it rises with the completion time, and is lowest for one that has no say."""
        local = owner.local_makespan
        if local is None:
            return -INF
        return completion - local if self._is_additive else Fraction(completion, local) if local else INF

    def deadline(self, owner: Owner, cost: Number, strict: bool = False) -> int:
        """The last completion time that costs no more, or less if `strict`."""
        local = owner.local_makespan
        if local is None or isinstance(cost, float) or not (local or self._is_additive):
            return owner.latest
        time = local + cost if self._is_additive else local * cost
        return min(owner.latest, math.ceil(time) - 1 if strict else math.floor(time))

    def demerit_of(self, completions: Sequence[int]) -> Demerit:
        if self.by_total:
            return (sum(completions),)
        return tuple(sorted(map(self.cost, self.owners, completions), reverse=True))

    @property
    def closed(self) -> bool:
        """One organization has no ties, and none can end before its earliest time."""
        return len(self.owners) == 1 or self.demerit <= self.demerit_of([owner.earliest for owner in self.owners])

    def offer(self, order: Sequence[int], assignment: Assignment) -> list[int]:
        """Each machine serves the organizations in this order. Returns their completion times."""
        loads, completions = [0] * self.machines, [0] * len(order)
        for position in order:
            for job in self.owners[position].jobs:
                loads[assignment[job]] = load = loads[assignment[job]] + self.processing[job]
                completions[position] = max(completions[position], load)
        is_tied = all(completion <= owner.latest for owner, completion in zip(self.owners, completions))
        if is_tied and (demerit := self.demerit_of(completions)) < self.demerit:
            self.completions, self.demerit, self._improved = completions, demerit, (order, assignment)
        return completions

    def answer(self, is_exhausted: bool = False) -> Answer[Solution]:
        solution = self.context.best.solution
        if self._improved:
            order, assignment = self._improved
            solution = {"machines": [[] for _ in range(self._listed)]}
            for job in (job for position in order for job in self.owners[position].jobs):
                solution["machines"][assignment[job]].append(self.names[job])
        return Answer(solution, "optimal" if is_exhausted or self.closed else "feasible")


def _latest(instance: MospInstance, value: Number, local: Rational | None) -> Number:
    if instance.objective == "makespan":
        return value if local is None or instance.alpha == INF else min(value, (1 + instance.alpha) * local)
    if local is None or isinstance(value, float):
        return INF
    return local - value if instance.objective == "additive-gain" else ratio(local, value) if value else INF
