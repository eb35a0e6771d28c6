"""The limits and costs that several exact solvers share."""

import math

from fairsched_registry.problems.repetitive import Parameters
from fairsched_repetitive import tuning

_MOST_CLIENTS, _MOST_PAIRS = 200, 30_000
_MOST_DIAGRAM_CLIENTS, _MOST_DIAGRAM_DAYS = 62, 50


def typical_nodes(parameters: Parameters) -> float:
    """The size of a search tree over pairs, fitted to random instances."""
    visits = max(1, parameters["jobs"] / parameters["n"])
    return 10 ** min(30, parameters["n"] * min(0.78, 0.3 + 0.09 * math.log2(visits)))


def weight_precision(ticks: int, clients: int, width: int) -> int:
    """The largest weight with which no sum of the branch and bound overflows 64 bits; 0 if that is too coarse."""
    precision = 2**61 // ((ticks + 1) * clients * (width + 2))
    return min(precision, 2**36) if precision >= 2**16 else 0


def suits_diagrams(parameters: Parameters) -> bool:
    """Their tables have a cell for each tick, and their vertices a bit for each client."""
    return (
        parameters["n"] <= _MOST_DIAGRAM_CLIENTS
        and 2 <= parameters["q"] <= _MOST_DIAGRAM_DAYS
        and parameters["pairs"] > tuning.FEW_PAIRS
        and parameters["jobs"] >= tuning.LEAST_VISITS * parameters["n"]
        and parameters["ticks"] <= tuning.MOST_MEAN_TICKS * parameters["jobs"]
    )


def diagram_cost(parameters: Parameters) -> float:
    """Fitted to random instances, where the number of days hardly matters."""
    clients = (parameters["n"] + parameters["width"]) / 2
    return 2e6 + 10 ** (3.4 + 0.28 * clients) * max(1, parameters["ticks"] / parameters["jobs"] / 200)


def search_cost(parameters: Parameters) -> float:
    return diagram_cost(parameters) if suits_diagrams(parameters) else tree_cost(parameters)


def tree_refusal(parameters: Parameters) -> str | None:
    if parameters["n"] > _MOST_CLIENTS or parameters["pairs"] > _MOST_PAIRS:
        return f"its tables hold at most {_MOST_CLIENTS:,} clients, and {_MOST_PAIRS:,} pairs of jobs that share a day"
    return None


def tree_cost(parameters: Parameters) -> float:
    """The constant is for reaching a worker and loading the compiled kernels."""
    step = 1 if weight_precision(parameters["ticks"], parameters["n"], parameters["width"]) else 200
    step *= 5 if parameters["q"] == 2 else 1  # the bound is at its weakest
    return 2e6 + step * typical_nodes(parameters) * (50 + 4 * parameters["pairs"])


def plain_tree_cost(parameters: Parameters) -> float:
    return tuning.PLAIN_NODE_STEPS * (10 + parameters["pairs"]) * typical_nodes(parameters)


def plain_tree_refusal(parameters: Parameters) -> str | None:
    if plain_tree_cost(parameters) > tuning.MOST_PLAIN_STEPS:
        return "its tree would be too large for plain Python"
    return tree_refusal(parameters)


def cases_refusal(parameters: Parameters) -> str | None:
    if parameters["jobs"] > 4 * parameters["n"] or 2 * parameters["width"] > parameters["n"]:
        return "it is for clients who come on few days, and seldom on the same ones"
    return None
