"""The general exact solver: a search on the target, with bin completion for each set of deadlines.

The other cores run the local search. Exponential in n; memory O(n).
After Korf, "A new algorithm for optimal bin packing", AAAI 2002.
"""

from fairsched_mosp import tuning
from fairsched_mosp.search.routing import unless_too_late
from fairsched_mosp.search.targets import rounds
from fairsched_mosp.solvers.latest_start import quick_start
from fairsched_mosp.solvers.local_search import beside_local_search
from fairsched_registry import Answer, Context, When, solver
from fairsched_registry.problems.mosp import MOSP, MospInstance, Parameters, Solution


def _is_trivial(parameters: Parameters) -> bool:
    return parameters["m"] >= parameters["n"] or parameters["m"] == 1


def _when(parameters: Parameters) -> When | None:
    if _is_trivial(parameters) or parameters["n"] <= tuning.TINY:
        return None
    return "last" if parameters["n"] <= tuning.HUGE else "on-request"  # mosp-configurations includes it


def _cost(parameters: Parameters) -> float:
    n = parameters["n"]
    if _is_trivial(parameters):
        return 30_000 + 500 * n + 2_000 * parameters["N"]
    return 30_000 + 1_000 * 2**n if n <= tuning.TINY else 1e6 + 1_000 * 1.6**n


@solver(
    name="mosp-branch-and-bound",
    problem=MOSP,
    kind="exact",
    features=("alpha", "local_makespan"),
    cost=_cost,
    when=_when,
    inline=lambda p: _is_trivial(p) or p["n"] <= tuning.TINY,
)
@unless_too_late
def branch_and_bound(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """Fills one machine at a time, with dominance rules; takes processing times of any size."""
    state = quick_start(instance, context)
    state.report()
    is_tiny = len(state.scaled.processing) <= tuning.TINY
    if state.time_left():
        from fairsched_mosp.search.bin_completion import complete_urgent_first

        exact_rounds = rounds(state, complete_urgent_first, tuning.COMPLETION_STEPS, tuning.COMPLETION_GROWTH)
        if is_tiny:
            list(exact_rounds)
        else:
            beside_local_search(state, exact_rounds)
    return state.answer()
