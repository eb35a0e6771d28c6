"""Mends late machines in plain Python: two machines share their jobs anew, by a subset-sum table kept as bits."""

from collections.abc import Sequence
from random import Random

from fairsched_mosp.pool import Assignment

_ALLOWANCE = 6_000  # jobs handled, beside two for each job of the instance
_BITS_PER_JOB = 1_500  # shifting so many bits takes as long as handling one job
_PARTNERS = 6


def mend(lengths: Sequence[int], due: Sequence[int], machines: int, assignment: Assignment, seed: int) -> Assignment:
    """The latest machine evens out with an idle one. Where none helps, pairs are reshuffled, and none gets later."""
    queues: list[list[int]] = [[] for _ in range(machines)]
    for job, machine in enumerate(assignment):
        queues[machine].append(job)
    lateness = [_lateness(lengths, due, queue) for queue in queues]
    loads = [sum(map(lengths.__getitem__, queue)) for queue in queues]
    allowance, job_cost = _ALLOWANCE + 2 * len(lengths), 1 + due[-1] // _BITS_PER_JOB
    rng: Random | None = None

    def share(a: int, b: int, late: int, chance: Random | None = None) -> bool:
        nonlocal allowance
        jobs = sorted(queues[a] + queues[b])
        allowance -= 2 + len(jobs) * job_cost
        halves = _split(lengths, due, jobs, late, chance) if allowance > 0 and a != b else ()
        for machine, half in zip((a, b), halves):
            queues[machine], loads[machine] = half, sum(map(lengths.__getitem__, half))
            lateness[machine] = _lateness(lengths, due, half)
        return bool(halves)

    while allowance > 0 and (late := max(lateness)) > 0:
        worst = lateness.index(late)
        allowance -= machines // 8
        partners = sorted(range(machines), key=loads.__getitem__)[:_PARTNERS]
        if not any(share(worst, partner, late - 1) for partner in partners if lateness[partner] < late):
            rng = rng or Random(seed)
            for a in (worst, partners[0], rng.choice(partners)):
                b = rng.randrange(machines)
                share(a, b, max(0, lateness[a], lateness[b]), rng)
    mended = assignment.copy()
    for machine, queue in enumerate(queues):
        for job in queue:
            mended[job] = machine
    return mended


def _lateness(lengths: Sequence[int], due: Sequence[int], queue: Sequence[int]) -> int:
    now, lateness = 0, -due[-1]
    for job in queue:
        now += lengths[job]
        if now - due[job] > lateness:
            lateness = now - due[job]
    return lateness


def _split(
    lengths: Sequence[int], due: Sequence[int], jobs: Sequence[int], late: int, chance: Random | None
) -> Sequence[list[int]]:
    """Two queues, neither more than `late` late, or none. As even as can be, or by `chance` as uneven."""
    rows, total = [1], 0  # bit t of a row: the first machine can be busy for t with the jobs so far
    for job in jobs:
        total += lengths[job]
        limit = max(0, due[job] + late)
        row = (rows[-1] | rows[-1] << lengths[job]) & ((2 << limit) - 1)
        if total > limit:
            row = row >> (total - limit) << (total - limit)
        if not row:
            return ()
        rows.append(row)
    load = (rows[-1] if chance else rows[-1] & ((2 << total // 2) - 1)).bit_length() - 1
    first: list[int] = []
    second: list[int] = []
    for job, row in zip(reversed(jobs), reversed(rows[:-1])):
        rest = load - lengths[job]
        if not row >> load & 1 or (chance and rest >= 0 and row >> rest & 1 and chance.getrandbits(1)):
            first.append(job)
            load = rest
        else:
            second.append(job)
    return first[::-1], second[::-1]
