"""The certificate that too many jobs must be left out, by prices on the work that is done by some times.

By deadline, each job runs, and with it all that it waits for; or it is left out, with all that wait for it. A label
holds the jobs so decided, how many are out, and the work of the others, which is all done by the present deadline.
"""

from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from fairsched_registry import JsonMapping, Proven, Rejected
from fairsched_registry.fields import brief
from fairsched_registry.numbers import Rational
from fairsched_registry.problems.utility import UtilityInstance
from fairsched_verifiers import shapes
from fairsched_verifiers.utility.curves import deadlines
from fairsched_verifiers.utility.least import arcs_in_order, read_level

MOST_BYTES = 600_000_000
Label = tuple[int, int, Rational, Rational]
"""The jobs still open, as bits; how many are out; the work; the least that the open jobs pay."""


def check_deadline_prices(instance: UtilityInstance, certificate: object) -> Proven:
    """Lemma: work pays `prices[i]` if it is done by `times[i]`, and a job pays `penalty` if it is left out.

    So for the times still to come, a schedule pays at most each price times its time, and max_late penalties.
    """
    data = shapes.record(certificate, "the certificate", ("kind", "times", "prices", "penalty", "parents"), ("level",))
    level = read_level(instance, data)
    jobs = _Jobs(instance, data, deadlines(instance, level))
    everything = (1 << len(jobs.limits)) - 1
    labels: list[Label] = [(everything, 0, 0, jobs.least_paid(everything))]
    for job in sorted(range(len(jobs.limits)), key=jobs.limits.__getitem__):
        period = bisect_left(jobs.times, jobs.limits[job])
        most = sum(price * time for price, time in zip(jobs.prices[period:], jobs.times[period:]))
        children = [child for label in labels for child in jobs.children(label, job)]
        if len(children) * (len(jobs.limits) // 4 + 300) > MOST_BYTES:
            raise Rejected(f"its labels take more than {MOST_BYTES:,} bytes, which is the limit")
        labels = []
        for label in sorted(children):
            undecided, out, work, rest = label
            spare = instance.max_late - out
            is_dominated = bool(labels) and labels[-1][0] == undecided and labels[-1][2] <= work
            if spare >= 0 and not is_dominated and jobs.rates[period] * work + rest <= most + jobs.penalty * spare:
                labels.append(label)
    if labels:
        raise Rejected("enough jobs may run")
    return "infeasible" if level is None else level


class _Jobs:
    def __init__(self, instance: UtilityInstance, data: JsonMapping, limits: list[Rational]) -> None:
        self.times = shapes.rationals(data["times"], "the certificate's times", least=0)
        if any(early >= late for early, late in pairwise(self.times)):
            raise Rejected("the certificate's times must rise")
        self.prices = shapes.rationals(data["prices"], "the certificate's prices", len(self.times), least=0)
        self.penalty = shapes.rational(data["penalty"], "the certificate's penalty", 0)
        self.rates = [sum(self.prices[period:]) for period in range(len(self.prices) + 1)]
        place = {job.name: index for index, job in enumerate(instance.jobs)}
        self.parents = {}
        for name, parent in shapes.record(data["parents"], "the certificate's parents", (), place).items():
            if parent not in instance.jobs[place[name]].after:
                raise Rejected(f"{brief(name)} does not wait for {brief(parent)}")
            self.parents[place[name]] = place[parent]
        self.processing = [job.processing for job in instance.jobs]
        ends = [job.release + job.processing for job in instance.jobs]
        self.awaited, self.waiting = ([1 << job for job in place.values()] for _ in range(2))
        self.linked = self.awaited.copy()  # the jobs that precedence connects each to
        for earlier, later in (arcs := arcs_in_order(instance)):
            ends[later] = max(ends[later], ends[earlier] + self.processing[later])
            self.awaited[later] |= self.awaited[earlier]
            if not self.linked[earlier] >> later & 1:
                for job in _members(joined := self.linked[earlier] | self.linked[later]):
                    self.linked[job] = joined
        for earlier, later in reversed(arcs):
            self.waiting[earlier] |= self.waiting[later]
        self.limits = [limit if end <= limit else -1 for end, limit in zip(ends, limits)]
        self.depths = [awaited.bit_count() for awaited in self.awaited]
        self.least_paid = lru_cache(2**16)(self._least_paid)

    def children(self, label: Label, job: int) -> Iterator[Label]:
        undecided, out, work, rest = label
        if not undecided >> job & 1:
            yield label
            return
        linked, running, leaving = (sets[job] & undecided for sets in (self.linked, self.awaited, self.waiting))
        rest -= self.least_paid(linked)
        yield undecided ^ leaving, out + leaving.bit_count(), work, rest + self.least_paid(linked ^ leaving)
        if (work := work + sum(self.processing[each] for each in _members(running))) <= self.limits[job]:
            yield undecided ^ running, out, work, rest + self.least_paid(linked ^ running)

    def _least_paid(self, jobs: int) -> Rational:
        """Each runs in a period up to that of its deadline, and no earlier than its parent's; or it is left out."""
        periods = range(len(self.rates) + 1)  # being left out comes last
        paid: dict[int, list[Rational]] = {job: [0] * len(periods) for job in _members(jobs)}  # by its children
        total: Rational = 0
        for job in sorted(paid, key=self.depths.__getitem__, reverse=True):
            latest = bisect_left(self.times, self.limits[job]) if self.limits[job] >= 0 else -1
            least = self.penalty + paid[job][-1]
            for period in reversed(periods):
                if period <= latest:
                    least = min(least, self.processing[job] * self.rates[period] + paid[job][period])
                if self.parents.get(job) in paid:
                    paid[self.parents[job]][period] += least
            total += 0 if self.parents.get(job) in paid else least
        return total


def _members(jobs: int) -> Iterator[int]:
    while jobs:
        yield (jobs & -jobs).bit_length() - 1
        jobs &= jobs - 1
