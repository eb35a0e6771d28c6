"""A quick first answer, in O(nm log m) steps for each share and the objective, with a bound from balanced weights.

Very many jobs are dealt in a few passes instead (`search/dealing.py`).
"""

from fairsched_mms import limits, tuning
from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.mms import MMS, MmsInstance, Parameters, Solution


def _cost(parameters: Parameters) -> float:
    n, m = parameters["n"], parameters["m"]
    if n >= tuning.DEALT_JOBS:  # it goes on from dealing only if there is much time
        return n * (300 + 20 * m)
    constructions = limits.goal_count(parameters) if n * m * m <= tuning.CONSTRUCTED_SHARES else 2
    return 1e5 + 3e4 * m + constructions * n * (700 + 50 * m) + n * m * (100 + m)


@solver(
    problem=MMS,
    name="mms-greedy",
    kind="heuristic",
    features=limits.EVERY_FEATURE,
    cost=_cost,
    inline=True,
)
def greedy(instance: MmsInstance, context: Context[Solution]) -> Answer[Solution]:
    """Assigns the jobs in deadline order, each to an agent that values and needs it."""
    from fairsched_mms.search import construct, stages
    from fairsched_mms.state import GoalState

    has_failed = False

    def search(state: GoalState) -> None:
        nonlocal has_failed
        data = state.goal.data
        if has_failed and state.start is None:  # other values would hardly make the deadlines easier
            return
        # Each allocation takes time to check, so on many jobs the first may have to serve for all.
        is_small = data.n * data.m**2 <= tuning.CONSTRUCTED_SHARES
        if state.incumbent is None or is_small or (state.time_left() and not state.goal.is_share):
            construct.construct(state)
        has_failed = state.start is None

    return stages.in_stages(instance, context, search, persist=False)
