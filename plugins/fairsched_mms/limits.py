"""What fits in a machine word and in memory, and the sizes that the solvers' costs are made of."""

import math

from fairsched_engines import cp_sat
from fairsched_registry import When
from fairsched_registry.problems.mms import Parameters

OWED = ("targets", "min_ratio", "max_shortfall")  # the features that change only what an agent must get
EVERY_FEATURE = ("deadline", "group", "rejection_budget", "not_for", "capacity", "weights", *OWED)
WORD = 2**42  # sums below this still fit a machine word once they are multiplied by weights
FLOAT = 10**100  # sums below this may guide a search as floats
VARIABLES = 200_000  # the largest model that CP-SAT holds in a gigabyte
ROUTED_EXACT, ROUTED_HEURISTIC = 1e5, 2e6  # n·m, for the searches that take the jobs one by one
_TABLE_CELLS = 5e6
_MOST_JOBS = 250  # that the checker takes in a tree of bundles


def fits_word(parameters: Parameters) -> bool:
    return parameters["n"] * parameters["scaled_max"] < WORD


def needs_trusted_model(parameters: Parameters, terms: float) -> str | None:
    """For a program with so many jobs' values in an agent's row, beside the margin and the shortfalls."""
    m = parameters["m"]
    spans = 2 * m * (m + 1) if parameters["objective"] == "welfare" else 4
    return cp_sat.refusal(math.ceil(terms + spans * parameters["n"]) * parameters["scaled_max"])


def needs_word(parameters: Parameters) -> str | None:
    return None if fits_word(parameters) else "its numbers, scaled to integers, are too long for a machine word"


def places(parameters: Parameters) -> int:
    """Where a job can go: to an agent, or left out."""
    return parameters["m"] + bool(parameters["rejectable"])


def goal_count(parameters: Parameters) -> int:
    """How many searches a solve needs: one for each share, and one for the objective."""
    shares = 0 if "targets" in parameters["features"] else parameters["m"]
    return shares + (parameters["objective"] != "shares")


def power(base: float, exponent: float) -> float:
    """A power that stays finite."""
    return float(base) ** min(exponent, 200 / max(1, int(base).bit_length()))


def branching(parameters: Parameters) -> float:
    """CP-SAT's typical steps of search: each agent multiplies them, the more so with large values."""
    by_agents = 3e5 * power(min(10, 2 + parameters["v_scaled"]), parameters["m"])
    return min(by_agents, 5e4 * power(2, parameters["n"]))


def needs_tables(parameters: Parameters) -> str | None:
    """The searches keep a few numbers for each agent and job."""
    return "its tables would not fit in memory" if parameters["n"] * parameters["m"] > _TABLE_CELLS else None


def when_it_fits(parameters: Parameters, most_values: float) -> When | None:
    """Each worker holds the instance and some tables like it, so the route leaves a search out past so many values."""
    return "on-request" if parameters["n"] * parameters["m"] > most_values else None


def assignments(parameters: Parameters, merged: bool = False) -> float:
    """At most how many assignments the groups have in all, where a job without a deadline is a group of its own.

    With `merged`, identical groups count once.
    """
    size, timed = max(1, parameters["timed_max"]), parameters["timed"]
    untimed = parameters["n"] - timed
    if merged:
        timed, untimed = parameters["timed_unlike"], min(untimed, parameters["job_kinds"])
    return timed / size * power(places(parameters), size) + untimed * places(parameters)


def needs_small_groups(parameters: Parameters, most: float, merged: bool = False) -> str | None:
    if assignments(parameters, merged) > most:
        return f"the assignments of groups of up to {max(1, parameters['timed_max'])} jobs would not fit in memory"
    return None


def load_table_steps(parameters: Parameters) -> float:
    """The steps of one pass of the dynamic program on loads and values."""
    n, m = parameters["n"], parameters["m"]
    loads = power(1 + parameters["load_range"], m - 1 + bool(parameters["rejectable"]))
    values = power(1 + parameters["v_ticks"] * n**0.5, m - 1)
    states = (
        loads * values * (n if parameters["rejectable"] else 1) * (n if "capacity" in parameters["features"] else 1)
    )
    return n * (2e4 + 30 * min(states, power(places(parameters), n)))


def needs_few_jobs(parameters: Parameters) -> str | None:
    if max(parameters["n"], parameters["m"]) > _MOST_JOBS:
        return f"it is for at most {_MOST_JOBS} jobs and agents"
    return needs_word(parameters)
