"""The `tree` certificate: a bin completion search, replayed. It shows that the listed jobs cannot meet their deadlines.

A case is a set of jobs, the machines left for them, and what is settled about the first of those machines. Of all ways
to pack a case, take the one whose first machine is lexicographically greatest in the listed order of the jobs.

Lemma 6 (first job). That machine holds the first job, since machines are alike.

Lemma 7 (exchange). It never lacks a job j that it could take on time in exchange for some later jobs that together are
no longer than j and due no sooner. Those would be on time in j's place.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fairsched_registry import Rejected
from fairsched_registry.numbers import Rational
from fairsched_registry.problems.mosp import MospInstance
from fairsched_registry.proofs import replay_tree
from fairsched_verifiers.mosp.facts import facts, jobs_with_deadlines

SPLIT, OVERLOAD, EXCHANGE, REPEAT = range(4)


class Case(NamedTuple):
    machines: int
    jobs: int  # a set, as bits
    held: int  # by the first machine
    undecided: int  # those that it may still take


class Replay:
    def __init__(self, processing: Sequence[Rational], due: Sequence[Rational]) -> None:
        self.processing, self.due = processing, due
        self.opened: set[tuple[int, int]] = set()

    def apply(self, case: Case, step: tuple[int, ...]) -> list[Case]:
        match step:
            case (kind,) if kind == SPLIT:
                return self.split(case)
            case (kind, job) if kind == OVERLOAD and self.is_overloaded(case, job):
                return []
            case (kind, job, *given_up) if kind == EXCHANGE and self.can_exchange(case, job, given_up):
                return []
            case (kind,) if kind == REPEAT and not case.held and case[:2] in self.opened:
                return []  # a case with as many machines is not among its ancestors, so that one is closed
        raise Rejected(f"the step {list(step[:9])} does not close its case")

    def split(self, case: Case) -> list[Case]:
        machines, jobs, held, undecided = case
        if not jobs:
            raise Rejected("it packs every job on time")
        if not undecided:
            return [Case(machines - 1, jobs & ~held, 0, jobs & ~held)]
        if not held:
            self.opened.add(case[:2])
        first = undecided & -undecided
        without = [Case(machines, jobs, held, undecided ^ first)] if held else []
        if not machines or not self.is_on_time(held | first):
            return without
        fitting = sum(1 << job for job in members(undecided ^ first) if self.is_on_time(held | first | 1 << job))
        return [Case(machines, jobs, held | first, fitting), *without]

    def is_on_time(self, jobs: int) -> bool:
        """In order of deadline (Lemma 5)."""
        load: Rational = 0
        for job in sorted(members(jobs), key=self.due.__getitem__):
            load += self.processing[job]
            if load > self.due[job]:
                return False
        return True

    def is_overloaded(self, case: Case, due_job: int) -> bool:
        """At that job's deadline, by Lemma 3, counting for the first machine no more than it can still hold."""
        if not 0 <= due_job < len(self.due):
            return False
        time = self.due[due_job]

        def parts(jobs: int) -> Rational:
            return sum(max(0, self.processing[job] - max(0, self.due[job] - time)) for job in members(jobs))

        room = min(time, parts(case.held | case.undecided)) + (case.machines - 1) * time
        return case.machines > 0 and time >= 0 and parts(case.jobs) > room

    def can_exchange(self, case: Case, job: int, given_up: Sequence[int]) -> bool:
        others = sum({1 << other for other in given_up if job < other < len(self.due)})
        is_left_out = job in members(case.jobs & ~case.held & ~case.undecided)
        if not is_left_out or others & ~case.held or others.bit_count() < len(given_up):
            return False
        if sum(self.processing[other] for other in given_up) > self.processing[job]:
            return False
        no_sooner = all(self.due[other] >= self.due[job] for other in given_up)
        return no_sooner and self.is_on_time((case.held | case.undecided) & ~others | 1 << job)


def members(jobs: int) -> Iterator[int]:
    while jobs:
        yield (jobs & -jobs).bit_length() - 1
        jobs &= jobs - 1


def check_tree(instance: MospInstance, deadlines: Mapping[str, Rational], names: object, steps: object) -> None:
    jobs = jobs_with_deadlines(instance, deadlines, names)
    replay = Replay([job.processing for job in jobs], [deadlines[job.organization] for job in jobs])
    everything = 2 ** len(jobs) - 1
    replay_tree(steps, Case(facts(instance).machines, everything, 0, everything), replay.apply)
