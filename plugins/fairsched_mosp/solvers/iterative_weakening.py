"""Multiway number partitioning: the least makespan where all jobs have one deadline.

The subsets whose loads lie near the capacity come from two sorted halves, in O(2^(n/2)) time and memory (Horowitz and
Sahni). After Schreiber and Korf, "Cached iterative weakening for optimal multi-way number partitioning", AAAI 2014.
"""

from fairsched_mosp import tuning
from fairsched_mosp.search.routing import long_horizon
from fairsched_mosp.solvers.latest_start import quick_start
from fairsched_registry import Answer, Context, solver
from fairsched_registry.numbers import INF
from fairsched_registry.problems.mosp import MOSP, MospInstance, Parameters, Solution


def _requires(parameters: Parameters) -> str | None:
    if parameters["N"] > 1 and parameters["alpha"] != INF:
        return "it needs one organization, or no limit on alpha"
    if not 1 < parameters["m"] < parameters["n"] <= tuning.MOST_HALVED_JOBS:
        return f"it needs several machines, and more jobs than machines but at most {tuning.MOST_HALVED_JOBS}"
    if parameters["P"] // parameters["unit"] * parameters["m"] >= 2**62:
        return "its loads must fit in 64 bits"
    return None


def _is_suited(parameters: Parameters) -> bool:
    """With short processing times too many subsets have one load, and with few jobs a machine the LP is quicker."""
    return parameters["n"] > tuning.TINY and long_horizon(parameters) and parameters["n"] >= 4 * parameters["m"]


@solver(
    name="mosp-iterative-weakening",
    problem=MOSP,
    kind="exact",
    objectives=("makespan",),
    features=("alpha", "local_makespan"),
    requires=_requires,
    cost=lambda p: 1e6 + 30 * 2 ** (p["n"] / 2),
    when=lambda p: None if _is_suited(p) else "on-request",
    reference="Schreiber and Korf, Cached Iterative Weakening for Optimal Multi-Way Number Partitioning",
    warm_up=[("mosp", {"n": 20, "m": 4, "organizations": 1, "longest": 10**12, "seed": 0})],
)
def iterative_weakening(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """Covers the jobs with the few subsets whose loads are nearly even; for a few dozen long jobs."""
    state = quick_start(instance, context)
    state.report()
    if state.running():
        from fairsched_mosp.search.weakening import weaken

        weaken(state)
    return state.answer()
