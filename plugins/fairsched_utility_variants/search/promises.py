"""What an order costs under a guarantee, in integers.

Moving an urgent job to just behind a more urgent one delays no other job and speeds that one up. So urgent jobs run in
the order of their priority, except that those of no processing time go first.
"""

from collections.abc import Sequence

from fairsched_registry.problems.utility_variants import RescheduleInstance, Solution
from fairsched_utility_variants.scaled import ScaledInstance


class Promises(ScaledInstance):
    """Orders leave out the jobs of no processing time, which `paid` puts in front."""

    def __init__(self, instance: RescheduleInstance) -> None:
        super().__init__(instance, budget=instance.budget)
        self.aggregate = instance.guarantee == "aggregate"
        self.priority, baseline = self.positions(instance.priority), self.positions(instance.baseline)
        owed = dict(zip(baseline, map(self.utility, baseline, self.completions(baseline))))
        if instance.guarantee == "minimum":
            owed = dict.fromkeys(owed, min(owed.values(), default=0))
        for job in self.priority:
            owed.pop(job, None)
        self.allowances = {job: self.intercepts[job] - utility for job, utility in owed.items()}
        """How much of its intercept each other job may lose before it falls short."""
        self.instant = [job for job, duration in enumerate(self.processing) if not duration]
        self.urgent = [job for job in self.priority if self.processing[job]]
        self.others = [job for job in owed if self.processing[job]]
        self.budget -= sum(self.cost(job, 0) for job in self.instant)

    def cost(self, job: int, end: int) -> int:
        if job not in self.allowances:
            return 0
        loss = self.slopes[job] * end - self.allowances[job]
        return loss if self.aggregate or loss > 0 else 0

    def due_dates(self) -> dict[int, int]:
        """Of the other jobs that have a slope, in rising order: from when on each loses its whole slope."""
        dues = {job: max(0, -(-self.allowances[job] // self.slopes[job])) for job in self.others if self.slopes[job]}
        return {job: dues[job] for job in sorted(sorted(dues), key=dues.__getitem__)}

    def total_cost(self, order: Sequence[int]) -> int:
        return sum(map(self.cost, order, self.completions(order)))

    def urgent_completions(self, order: Sequence[int]) -> list[int]:
        end_of = dict(zip(order, self.completions(order)))
        return [end_of[job] for job in self.urgent]

    def with_rest_last(self, order: Sequence[int], settled: int) -> list[int]:
        """The order with all but the first so many urgent jobs moved to the back."""
        waiting = set(self.urgent[settled:])
        return [job for job in order if self.processing[job] and job not in waiting] + self.urgent[settled:]

    def with_deadlines(self, order: Sequence[int], deadlines: Sequence[int]) -> list[int]:
        """The other jobs as in the order, with each urgent job as late as its deadline allows."""
        others = [job for job in order if job in self.allowances]
        backwards = self.urgent[len(deadlines) :][::-1]
        now = sum(self.processing) - sum(self.processing[job] for job in backwards)
        for job, deadline in reversed(list(zip(self.urgent, deadlines))):
            while others and now > deadline:
                backwards.append(others.pop())
                now -= self.processing[backwards[-1]]
            backwards.append(job)
            now -= self.processing[job]
        return others + backwards[::-1]

    def paid(self, order: Sequence[int]) -> Solution:
        """The order, with the payments that it calls for."""
        payments = {} if self.aggregate else dict(zip(order, map(self.cost, order, self.completions(order))))
        return self.solution([*self.instant, *order], payments)
