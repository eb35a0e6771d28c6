"""Provers: certificates that no schedule beats an incumbent, or that none is valid.

The tree is bin completion (Korf, "A new algorithm for optimal bin packing", AAAI 2002), exponential in n. The weights
are the duals of the configuration LP, which usually suffice where the tree is too large. Where they do not, branching
on pairs closes each of its cases by such weights.
"""

import time
from collections.abc import Iterator

from attrs import evolve

from fairsched_mosp import tuning
from fairsched_mosp.search.packing import Packing, packing_for, with_easy_jobs
from fairsched_mosp.search.targets import try_deadlines
from fairsched_mosp.search.tree_writer import Packed, TreeWriter
from fairsched_mosp.state import MospState
from fairsched_registry import Answer, Best, Context, solver
from fairsched_registry.problems.mosp import MOSP, MospInstance, Solution
from fairsched_registry.proofs import pack_steps


@solver(
    name="mosp-tree-prover",
    problem=MOSP,
    role="prover",
    kind="exact",
    features=("alpha", "local_makespan"),
    cost=lambda p: 1e5 + 1_000 * p["n"] + 300 * 1.5 ** min(p["n"], 200),
    inline=lambda p: p["n"] <= tuning.TREE_JOBS,
)
def tree_prover(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """The quick bounds, or else a bin completion search that the verifier replays."""
    state, deadlines = _to_beat(instance, context)
    if state.closed:
        return state.answer()
    packing = packing_for(state.scaled, deadlines)
    stop_at = time.monotonic() + tuning.PROOF_SEARCH_PART * context.time_left()
    for part, max_steps in _urgent_first(packing, context.max_bytes):
        part = part.only(sorted(range(len(part.jobs)), key=lambda i: (-part.processing[i], part.due[i])))
        writer = TreeWriter(part.processing, part.due)
        try:
            steps = writer.refute(part.machines, max_steps, stop_at)
        except Packed as packed:
            if len(part.jobs) == len(packing.jobs):
                machine_of = {job: machine for machine, held in enumerate(packed.args[0]) for job in held}
                assignment = [machine_of[job] for job in range(len(part.jobs))]
                state.offer(with_easy_jobs(state.scaled, deadlines, part, assignment))
            continue
        if steps is not None:
            names = [state.scaled.names[job] for job in part.jobs]
            state.rule_out(deadlines, {"kind": "tree", "jobs": names, "steps": pack_steps(steps)})
            break
    return state.answer()


@solver(
    name="mosp-weights-prover",
    problem=MOSP,
    role="prover",
    kind="exact",
    features=("alpha", "local_makespan"),
    cost=lambda p: 1e7 + 1_000 * p["n"],
)
def weights_prover(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """The duals of the configuration LP."""
    state, deadlines = _to_beat(instance, context)
    if not state.closed:
        from fairsched_mosp.search.diving import refute_by_lp

        try_deadlines(state, refute_by_lp, tuning.PROOF_LP_STEPS, deadlines)
    return state.answer()


@solver(
    name="mosp-pairs-prover",
    problem=MOSP,
    role="prover",
    kind="exact",
    features=("alpha", "local_makespan"),
    cost=lambda p: 1e8 + 1_000 * p["n"],
    when=lambda p: "last" if p["n"] > tuning.PAIRED_JOBS_PER_MACHINE * p["m"] else None,
)
def pairs_prover(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """A branch and price that the verifier replays, for jobs that have one deadline."""
    state, deadlines = _to_beat(instance, context)
    if not state.closed:
        from fairsched_mosp.search.pair_branching import refute_by_pairs

        try_deadlines(state, refute_by_pairs, tuning.MAX_STEPS, deadlines)
    return state.answer()


def _to_beat(instance: MospInstance, context: Context[Solution]) -> tuple[MospState, list[int]]:
    """A state that takes no bound on trust, and the deadlines of any better schedule."""
    state = MospState(instance, evolve(context, best=Best(solution=context.best.solution)))
    state.apply_quick_bounds()
    return state, state.scaled.deadlines(state.value, strict=True)


def _urgent_first(packing: Packing, max_steps: int) -> Iterator[tuple[Packing, int]]:
    """The most urgent jobs alone, with few steps, are often refuted much sooner than all of them."""
    ends = [i for i in range(packing.machines + 1, len(packing.due)) if packing.due[i] != packing.due[i - 1]]
    for end in ends[: tuning.MAX_DEADLINES]:
        if (urgent := packing.only(range(end)).without_easy_jobs()).jobs:
            yield urgent, tuning.PROOF_PROBE_STEPS
    yield packing, max_steps
