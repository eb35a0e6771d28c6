"""What several solvers' declarations share."""

from collections.abc import Callable
from functools import wraps

from fairsched_mosp import tuning
from fairsched_registry import Answer, Context
from fairsched_registry.numbers import INF
from fairsched_registry.problems.mosp import MospInstance, Parameters, Solution

PAPER = "Durand and Pascual, Efficiency and Equity in the Multi Organization Scheduling Problem"


Search = Callable[[MospInstance, Context[Solution]], Answer[Solution]]


def unless_too_late(search: Search) -> Search:
    """Leaves a known solution alone where the time would not even do for reading the instance and answering."""

    @wraps(search)
    def in_time(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
        is_too_late = context.time_left() < tuning.SEARCH_SECONDS_PER_JOB * len(instance.jobs)
        return Answer(status="unknown") if is_too_late and context.best.solution else search(instance, context)

    return in_time


def horizon(parameters: Parameters) -> int:
    """About how many ticks a machine is busy."""
    return max(parameters["P"] // parameters["unit"] // parameters["m"], parameters["p_max"] // parameters["unit"])


def few_processing_times(parameters: Parameters) -> bool:
    """Many jobs of a few processing times."""
    return parameters["p_count"] <= tuning.FEW_TIMES and parameters["n"] > tuning.MANY_JOBS


def long_horizon(parameters: Parameters) -> bool:
    """Whether the configuration LP would have to round the processing times."""
    return horizon(parameters) * parameters["job_kinds"] > tuning.EXACT_LP_CELLS


def local_schedules_in_reach(parameters: Parameters) -> str | None:
    if parameters["objective"] != "makespan" or parameters["alpha"] == INF:
        return None
    if (1 + parameters["alpha"]) * parameters["local_reach"] >= 1:
        return None
    return "it starts from longest job first on each organization's machines, which misses a given local makespan"
