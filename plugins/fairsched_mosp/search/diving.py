"""Turns the configuration LP's fractions into a schedule: fix the largest of them, and solve the LP again."""

from heapq import heappop, heappush
from itertools import count

import numpy as np

from fairsched_engines.kernels import alarm
from fairsched_mosp import tuning
from fairsched_mosp.scaled import Assignment
from fairsched_mosp.search.bin_completion import complete_bins, complete_urgent_first
from fairsched_mosp.search.packing import Packing, Refuted, Verdict
from fairsched_mosp.search.pair_branching import branch_on_pairs, suits_pairs
from fairsched_mosp.search.relaxation import Cover, Relaxation
from fairsched_mosp.state import MospState
from fairsched_registry.numbers import simplest

Fixed = tuple[tuple[int, np.ndarray], ...]
"""How many machines get each configuration."""


def decide(state: MospState, max_steps: int, packing: Packing) -> Verdict:
    """The LP refutes; else a dive finds a schedule; else branching on pairs, or bin completion, decides."""
    relaxation = Relaxation(packing, max_steps // tuning.STEPS_PER_RESOLUTION)
    if not relaxation.kinds:
        return complete_urgent_first(state, max_steps, packing)
    rounded = relaxation.step > 1
    verdict = complete_urgent_first(state, max_steps // tuning.PROBE_DIVISOR, packing) if rounded else None
    if verdict is not None:
        return verdict
    has_few_each = len(packing.jobs) <= tuning.PAIRED_JOBS_PER_MACHINE * packing.machines
    is_paired = suits_pairs(packing) and (has_few_each or not rounded)
    dive_steps = max_steps // tuning.PAIRED_DIVE_DIVISOR if is_paired and not rounded else max_steps
    with state.alarm() as stop:
        root = relaxation.cover(relaxation.demand, packing.machines, tuning.ROOT_FACTOR * max_steps, stop)
        if root.refuted:
            return _refutation(state, packing, relaxation, root)
        dived = _dive(state, packing, relaxation, root, relaxation.steps + dive_steps, stop)
    if dived and not rounded:
        return dived
    if is_paired:
        verdict = branch_on_pairs(state, state.alarm, tuning.PAIR_FACTOR * max_steps, packing)
    if verdict is None:
        verdict = complete_bins(state.alarm, max_steps // 2, packing, _by_job(relaxation, root, packing), root.capacity)
    return dived if verdict is None else verdict


def refute_by_lp(state: MospState, max_steps: int, packing: Packing) -> Verdict:
    """The LP alone, for the sake of its certificate."""
    relaxation = Relaxation(packing, packing.due[-1])
    with alarm(state.context.time_left() / 2) as stop:
        root = relaxation.cover(relaxation.demand, packing.machines, max_steps, stop)
    return _refutation(state, packing, relaxation, root) if root.refuted else None


def _refutation(state: MospState, packing: Packing, relaxation: Relaxation, cover: Cover) -> Refuted:
    weights = zip(packing.jobs, _by_job(relaxation, cover, packing))
    named = {state.scaled.names[job]: weight for job, weight in weights if weight}
    return Refuted({"kind": "weights", "step": simplest(relaxation.step * state.scaled.tick), "weights": named})


def _by_job(relaxation: Relaxation, cover: Cover, packing: Packing) -> list[int]:
    weights = [0] * len(packing.jobs)
    for jobs, weight in zip(relaxation.kinds, cover.weights.tolist()):
        for job in jobs:
            weights[job] = weight
    return weights


def _dive(
    state: MospState, packing: Packing, relaxation: Relaxation, root: Cover, max_steps: int, stop: np.ndarray
) -> Assignment | None:
    """Limited discrepancy search: deepest first, among the paths that depart least from the LP's first choices."""
    if sum(map(len, relaxation.kinds)) < len(packing.jobs):
        return None
    coarse = packing._replace(
        processing=[p // relaxation.step for p in packing.processing], due=[d // relaxation.step for d in packing.due]
    )
    serial = count()
    paths: list[tuple[int, int, Fixed]] = [(0, 0, ())]
    while paths and relaxation.steps < max_steps and not stop[0]:
        discrepancy, _, fixed = heappop(paths)
        demand = relaxation.demand - sum(times * counts for times, counts in fixed)
        machines = packing.machines - sum(times for times, _ in fixed)
        left = sorted(job for jobs, copies in zip(relaxation.kinds, demand.tolist()) for job in jobs[:copies])
        relaxation.steps += tuning.NODE_STEPS + tuning.NODE_STEPS_PER_JOB * len(left)
        verdict = complete_bins(state.alarm, tuning.NODE_STEPS, coarse.only(left, machines)) if left else []
        if isinstance(verdict, list):
            return _assemble(relaxation, fixed, machines, dict(zip(left, verdict)))
        if verdict is None:
            cover = relaxation.cover(demand, machines, max_steps, stop) if fixed else root
            for rank, more in enumerate(_branches(cover, demand)):
                heappush(paths, (discrepancy + rank, -next(serial), fixed + more))
    return None


def _branches(cover: Cover, demand: np.ndarray) -> list[Fixed]:
    """First the integer parts of the cover, if it has any. Then one machine, of the largest fractions."""
    shares = sorted(cover.shares, key=lambda share: -share[0])
    integer = []
    for share, counts in shares:
        times = min(int(share + 1e-6), (demand[counts > 0] // counts[counts > 0]).min()) if counts.any() else 0
        if times:
            integer.append((int(times), counts))
            demand = demand - times * counts
    single: list[Fixed] = [((1, counts),) for _, counts in shares[len(integer) :] if counts.any()]
    return ([tuple(integer), *single] if integer else single)[: tuning.DIVE_BRANCHES]


def _assemble(relaxation: Relaxation, fixed: Fixed, machine: int, machine_of: dict[int, int]) -> Assignment:
    waiting = [list(jobs) for jobs in relaxation.kinds]
    for times, counts in fixed:
        kinds = np.repeat(np.arange(len(counts)), counts).tolist()
        for _ in range(times):
            machine_of.update((waiting[kind].pop(), machine) for kind in kinds)
            machine += 1
    return [machine_of[job] for job in range(len(machine_of))]
