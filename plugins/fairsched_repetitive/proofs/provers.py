"""Provers: each refutes that a schedule beats the incumbent, or that one meets the thresholds. Exponential at worst."""

from collections.abc import Iterable, Sequence

from attrs import evolve

from fairsched_registry import Answer, Best, Context, JsonObject, solver
from fairsched_registry.problems.repetitive import REPETITIVE, RepetitiveInstance, Solution
from fairsched_registry.proofs import pack_steps
from fairsched_repetitive import tuning
from fairsched_repetitive.scaled import FEATURES
from fairsched_repetitive.search.estimates import (
    cases_refusal,
    diagram_cost,
    diagram_refusal,
    plain_tree_cost,
    plain_tree_refusal,
    tree_cost,
    tree_refusal,
)
from fairsched_repetitive.search.lawler import construct
from fairsched_repetitive.search.refutation import CaseAnalysis
from fairsched_repetitive.state import State

_MOST_STEPS = 3_000_000  # about 400 MB while they are collected
_MOST_SPLITS = 20_000
_MOST_WRAPPING_BYTES = 1000  # of a certificate, around its steps


@solver(
    problem=REPETITIVE,
    name="repetitive-plain-tree-proof",
    role="prover",
    kind="exact",
    features=FEATURES,
    requires=plain_tree_refusal,
    cost=plain_tree_cost,
    when="with-heuristics",
    inline=True,
)
def plain_tree_proof(instance: RepetitiveInstance, context: Context[Solution]) -> Answer[Solution] | None:
    """Writes a small tree over pairs in plain Python, sooner than a compiler loads."""
    return _prove(instance, context, compiled=False)


@solver(
    problem=REPETITIVE,
    name="repetitive-tree-proof",
    role="prover",
    kind="exact",
    features=FEATURES,
    requires=tree_refusal,
    cost=tree_cost,
    when="after-heuristics",
    warm_up=[("repetitive", {"n": 8, "q": 4})],
)
def tree_proof(instance: RepetitiveInstance, context: Context[Solution]) -> Answer[Solution] | None:
    """Writes a tree over pairs, with the weights that close each case."""
    return _prove(instance, context, compiled=True)


@solver(
    problem=REPETITIVE,
    name="repetitive-diagram-tree-proof",
    role="prover",
    kind="exact",
    features=FEATURES,
    requires=diagram_refusal,
    cost=lambda parameters: diagram_cost(parameters, tuning.DIAGRAM_PROOF_FACTOR),
    when="after-heuristics",
    warm_up=[("repetitive", {"n": 8, "q": 4})],
)
def diagram_proof(instance: RepetitiveInstance, context: Context[Solution]) -> Answer[Solution] | None:
    """Writes a tree over completion times, with the order in which to visit the days' diagrams in each case."""
    from fairsched_repetitive.proofs.diagram_search import DiagramSearch
    from fairsched_repetitive.search.prefix_tree import TooLarge

    state = State(instance, context)
    if state.scaled.deciding and state.value <= 0:
        return state.answer()
    search = DiagramSearch(state.scaled, context.time_left)
    try:
        if (better := search.find(state.caps_toward(state.value))) is not None:
            return Answer(state.to_solution(better))
    except TooLarge:
        return None
    return _certified(state, search.steps, {"kind": "diagram-tree", "weights": search.weights})


@solver(
    problem=REPETITIVE,
    name="repetitive-case-proof",
    role="prover",
    kind="exact",
    features=FEATURES,
    requires=cases_refusal,
    cost=lambda parameters: 5e7 + 2e4 * parameters["jobs"],
    when="with-heuristics",
    inline=True,
)
def case_proof(instance: RepetitiveInstance, context: Context[Solution]) -> Answer[Solution] | None:
    """For clients who come on few days: splits into cases on when jobs end."""
    state = construct(instance, evolve(context, best=Best(solution=context.best.solution)), sweeps=0)
    claimed = state.value
    if not state.closed:
        CaseAnalysis(state).decide(state.caps_toward(claimed), _MOST_SPLITS)
    return state.answer() if state.closed or state.value < claimed else None


def _prove(instance: RepetitiveInstance, context: Context[Solution], *, compiled: bool) -> Answer[Solution] | None:
    state = State(instance, context)
    scaled, caps = state.scaled, state.caps_toward(state.value)
    if scaled.deciding and state.value <= 0:
        return state.answer()
    if max(map(len, scaled.present)) < 2:  # there is only one schedule
        return Answer(certificate=construct(instance, context).certificate)

    from fairsched_repetitive.proofs.pair_search import PairSearch, Step, Undecided

    search = PairSearch(scaled, compiled=compiled)
    steps: list[Step] = []
    jobs = sum(map(len, scaled.present))
    most_steps = min(_MOST_STEPS, context.max_bytes // tuning.BYTES_PER_STEP)

    def go_on() -> bool:
        check_seconds = len(steps) * (tuning.CHECK_SECONDS + tuning.CHECK_SECONDS_PER_JOB * jobs)
        return len(steps) <= most_steps and context.time_left() > check_seconds

    try:
        if (better := next(search.schedules(caps, go_on, steps), None)) is not None:
            return Answer(state.to_solution(better))
    except Undecided:
        return None
    return _certified(state, reversed(steps), {"kind": "pair-tree"})


def _certified(state: State, steps: Iterable[Sequence[int]], keys: JsonObject) -> Answer[Solution] | None:
    if len(packed := pack_steps(steps)) + _MOST_WRAPPING_BYTES > state.context.max_bytes:
        return None
    claimed = {} if state.scaled.deciding else {"bound": state.to_value(state.value)}
    return Answer(certificate={**keys, **claimed, "steps": packed})


PROVERS = (plain_tree_proof, diagram_proof, tree_proof, case_proof)
