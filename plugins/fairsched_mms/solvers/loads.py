"""The dynamic program on the agents' loads and values, which is polynomial once m, p_max and v_max are fixed.

It adds the jobs of each group in deadline order, and has O((n·p_max)^m · (n·v_max)^(m−1)) states after each, times the
budget where jobs may be rejected. Tight deadlines leave far fewer. So the case of Theorem 6.5 of Jansen, Lassota, Tutas
and Vetta is not NP-hard, unless P = NP.
"""

from fairsched_mms import limits
from fairsched_registry import Answer, Context, When, solver
from fairsched_registry.problems.mms import MMS, MmsInstance, Parameters, Solution

_OUT_OF_REACH = 1e24  # steps, at which it would only fill the memory


def _cost(parameters: Parameters) -> float:
    demands = 1 if parameters["objective"] == "targets" and "targets" in parameters["features"] else 10
    return 2e5 + demands * limits.goal_count(parameters) * limits.load_table_steps(parameters)


def _when(parameters: Parameters) -> When | None:
    return "on-request" if _cost(parameters) > _OUT_OF_REACH else limits.when_it_fits(parameters, limits.ROUTED_EXACT)


@solver(
    problem=MMS,
    name="mms-loads",
    kind="exact",
    features=limits.EVERY_FEATURE,
    requires=lambda parameters: limits.needs_word(parameters) or limits.needs_tables(parameters),
    cost=_cost,
    when=_when,
)
def loads(instance: MmsInstance, context: Context[Solution]) -> Answer[Solution]:
    """A dynamic program over the jobs in deadline order, on each agent's load and value."""
    from fairsched_mms.search import construct, refutations, stages
    from fairsched_mms.state import GoalState

    def search(state: GoalState) -> None:
        construct.construct(state)
        refutations.close_gap(state, refutations.over_loads)

    return stages.in_stages(instance, context, search)
