"""The configuration LP, for certificates and for schedules that fill the machines exactly.

The LP has a row for each distinct processing time and deadline, however many jobs and machines there are, and its bound
is nearly always the optimum. Rounding it by diving nearly always reaches that bound. Branching on pairs and bin
completion settle the rest, so the solver is exact. The other cores run the local search. Exponential in n at worst.
Gilmore and Gomory, "A linear programming approach to the cutting-stock problem", Operations Research 9, 1961.
"""

from fairsched_mosp import tuning
from fairsched_mosp.search.routing import few_processing_times, long_horizon, unless_too_late
from fairsched_mosp.search.targets import rounds
from fairsched_mosp.solvers.latest_start import quick_start
from fairsched_mosp.solvers.local_search import beside_local_search
from fairsched_registry import Answer, Context, When, solver
from fairsched_registry.problems.mosp import MOSP, MospInstance, Parameters, Solution


def _when(parameters: Parameters) -> When:
    """With few processing times it needs no incumbent to start from, but arc flow does better if the LP must round."""
    if not few_processing_times(parameters):
        return "after-heuristics"
    return "last" if long_horizon(parameters) else "before-heuristics"


@solver(
    name="mosp-configurations",
    problem=MOSP,
    kind="exact",
    features=("alpha", "local_makespan"),
    cost=lambda p: 1e6 + 2_000 * p["n"] + 1e3 * min(p["job_kinds"], tuning.MAX_KINDS) ** 2,
    when=_when,
    reference="Gilmore and Gomory (1961)",
    warm_up=[
        ("mosp", {"n": 40, "m": 14, "organizations": 1, "longest": 1000, "seed": 0}),
        ("mosp", {"n": 40, "m": 14, "organizations": 1, "longest": 1000, "seed": 1}),
        ("mosp", {"n": 30, "m": 11, "organizations": 1, "longest": 10**6}),
        ("mosp", {"n": 45, "m": 15, "organizations": 1, "longest": 10**6}),
    ],
)
@unless_too_late
def configurations(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """Column generation over one machine's sets of jobs; best with few distinct processing times."""
    state = quick_start(instance, context)
    state.report()
    if state.time_left():
        from fairsched_mosp.search.diving import decide

        beside_local_search(state, rounds(state, decide, tuning.LP_STEPS, tuning.LP_GROWTH))
    return state.answer()
