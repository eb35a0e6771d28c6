"""Local search, with true bounds from a linear relaxation.

Moves, swaps and longer ejection chains anneal an allocation towards a target a little above the incumbent, and two or
three bundles at a time are repartitioned exactly. The relaxation's duals tell the chains which agents suit a job, and
make the certificate, unless the configuration LP does better (`search/bundle_prices.py`). `search/chain_kernel.py` has
a chain's complexity and source. Among many tight deadlines, two agents at a time first split their jobs anew by a
dynamic program (`search/splits.py`), and another bounds the value (`search/load_prices.py`).
"""

from fairsched_mms import limits, tuning
from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.mms import MMS, MmsInstance, Parameters, Solution


def _requires(parameters: Parameters) -> str | None:
    if parameters["n"] * parameters["scaled_max"] >= limits.FLOAT:
        return "its numbers, scaled to integers, are too long to guide a search"
    return limits.needs_tables(parameters)


def _cost(parameters: Parameters) -> float:
    return 2e6 + 2e4 * parameters["n"] * parameters["m"]


@solver(
    problem=MMS,
    name="mms-local-search",
    kind="heuristic",
    features=limits.EVERY_FEATURE,
    requires=_requires,
    cost=_cost,
    when=lambda parameters: limits.when_it_fits(parameters, limits.ROUTED_HEURISTIC),
    warm_up=[("mms", {"n": 30, "m": 4}), ("mms", {"n": 40, "m": 2, "d_count": 40})],
)
def local_search(instance: MmsInstance, context: Context[Solution]) -> Answer[Solution]:
    """Ejection chains and exact repartitions, with bounds from a linear relaxation."""
    from fairsched_mms.search import bundle_prices, construct, improve, load_prices, relaxation, splits, stages
    from fairsched_mms.state import GoalState

    duals = {}

    def search(state: GoalState) -> None:
        n = state.goal.data.n
        weights = None if state.turns else construct.construct(state)
        with state.part_of_time(tuning.SPLIT_TIME):
            splits.improve_by_splits(state)
        if weights is not None:
            is_dense = not state.goal.is_share and construct.has_dense_deadlines(state.goal.data)
            if not is_dense or state.incumbent is None:
                improve.try_for_bound(state, weights)
            duals[state] = relaxation.relax(state, weights)
            if is_dense:
                with state.part_of_time(tuning.LOAD_PRICING_TIME):
                    load_prices.bound_by_loads(state, duals[state])
            if not state.goal.is_share:
                improve.improve(state, duals[state], tuning.SHORT_PATIENCE * min(n, tuning.SHORT_JOBS), context.threads)
                with state.part_of_time(tuning.PRICING_TIME):
                    bundle_prices.bound_by_bundles(state, duals[state])
                improve.probe_bound(state, duals[state])
        growth = 1 if state.goal.is_share else max(1, n / tuning.PATIENCE_JOBS) ** 2
        improve.improve(state, duals[state], tuning.PATIENCE * growth * n**3, context.threads)

    return stages.in_stages(instance, context, search)
