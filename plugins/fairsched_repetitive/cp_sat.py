"""CP-SAT on who precedes whom, or on intervals where days are long. A second opinion on the branch and bound."""

from fairsched_registry import Answer, Context, solver
from fairsched_registry._declare.solver import Parameters
from fairsched_registry._problems.repetitive import FEATURES, RepetitiveInstance
from fairsched_repetitive.greedy import quick_start

_MOST_JOBS = 5000


def too_fine_for_cp_sat(parameters: Parameters) -> str | None:
    if parameters["ticks"] * parameters["q"] * parameters["n"] > 2**50:
        return "its numbers, made whole, are too large for CP-SAT"
    return None


def _requires(parameters: Parameters) -> str | None:
    if parameters["jobs"] > _MOST_JOBS:
        return f"a model of more than {_MOST_JOBS:,} jobs may not fit in memory"
    return too_fine_for_cp_sat(parameters)


@solver(
    problem="repetitive",
    name="repetitive-cp-sat",
    kind="exact",
    features=FEATURES,
    requires=_requires,
    cost=lambda parameters: 1e6 + 3e4 * 10 ** min(20, 0.5 * min(parameters["n"], 1.5 * parameters["width"])),
)
def cp_sat_orders(instance: RepetitiveInstance, context: Context) -> Answer:
    """CP-SAT, on which job of each pair goes first."""
    from fairsched_repetitive.models.orders import improve

    standing = quick_start(instance, context)
    standing.report()
    while not standing.settled and improve(standing):
        standing.report()
    return standing.answer()
