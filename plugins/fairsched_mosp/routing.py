"""What several solvers' declarations share."""

from fairsched_registry._declare.solver import Parameters
from fairsched_registry._numbers import INF

PAPER = "Durand and Pascual, Efficiency and Equity in the Multi Organization Scheduling Problem"

MAX_WORK = 2**60
"""In units. Kernels add a few such numbers in int64."""


def horizon(parameters: Parameters) -> int:
    """About how many units of time a machine is busy."""
    return max(parameters["P"] // parameters["m"], parameters["p_max"]) // parameters["unit"]


def fits_int64(parameters: Parameters) -> str | None:
    too_large = parameters["P"] // parameters["unit"] * parameters["n"] >= MAX_WORK
    return "the lengths, made whole, are too large for 64-bit integers" if too_large else None


def local_schedules_in_reach(parameters: Parameters) -> str | None:
    if parameters["objective"] != "makespan" or parameters["alpha"] == INF:
        return None
    if (1 + parameters["alpha"]) * parameters["local_reach"] >= 1:
        return None
    return "it starts from longest job first on each organization's machines, which misses a given local makespan"
