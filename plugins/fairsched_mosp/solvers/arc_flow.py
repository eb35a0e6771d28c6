"""Arc flow, for few distinct processing times: a machine is a path through its jobs' completion times.

Each set of deadlines is one integer flow problem, which CP-SAT decides. Its size depends on how many different loads a
machine can have, and not on the number of jobs or machines, nor on how large the times are.
Valério de Carvalho, "Exact solution of bin-packing problems using column generation and branch-and-bound", Annals of
Operations Research 86, 1999.
"""

import math
from collections import defaultdict

from fairsched_engines import cp_sat
from fairsched_mosp import tuning
from fairsched_mosp.scaled import Assignment
from fairsched_mosp.search.packing import Packing, Refuted, Verdict
from fairsched_mosp.search.routing import few_processing_times, horizon, long_horizon, unless_too_late
from fairsched_mosp.search.targets import one_round
from fairsched_mosp.solvers.latest_start import quick_start
from fairsched_mosp.state import MospState
from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.mosp import MOSP, MospInstance, Parameters, Solution


def _arcs(parameters: Parameters) -> int:
    """An upper estimate: the kinds of job, times the loads that a machine can have."""
    end = 2 * horizon(parameters)
    jobs = min(parameters["n"], end * parameters["unit"] // parameters["p_min"], tuning.MAX_ARCS)
    loads = min(end, 2 ** min(parameters["n"], 64), math.comb(jobs + min(parameters["p_count"], 30), jobs))
    return parameters["job_kinds"] * loads


def _requires(parameters: Parameters) -> str | None:
    arcs = _arcs(parameters)
    jobs = parameters["n"]
    if arcs > tuning.MAX_ARCS:
        return f"its graph could have more than {tuning.MAX_ARCS:,} arcs"
    # The model counts jobs, and holds no processing times: the flows at one time, and those of one kind.
    return cp_sat.refusal(max(2 * jobs, arcs // max(1, parameters["job_kinds"]) * min(jobs, parameters["m"])))


@solver(
    name="mosp-arc-flow",
    problem=MOSP,
    kind="exact",
    features=("alpha", "local_makespan"),
    requires=_requires,
    cost=lambda p: 2e7 + 1_500 * _arcs(p) + 2_000 * p["n"],
    # The configuration LP also gives a certificate, so this goes first only where that has to round.
    when=lambda p: None if few_processing_times(p) and long_horizon(p) else "last",
    reference="Valério de Carvalho (1999)",
)
@unless_too_late
def arc_flow(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """An integer flow through a machine's possible loads; for few distinct processing times."""
    state = quick_start(instance, context)
    state.report()
    while state.time_left() > tuning.MIN_FLOW_SECONDS:
        one_round(state, decide_by_flow, tuning.MAX_STEPS)
    return state.answer()


def decide_by_flow(state: MospState, max_steps: int, packing: Packing) -> Verdict:
    """Only the time limits it: CP-SAT counts no steps."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    leaving: dict[int, list[tuple[int, cp_model.IntVar]]] = {0: []}
    entering = defaultdict(list)
    for kind, jobs in enumerate(packing.kinds()):
        processing_time = packing.processing[jobs[0]]
        latest = packing.due[jobs[0]] - processing_time
        starts = fresh = {time for time in leaving if time <= latest}
        for _ in range(len(jobs) - 1):
            fresh = {time + processing_time for time in fresh if time + processing_time <= latest} - starts
            if not fresh:
                break
            starts |= fresh
        flows = [model.new_int_var(0, min(len(jobs), packing.machines), "") for _ in starts]
        for start, flow in zip(sorted(starts), flows):
            leaving.setdefault(start, []).append((kind, flow))
            leaving.setdefault(start + processing_time, [])
            entering[start + processing_time].append(flow)
        model.add(sum(flows) >= len(jobs))
    for time, arcs in leaving.items():
        if arcs:
            model.add(sum(flow for _, flow in arcs) <= (sum(entering[time]) if time else packing.machines))
    outcome = cp_sat.run(model, state.context, seconds=state.time_left(), linearization_level=2)
    if outcome.values is None:
        return Refuted() if outcome.closed else None
    value = outcome.values.value
    uses = {time: [kind for kind, flow in arcs for _ in range(value(flow))] for time, arcs in leaving.items()}
    return _paths(packing, uses)


def _paths(packing: Packing, uses: dict[int, list[int]]) -> Assignment:
    """Walks the flow, one machine at a time. An arc whose kind has no job left is idle time."""
    kinds = packing.kinds()
    waiting = list(map(list, kinds))
    assignment = [0] * len(packing.jobs)
    for machine in range(len(uses[0])):
        time = 0
        while uses[time]:
            kind = uses[time].pop()
            time += packing.processing[kinds[kind][0]]
            if waiting[kind]:
                assignment[waiting[kind].pop()] = machine
    return assignment
