"""The limits and costs that several exact solvers share."""

import math

from fairsched_registry.problems.repetitive import Parameters
from fairsched_repetitive import tuning
from fairsched_repetitive.scaled import ScaledInstance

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


def diagram_refusal(parameters: Parameters) -> str | None:
    return _diagram_refusal(parameters["n"], parameters["q"], parameters["jobs"], parameters["ticks"])


def suits_diagrams(scaled: ScaledInstance) -> bool:
    return not _diagram_refusal(len(scaled.own), len(scaled.present), sum(map(len, scaled.present)), scaled.horizon)


def _diagram_refusal(clients: int, days: int, jobs: int, ticks: int) -> str | None:
    """A vertex has a bit for each client, and a knapsack a cell for each tick."""
    if clients > _MOST_DIAGRAM_CLIENTS or not 2 <= days <= _MOST_DIAGRAM_DAYS:
        return f"it takes at most {_MOST_DIAGRAM_CLIENTS} clients, on 2 to {_MOST_DIAGRAM_DAYS} days"
    if ticks > tuning.MOST_MEAN_TICKS * jobs:
        return f"its jobs may take at most {tuning.MOST_MEAN_TICKS:,} ticks on average"
    if jobs <= tuning.FEW_JOBS or jobs < tuning.LEAST_VISITS * clients:
        return "with so few jobs, a tree over pairs does better"
    return None


def diagram_cost(parameters: Parameters, factor: float = 1) -> float:
    """Fitted to random instances, where the number of days hardly matters."""
    clients = (parameters["n"] + parameters["width"]) / 2
    return 2e6 + factor * 10 ** (3.4 + 0.28 * clients) * max(1, parameters["ticks"] / parameters["jobs"] / 200)


def search_cost(parameters: Parameters) -> float:
    return tree_cost(parameters) if diagram_refusal(parameters) else diagram_cost(parameters)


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
