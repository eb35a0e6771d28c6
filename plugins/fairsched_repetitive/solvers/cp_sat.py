"""CP-SAT on who precedes whom, in O(q n³) constraints, or on intervals where days are long. Exponential at worst.

Where the numbers are too large to trust CP-SAT, it only finds schedules, and the branch and bound confirms the best.
"""

import math

from fairsched_engines import cp_sat
from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.repetitive import REPETITIVE, Parameters, RepetitiveInstance, Solution
from fairsched_repetitive import tuning
from fairsched_repetitive.scaled import FEATURES
from fairsched_repetitive.search.estimates import search_cost, tree_refusal, typical_nodes
from fairsched_repetitive.search.lawler import construct

_MOST_JOBS = 5000


def _requires(parameters: Parameters) -> str | None:
    if parameters["jobs"] > _MOST_JOBS:
        return f"a model of more than {_MOST_JOBS:,} jobs may not fit in memory"
    can_confirm = _largest_sum(parameters) < 2**50 and not tree_refusal(parameters)
    return None if can_confirm else cp_sat.refusal(_largest_sum(parameters))


def _largest_sum(parameters: Parameters) -> int:
    """A client's waits, and what it may gain."""
    rate = parameters["q"] if "mean" in parameters["features"] else 1
    if {"weights", "past_jobs"} & parameters["features"]:
        rate = max(parameters["q"], tuning.MOST_RATE)
    return (1 + rate) * (parameters["ticks"] + 1)


def _cost(parameters: Parameters) -> float:
    nodes = typical_nodes(parameters) ** 1.35
    if parameters["q"] == 2:  # the second day is all but the reverse of the first
        nodes = parameters["width"] ** 2 / 2 * 1.1 ** min(parameters["width"], 500)
    elif parameters["n"] > 2 * parameters["width"]:  # few clients meet, and what it learns about one day keeps
        nodes = min(nodes, 100 * 10 ** min(30, 0.35 * parameters["width"]))
    confirmation = search_cost(parameters) if cp_sat.refusal(_largest_sum(parameters)) else 0
    return 3e6 + 60 * parameters["pairs"] * nodes + confirmation


@solver(
    problem=REPETITIVE,
    name="repetitive-cp-sat",
    kind="exact",
    features=FEATURES,
    requires=_requires,
    cost=_cost,
)
def cp_sat_orders(instance: RepetitiveInstance, context: Context[Solution]) -> Answer[Solution]:
    """CP-SAT, on which job of each pair goes first."""
    state = construct(instance, context)
    jobs = sum(map(len, state.scaled.present))
    build_seconds = min(1 + jobs / tuning.MODEL_JOBS_PER_SECOND, tuning.MOST_MODEL_SECONDS)
    if jobs > tuning.QUICK_MODEL_JOBS and context.time_left() < build_seconds:
        return state.answer()

    from fairsched_repetitive.search.order_model import improve

    parameters: Parameters = {**instance.parameters(), "objective": instance.objective, "features": instance.features()}
    trusted = not cp_sat.refusal(_largest_sum(parameters))
    while state.running():
        seconds = min(tuning.UNTRUSTED_SECONDS, tuning.UNTRUSTED_SHARE * context.time_left())
        if not improve(state, math.inf if trusted else seconds):
            break
    if not state.closed and not trusted:
        from fairsched_repetitive.search.passes import close_gap

        close_gap(state)
    return state.answer()
