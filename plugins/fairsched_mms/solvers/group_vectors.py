"""A dynamic program over the groups, for two or three agents.

Its states are the vectors of values that the groups so far can give the agents. Each demand takes
O(groups · m^g_max · (n·v_max)^(m−1)) steps at worst, times the budget where jobs may be rejected. Weights on the agents
cut off the states that can no longer meet the thresholds, and near the optimum few are left.
"""

from functools import cache

from fairsched_mms import limits, tuning
from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.mms import MMS, MmsInstance, Parameters, Solution

_MOST_AGENTS = 3
_MOST_ASSIGNMENTS = 3e6
_MOST_CHECKED = 1e5  # assignments, for the verifier to list


def _requires(parameters: Parameters) -> str | None:
    if parameters["m"] > _MOST_AGENTS:
        return f"it is for at most {_MOST_AGENTS} agents"
    return limits.needs_word(parameters) or limits.needs_small_groups(parameters, _MOST_ASSIGNMENTS)


def _cost(parameters: Parameters) -> float:
    n, m = parameters["n"], parameters["m"]
    vectors = min(parameters["v_scaled"], limits.WORD) ** (m - 1) * (30 * n if parameters["rejectable"] else 1)
    table = 10 * min(vectors, limits.power(limits.places(parameters), n))
    table *= max(1, parameters["timed"] / max(1, parameters["timed_unlike"])) ** 2  # identical groups tie, and widen it
    return 3e5 + 2500 * n + limits.goal_count(parameters) * (1e5 + 10 * limits.assignments(parameters)) + table


@solver(
    problem=MMS,
    name="mms-group-vectors",
    kind="exact",
    features=("deadline", "group", "rejection_budget", "not_for", "weights", *limits.OWED),
    requires=_requires,
    cost=_cost,
    warm_up=[("mms", {"n": 12, "g_max": 4})],
)
def group_vectors(instance: MmsInstance, context: Context[Solution]) -> Answer[Solution]:
    """A dynamic program over the values that the groups can give two or three agents."""
    from fairsched_mms.search import construct, group_options, improve, multipliers, stages, vector_kernel
    from fairsched_mms.state import GoalState

    groups_of = cache(group_options.Groups)
    parameters: Parameters = {**instance.parameters(), "objective": instance.objective, "features": instance.features()}
    checkable = limits.assignments(parameters) <= _MOST_CHECKED

    def search(state: GoalState) -> None:
        groups = groups_of(state.goal.data)
        data = state.goal.data
        is_small = checkable and data.n <= tuning.SHORT_JOBS  # then the table is quicker than a construction
        needs_start = state.goal.is_share or state.incumbent is None
        weights = construct.construct(state, is_small) if needs_start or not is_small else None
        if not groups.feasible:
            state.close()
        # Weights cannot tell symmetric bundles apart, so the table is widest for a share, and annealing is quicker.
        if weights and data.n >= tuning.MIN_ANNEALED_JOBS and (state.goal.is_share or state.incumbent is None):
            improve.warm_start(state, weights)
        if not state.closed:
            table = vector_kernel.VectorTable(state.goal, groups.options(state.goal))
            multipliers.bound_by(state, table.multipliers, table.max_profit, "group-prices" if checkable else None)
            with state.alarm() as stop:
                state.close_gap(lambda demand: table.decide(demand, stop))

    return stages.in_stages(instance, context, search)
