"""The most profit that all jobs can make together, or None if some cannot be placed at all.

`profits` has each job's with each agent, or −∞ with one that may not take it. `penalties` has what it costs to leave
out, or None where it must run.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from fairsched_registry import Rejected
from fairsched_registry.numbers import INF, Number, Rational
from fairsched_registry.problems.mms import MmsInstance

_MOST_STATES = 10**6


def by_job(
    instance: MmsInstance, profits: Iterable[Sequence[Number]], penalties: Sequence[Rational | None]
) -> Rational | None:
    """Each job goes where it makes most, whatever the others do."""
    total: Rational = 0
    for job, profit, penalty in zip(instance.jobs, profits, penalties):
        best = max(profit) if job.processing <= job.deadline else -INF
        best = best if penalty is None else max(best, -penalty)
        if isinstance(best, float):
            return None
        total += best
    return total


def by_group(
    instance: MmsInstance, profits: Iterable[Sequence[Number]], penalties: Sequence[Rational | None]
) -> Rational | None:
    """Each group meets its deadlines. Its jobs are added in deadline order, with the best for each vector of clocks."""
    jobs, rows = instance.jobs, list(profits)
    groups = defaultdict(list)
    for position in sorted(range(len(jobs)), key=lambda position: jobs[position].deadline):
        groups[jobs[position].group if jobs[position].deadline != INF else position].append(position)
    total: Rational = 0
    states = 0
    for members in groups.values():
        best: dict[tuple[Rational, ...], Rational] = {(0,) * len(instance.agents): 0}
        for position in members:
            job, penalty = jobs[position], penalties[position]
            gains = [(agent, gain) for agent, gain in enumerate(rows[position]) if not isinstance(gain, float)]
            before = best
            best = {} if penalty is None else {clocks: profit - penalty for clocks, profit in before.items()}
            states += len(before) * len(instance.agents)
            if states > _MOST_STATES:
                raise Rejected("the groups have too many assignments for a certificate of this kind")
            for clocks, profit in before.items():
                for agent, gain in gains:
                    completion = clocks[agent] + job.processing
                    if completion <= job.deadline:
                        after = (*clocks[:agent], completion, *clocks[agent + 1 :])
                        if after not in best or best[after] < profit + gain:
                            best[after] = profit + gain
        if not best:
            return None
        total += max(best.values())
    return total
