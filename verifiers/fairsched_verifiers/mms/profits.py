"""The most profit that all jobs can make together, or None if some cannot be placed at all.

`profits` has each job's with each agent, or −∞ with one that may not take it. `penalties` has what it costs to leave
out, or None where it must run.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush

from fairsched_registry import Rejected
from fairsched_registry.numbers import INF, Number, Rational
from fairsched_registry.problems.mms import Job, MmsInstance

_MOST_STATES = 10**6

Option = tuple[int | None, Rational]
"""An agent, or None for leaving the job out; and the profit."""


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
    """Each group meets its deadlines."""
    jobs, rows = instance.jobs, list(profits)
    groups = defaultdict(list)
    for position in sorted(range(len(jobs)), key=lambda position: jobs[position].deadline):
        groups[jobs[position].group if jobs[position].deadline != INF else position].append(position)
    total: Rational = 0
    effort = iter(range(_MOST_STATES // len(instance.agents)))
    for members in groups.values():
        options = []
        for position in members:
            own: list[Option] = [
                (agent, gain) for agent, gain in enumerate(rows[position]) if not isinstance(gain, float)
            ]
            penalty = penalties[position]
            options.append(own if penalty is None else [*own, (None, -penalty)])
        best = _most_profit([jobs[position] for position in members], options, len(instance.agents), effort)
        if best is None:
            return None
        total += best
    return total


def _most_profit(
    jobs: Sequence[Job], options: Sequence[Sequence[Option]], m: int, effort: Iterator[int]
) -> Rational | None:
    """Dijkstra's search over the jobs in deadline order and the agents' clocks, by the loss against each job's best."""
    tops = [max([gain for _, gain in own], default=0) for own in options]
    waiting: list[tuple[Rational, int, tuple[Rational, ...]]] = [(0, len(jobs), (0,) * m)]
    settled = set()
    while waiting:
        loss, left, clocks = heappop(waiting)
        if not left:
            return sum(tops) - loss
        if (left, clocks) in settled:
            continue
        settled.add((left, clocks))
        if next(effort, None) is None:
            raise Rejected("the groups have too many assignments for a certificate of this kind")
        job = jobs[-left]
        for agent, gain in options[-left]:
            if agent is None:
                heappush(waiting, (loss + tops[-left] - gain, left - 1, clocks))
            elif (end := clocks[agent] + job.processing) <= job.deadline:
                heappush(waiting, (loss + tops[-left] - gain, left - 1, (*clocks[:agent], end, *clocks[agent + 1 :])))
    return None
