"""Aim straight at the bound: list the jobs by latest start, then mend the machines that run late.

A late machine shares its jobs anew with one that has room, by a subset-sum table kept as the bits of an integer. Where
machines hold several jobs each this nearly always meets the bound, so the answer is optimal and has its certificate.
O(n log n), and a fixed allowance for mending.
"""

from collections.abc import Sequence

from fairsched_mosp.greedy import pooled_local_schedules
from fairsched_mosp.lists import by_latest_start
from fairsched_mosp.pool import FEATURES, Assignment
from fairsched_mosp.search import Search
from fairsched_registry import Answer, Context, solver
from fairsched_registry._problems.mosp import MospInstance

_BITS_PER_STEP = 1_500  # shifting so many bits takes as long as handling one job
_PARTNERS = 12


@solver(
    name="mosp-latest-start",
    problem="mosp",
    kind="heuristic",
    features=FEATURES,
    cost=lambda p: 20_000 + 400 * p["n"] + 2_000 * p["N"],
    _inline=True,
)
def latest_start(instance: MospInstance, context: Context) -> Answer:
    """List scheduling aimed at the bound, mended by subset sums."""
    return quick_start(instance, context).answer()


def quick_start(instance: MospInstance, context: Context) -> Search:
    """A search with a good schedule and the quick bounds. The longer searches all begin here."""
    search = Search(instance, context)
    pool = search.pool
    if search.closed or (search.assignment is not None and context.best.bound is not None):
        search.sharpen()
        return search
    aim = search.floor
    _aim_at_floor(search)
    search.sharpen()
    if search.floor > aim and search.time_left():
        _aim_at_floor(search)
    if not search.closed:
        search.offer(pooled_local_schedules(pool))
    return search


def _aim_at_floor(search: Search) -> None:
    pool = search.pool
    due = pool.due(pool.deadlines(search.floor))
    assignment = by_latest_start(pool.lengths, due, pool.machines)
    search.offer(assignment)
    if search.time_left():
        search.offer(_mend(pool.lengths, due, pool.machines, assignment))


def _mend(lengths: Sequence[int], due: Sequence[int], machines: int, assignment: Assignment) -> Assignment:
    queues: list[list[int]] = [[] for _ in range(machines)]
    for job, machine in enumerate(assignment):
        queues[machine].append(job)
    lateness = [_lateness(lengths, due, queue) for queue in queues]
    loads = [sum(map(lengths.__getitem__, queue)) for queue in queues]
    allowance, job_cost = 3_000 + 2 * len(lengths), 1 + due[-1] // _BITS_PER_STEP
    while allowance > 0 and (late := max(lateness)) > 0:
        worst = lateness.index(late)
        allowance -= machines // 8
        for partner in sorted(range(machines), key=loads.__getitem__)[:_PARTNERS]:
            if partner == worst:
                continue
            jobs = sorted(queues[worst] + queues[partner])
            allowance -= len(jobs) * job_cost
            if allowance < 0:
                break
            if halves := _share(lengths, due, jobs, late - 1):
                for machine, half in zip((worst, partner), halves):
                    queues[machine], loads[machine] = half, sum(map(lengths.__getitem__, half))
                    lateness[machine] = _lateness(lengths, due, half)
                break
        else:
            break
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


def _share(
    lengths: Sequence[int], due: Sequence[int], jobs: Sequence[int], late: int
) -> tuple[list[int], list[int]] | None:
    """Splits jobs between two machines so that neither is more than `late` late, as evenly as can be."""
    rows, total = [1], 0  # bit t of a row: the first machine can be busy for t with the jobs so far
    for job in jobs:
        total += lengths[job]
        limit = due[job] + late
        row = (rows[-1] | rows[-1] << lengths[job]) & ((2 << limit) - 1)
        if total > limit:
            row = row >> (total - limit) << (total - limit)
        if not row:
            return None
        rows.append(row)
    load = (rows[-1] & ((2 << total // 2) - 1)).bit_length() - 1
    halves: tuple[list[int], list[int]] = ([], [])
    for job, row in zip(reversed(jobs), reversed(rows[:-1])):
        if row >> load & 1:
            halves[1].append(job)
        else:
            halves[0].append(job)
            load -= lengths[job]
    return halves[0][::-1], halves[1][::-1]
