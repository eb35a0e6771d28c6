"""List scheduling, which most solvers start from."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from heapq import heapify, heapreplace
from itertools import compress, count
from operator import eq

from fairsched_mosp.scaled import Assignment, Member, ScaledInstance, loads_of


def list_schedule(processing: Sequence[int], order: Iterable[int], machines: int) -> Assignment:
    """Each job in turn goes to the machine that falls idle first."""
    assignment = [0] * len(processing)
    idle = list(range(machines))  # time · machines + machine: one integer compares faster than a pair
    for job in order:
        first = idle[0]
        assignment[job] = first % machines
        heapreplace(idle, first + processing[job] * machines)
    return assignment


def by_latest_start(processing: Sequence[int], due: Sequence[int], machines: int) -> Assignment:
    """The job that can wait least goes first. Under one deadline, this is longest job first."""
    latest = [deadline - processing_time for processing_time, deadline in zip(processing, due)]
    return list_schedule(processing, sorted(range(len(latest)), key=latest.__getitem__), machines)


def first_fit(processing: Sequence[int], due: Sequence[int], machines: int) -> Assignment:
    """The jobs with the last deadline by first fit, longest first, after the others by latest start. O(n log n).

    Those that fit nowhere go to the machines that fall idle first. `due` never falls.
    """
    urgent = bisect_left(due, due[-1])
    assignment = by_latest_start(processing[:urgent], due[:urgent], machines) + [0] * (len(due) - urgent)
    loads = loads_of(processing[:urgent], assignment)
    jobs = sorted(range(urgent, len(due)), key=processing.__getitem__)
    times = [processing[job] for job in jobs]
    waiting = list(range(len(jobs) + 1))  # leads from i to the last of the first i jobs that waits, counted from 1
    idle = []
    for machine in sorted(range(machines), key=loads.__getitem__):
        room = due[-1] - loads[machine]
        last = len(jobs)
        while True:
            if times[last - 1] > room:
                last = bisect_right(times, room, 0, last)
            while waiting[last] != last:
                waiting[last] = last = waiting[waiting[last]]
            if not last:
                break
            waiting[last] = last - 1
            assignment[jobs[last - 1]] = machine
            room -= times[last - 1]
        idle.append((-room, machine))
    heapify(idle)
    for job in reversed(list(compress(jobs, map(eq, waiting[1:], count(1))))):
        lateness, assignment[job] = idle[0]
        heapreplace(idle, (lateness + processing[job], assignment[job]))
    return assignment


def local_schedule(scaled: ScaledInstance, member: Member) -> Assignment:
    """Longest job first on a member's own machines, for its jobs alone."""
    processing = scaled.processing_of(member)
    machines = member.machines[: len(processing)]
    return [machines[i] for i in list_schedule(processing, range(len(processing)), len(machines))]


def without_idling(scaled: ScaledInstance, order: Iterable[int], machine_of: Sequence[int]) -> Assignment:
    """Takes a schedule, as its jobs in the order in which they run, and moves each to the first machine to fall idle.

    No job starts later than it did. Jobs that are not in `order` run last, longest first.
    """
    loads: dict[int, int] = {}
    starts: dict[int, int] = {}
    for job in order:
        starts[job] = loads.get(machine_of[job], 0)
        loads[machine_of[job]] = starts[job] + scaled.processing[job]
    others = sorted(
        (job for job in range(len(scaled.processing)) if job not in starts), key=lambda job: -scaled.processing[job]
    )
    return list_schedule(scaled.processing, sorted(starts, key=starts.__getitem__) + others, scaled.machines)


def pooled_local_schedules(scaled: ScaledInstance) -> Assignment:
    """The local schedules, without idling. Members that have none come last, so the others' jobs are the first."""
    alone = [machine for member in scaled.members if member.machines for machine in local_schedule(scaled, member)]
    return without_idling(scaled, range(len(alone)), alone)
