"""Branch and bound, one whole bundle at a time: the subset program of Theorem 3.1, run top down.

It visits only the sets of jobs that a bundle near its threshold leaves behind, and remembers those that fail. Weights
on the agents bound how far any bundle may stray, and the deadlines limit both what an agent takes and what it leaves to
the others. Each demand takes O(m·3^n) steps at worst, and far fewer in practice.

Jansen, Lassota, Tutas and Vetta, "FPT Algorithms using Minimal Parameters for a Generalized Version of Maximin Shares".
"""

from fairsched_mms import limits, tuning
from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.mms import MMS, MmsInstance, Parameters, Solution


def _cost(parameters: Parameters) -> float:
    n, m, goals = parameters["n"], parameters["m"], limits.goal_count(parameters)
    choices = max(1.5, min(m - 1, n / 2) + 2 * bool(parameters["rejectable"]))
    search = 4e4 * limits.power(choices, 0.18 * n) * (1 if limits.fits_word(parameters) else 100)
    search *= 2 * goals if parameters["rejectable"] else 1  # the shares are then hard too
    return 1e5 + goals * (1e5 + 500 * n * m) + search


@solver(
    problem=MMS,
    name="mms-bundles",
    kind="exact",
    features=limits.EVERY_FEATURE,
    requires=limits.needs_tables,
    cost=_cost,
    when=lambda parameters: limits.when_it_fits(parameters, limits.ROUTED_EXACT),
    warm_up=[("mms", {"n": 12})],
)
def bundles(instance: MmsInstance, context: Context[Solution]) -> Answer[Solution]:
    """Branch and bound over whole bundles, with weights on the agents."""
    from fairsched_mms.search import bundle_search, construct, improve, relaxation, stages
    from fairsched_mms.state import GoalState

    def search(state: GoalState) -> None:
        data = state.goal.data
        steps = limits.power(data.m + data.may_reject, data.n)
        # A good incumbent and the duals need more libraries, so they wait until the search proves hard. Without a
        # multiplier on the budget it soon does, as every chore seems free to reject.
        hard = data.may_reject or data.n > tuning.EASY_JOBS
        multipliers = construct.construct(state, is_hurried=state.goal.is_share and not hard)
        bundle_search.branch_and_bound(state, multipliers, steps, tuning.HARD_NODES if hard else tuning.EASY_NODES)
        multipliers = relaxation.relax(state, multipliers)
        improve.improve(state, multipliers, tuning.SHORT_PATIENCE * data.n)
        bundle_search.branch_and_bound(state, multipliers, steps)

    return stages.in_stages(instance, context, search)
