"""When each job can end, if every client keeps its cap; and why.

A job's deadline is what its client's cap leaves after the earliest ends of its other jobs. If some jobs are all due
before they and one more can be done, that one ends after them, which brings its client's other deadlines forward.
"""

from collections.abc import Sequence
from typing import NamedTuple

from fairsched_repetitive.ledger import Ledger

AFTER, BY, PAST, OVERLOAD = range(4)


class Fact(NamedTuple):
    kind: int
    """Deduced: the job ends AFTER the group, or the group is an OVERLOAD. Assumed: it ends BY the time, or PAST it."""
    job: int
    time: int
    group: Sequence[int]
    grounds: Sequence[int]
    """The earlier facts that it rests on, by position."""
    replaced: tuple[int, int]


class Windows:
    """Jobs are numbered through all days. The earliest and latest ends come with the fact that set them, or −1."""

    def __init__(self, ledger: Ledger, caps: Sequence[int]) -> None:
        jobs = [(day, client) for day, queue in enumerate(ledger.queues) for client in queue]
        self.day, self.client = [day for day, _ in jobs], [client for _, client in jobs]
        self.length = [ledger.lengths[day][client] for day, client in jobs]
        self.of_client: list[list[int]] = [[] for _ in caps]
        self.of_day: list[list[int]] = [[] for _ in ledger.queues]
        for job, (day, client) in enumerate(jobs):
            self.of_client[client].append(job)
            self.of_day[day].append(job)
        self.earliest = [(length, -1) for length in self.length]
        day_lengths = [sum(row) for row in ledger.lengths]
        self._latest = [(day_lengths[day], -1) for day in self.day]
        self.spare = [cap - own for cap, own in zip(caps, ledger.own)]
        self.end = self.length.copy()
        """Each job's end when its day last ran by deadline."""
        self.facts: list[Fact] = []
        self._stale = set(range(len(self.of_day)))

    def deadline(self, job: int) -> int:
        return min(self._latest[job][0], self.earliest[job][0] + self.spare[self.client[job]])

    def add(self, kind: int, job: int, time: int, group: Sequence[int] = ()) -> None:
        grounds = [fact for member in group for fact in self._grounds(member, time)]
        replaced = (self._latest if kind == BY else self.earliest)[job]
        if kind != OVERLOAD:
            self._set(kind, job, (time + (kind == PAST), len(self.facts)))
        self.facts.append(Fact(kind, job, time, group, grounds, replaced))

    def retract(self, count: int) -> None:
        """Keep only the first so many facts."""
        while len(self.facts) > count:
            fact = self.facts.pop()
            if fact.kind != OVERLOAD:
                self._set(fact.kind, fact.job, fact.replaced)

    def _set(self, kind: int, job: int, limit: tuple[int, int]) -> None:
        if kind == BY:
            self._latest[job] = limit
            self._stale.add(self.day[job])
        else:
            self.spare[self.client[job]] -= limit[0] - self.earliest[job][0]
            self.earliest[job] = limit
            self._stale.update(self.day[other] for other in self.of_client[self.client[job]] if other != job)

    def _grounds(self, job: int, time: int) -> list[int]:
        """The facts by which a job must end before this time, leaving out the newest where they are not needed."""
        margin = time - 1 - self.earliest[job][0] - self.spare[self.client[job]]
        if margin < 0:
            return [fact for fact in self._latest[job][1:] if fact >= 0]
        grounds = []
        for fact, other in sorted((-self.earliest[other][1], other) for other in self.of_client[self.client[job]]):
            wait = self.earliest[other][0] - self.length[other]
            if other != job and wait > margin:
                grounds.append(-fact)
            elif other != job:
                margin -= wait
        return grounds

    def deduce(self) -> bool:
        """Add all that follows. False if the last fact is an overload."""
        while self._stale:
            day = self._stale.pop()
            due = sorted((self.deadline(job), job) for job in self.of_day[day])
            clock = 0
            gaps: list[tuple[int, int, int]] = []  # the time to spare after a job, where no later job has less
            for place, (deadline, job) in enumerate(due):
                length = self.length[job]
                self.end[job] = clock = clock + length
                if clock > deadline:
                    self._stale.add(day)
                    self.add(OVERLOAD, job, clock, [member for _, member in due[: place + 1]])
                    return False
                for gap, done, size in reversed(gaps):
                    if gap < length:
                        if done + length > self.earliest[job][0]:
                            self.add(AFTER, job, done + length, [member for _, member in due[:size]])
                        break
                while gaps and gaps[-1][0] >= deadline - clock:
                    gaps.pop()
                gaps.append((deadline - clock, clock, place + 1))
        return True
