"""List scheduling, which most solvers start from."""

from collections.abc import Iterable, Sequence
from heapq import heapreplace

from fairsched_mosp.pool import Assignment, Member, Pool


def list_schedule(lengths: Sequence[int], order: Iterable[int], machines: int) -> Assignment:
    """Each job in turn goes to the machine that falls idle first."""
    assignment = [0] * len(lengths)
    idle = list(range(machines))  # time · machines + machine: one integer compares faster than a pair
    for job in order:
        first = idle[0]
        assignment[job] = first % machines
        heapreplace(idle, first + lengths[job] * machines)
    return assignment


def by_latest_start(lengths: Sequence[int], due: Sequence[int], machines: int) -> Assignment:
    """The job that can wait least goes first. Under one deadline, this is longest job first."""
    latest = [deadline - length for length, deadline in zip(lengths, due)]
    return list_schedule(lengths, sorted(range(len(latest)), key=latest.__getitem__), machines)


def from_the_back(lengths: Sequence[int], due: Sequence[int], machines: int) -> Assignment:
    """Backwards in time: the last deadline first, each job as late as it can run on any machine."""
    assignment = [0] * len(lengths)
    free_until = [(-due[-1], machine) for machine in range(machines)]
    for job in sorted(range(len(lengths)), key=due.__getitem__, reverse=True):
        end, assignment[job] = free_until[0]
        heapreplace(free_until, (max(end, -due[job]) + lengths[job], assignment[job]))
    return assignment


def local_schedule(pool: Pool, member: Member) -> Assignment:
    """Longest job first on a member's own machines, for its jobs alone."""
    lengths = pool.lengths[member.jobs.start : member.jobs.stop]
    machines = member.machines[: len(lengths)]
    return [machines[i] for i in list_schedule(lengths, range(len(lengths)), len(machines))]


def without_idling(pool: Pool, order: Iterable[int], machine_of: Sequence[int]) -> Assignment:
    """Takes a schedule, as its jobs in the order in which they run, and moves each to the first machine to fall idle.

    No job starts later than it did. Jobs that are not in `order` run last, longest first.
    """
    loads: dict[int, int] = {}
    starts: dict[int, int] = {}
    for job in order:
        starts[job] = loads.get(machine_of[job], 0)
        loads[machine_of[job]] = starts[job] + pool.lengths[job]
    others = sorted((job for job in range(len(pool.lengths)) if job not in starts), key=lambda job: -pool.lengths[job])
    return list_schedule(pool.lengths, sorted(starts, key=starts.__getitem__) + others, pool.machines)
