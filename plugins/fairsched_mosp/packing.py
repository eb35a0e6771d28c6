"""One yes-or-no question: can these jobs meet these deadlines on so many machines?"""

from collections.abc import Sequence
from enum import Enum
from heapq import heapify, heapreplace
from typing import NamedTuple

from fairsched_mosp.bounds import Reason
from fairsched_mosp.pool import Assignment, Pool


class Packing(NamedTuple):
    jobs: list[int]
    """Positions in the pool, by rising deadline and then longest first. The other lists run beside this one."""
    lengths: list[int]
    due: list[int]
    machines: int

    def only(self, kept: Sequence[int], machines: int | None = None) -> "Packing":
        """The question for some of the jobs, given by rising position in this packing."""
        jobs, lengths, due = ([column[i] for i in kept] for column in self[:3])
        return Packing(jobs, lengths, due, self.machines if machines is None else machines)

    def without_easy_jobs(self) -> "Packing":
        """A job is easy if it is on time even when it runs last, on the machine that falls idle first."""
        room = [self.machines * (d - p + 1) + p for p, d in zip(self.lengths, self.due)]
        work, hard = sum(self.lengths), sorted(range(len(room)), key=room.__getitem__)
        while hard and work < room[hard[-1]]:
            work -= self.lengths[hard.pop()]
        return self.only(sorted(hard))

    def kinds(self) -> list[range]:
        """Runs of jobs that are alike in length and deadline."""
        keys = list(zip(self.lengths, self.due))
        starts = [i for i in range(len(keys)) if not i or keys[i] != keys[i - 1]]
        return list(map(range, starts, [*starts[1:], len(keys)]))


class Refuted(NamedTuple):
    reason: Reason | None = None
    """None if only a search showed it."""


class Undecided(Enum):
    YET = 0


Verdict = Assignment | Refuted | Undecided
"""An assignment runs beside the packing's jobs."""


def packing_for(pool: Pool, deadlines: Sequence[int]) -> Packing:
    due, longest_first = (
        pool.due(deadlines),
        sorted(range(len(pool.lengths)), key=pool.lengths.__getitem__, reverse=True),
    )
    jobs = sorted(longest_first, key=due.__getitem__)
    return Packing(jobs, [pool.lengths[job] for job in jobs], due, pool.machines).without_easy_jobs()


def with_easy_jobs(pool: Pool, deadlines: Sequence[int], packing: Packing, assignment: Assignment) -> Assignment:
    """The pool's assignment: the easy jobs go back in the reverse of the order in which they were set aside."""
    whole, loads = [-1] * len(pool.lengths), [0] * pool.machines
    for job, length, machine in zip(packing.jobs, packing.lengths, assignment):
        whole[job] = machine
        loads[machine] += length
    idle = [(load, machine) for machine, load in enumerate(loads)]
    heapify(idle)
    due, lengths = pool.due(deadlines), pool.lengths
    easy = [job for job, machine in enumerate(whole) if machine < 0]
    for job in sorted(easy, key=lambda job: pool.machines * (due[job] - lengths[job]) + lengths[job]):
        now, whole[job] = idle[0]
        heapreplace(idle, (now + lengths[job], whole[job]))
    return whole
