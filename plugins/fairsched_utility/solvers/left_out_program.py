"""At most k late jobs, under precedence: search on the target utility, testing each by a dynamic program.

It keeps few labels where the precedence is close to a forest, since its bound is then that of a tight LP; and
exponentially many at worst.
"""

from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.utility import UTILITY, Parameters, Solution, UtilityInstance
from fairsched_utility import tuning
from fairsched_utility.scaled import scale
from fairsched_utility.search.targets import Trial, maximize_least_utility
from fairsched_utility.solvers.dispatch import construct
from fairsched_utility.solvers.moore import few_enough_late
from fairsched_utility.state import UtilityState


def _cannot_run(parameters: Parameters) -> str | None:
    if not parameters["k"] or not parameters["precedences"]:
        return "it needs both max_late and after"
    return "too many jobs for its labels" if parameters["n"] > tuning.LEFT_OUT_PROGRAM_JOBS else None


@solver(
    problem=UTILITY,
    name="utility-left-out-program",
    kind="exact",
    objectives="min",
    features=("due", "after", "max_late", "points", "callable"),
    requires=_cannot_run,
    cost=lambda p: 2e7 + 500 * p["n"] ** 2,
)
def left_out_program(instance: UtilityInstance, context: Context[Solution]) -> Answer[Solution]:
    """Decide by deadline which jobs run, under a bound from prices on the deadlines."""
    from fairsched_utility.search.left_out_program import decide_by_deadline

    state = UtilityState(scale(instance), context)
    construct(state)

    def test(deadlines: list[int], effort: int) -> Trial:
        if not (relaxed := few_enough_late(state.scaled, deadlines)).met:
            return relaxed
        return decide_by_deadline(state, deadlines, tuning.left_out_widths(len(deadlines), effort))

    return maximize_least_utility(state, test)
