"""Every combination of features on more jobs than the subsets allow, by CP-SAT.

For the least utility, CP-SAT only tests deadlines inside the search on the target, so utilities stay exact and may be
callables. For the total, each piece of a utility is a case of the model.
"""

from functools import partial

from fairsched_registry import Answer, Context, solver
from fairsched_registry._declare.solver import Parameters
from fairsched_registry._problems.utility import UtilityInstance
from fairsched_utility.dispatch import quick_start
from fairsched_utility.least.levels import raise_level
from fairsched_utility.shop import EVERY_FEATURE, open_shop
from fairsched_utility.standing import Standing


def _cannot_run(parameters: Parameters) -> str | None:
    if parameters["objective"] == "sum" and "callable" in parameters["features"]:
        return "cannot total callables"
    if max(parameters["ticks"], parameters.get("utility_range", 0)) > 2**52 // parameters["n"]:
        return "the numbers are too large for CP-SAT"
    return "too many jobs for CP-SAT" if parameters["n"] > 5000 else None


def _steps(parameters: Parameters) -> float:
    count = parameters["n"]
    return 1e6 + 2e3 * 2 ** min(count, 200) if parameters["objective"] == "sum" else 1e6 + 2e3 * count**2


@solver(
    problem="utility", name="utility-cp-sat", kind="exact", features=EVERY_FEATURE, requires=_cannot_run, cost=_steps
)
def constraint_search(instance: UtilityInstance, context: Context) -> Answer:
    """Constraint programming, for every combination of features."""
    standing = Standing(open_shop(instance), context)
    quick_start(standing)
    standing.report()
    if standing.running():
        from fairsched_utility import constraint_models

        if standing.shop.is_sum:
            constraint_models.maximize_total(standing)
        else:
            raise_level(standing, partial(constraint_models.fit, standing))
    return standing.answer()
