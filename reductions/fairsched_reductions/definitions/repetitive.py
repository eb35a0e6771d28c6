"""`repetitive` over symbolic numbers."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

from fairsched_reductions.definitions.terms import is_zero, limit_of, load_through, number, only, placed
from fairsched_registry._declare.reduction import Definition, Question
from fairsched_registry._problems.repetitive import OBJECTIVES, RepetitiveInstance


def well_formed(data: Any) -> Iterator[Any]:
    only(data, "objective", "clients", "processing", "due", "aggregate", "threshold", "days")
    return (length >= 0 for lengths in _days(data) for length in lengths.values())


def solutions(data: Any, unknown: Any) -> Iterator[Any]:
    yield {"orders": [unknown.order(lengths) for lengths in _days(data)]}


def conditions(data: Any, solution: Any, question: Question) -> Iterator[Any]:
    clients, objective = data["clients"], data.get("objective", "completion")
    costs: dict[str, list[Any]] = {client: [] for client in clients}
    yield len(solution["orders"]) == len(data["processing"])
    for day, (lengths, order) in enumerate(zip(_days(data), solution["orders"])):
        yield from placed([order], lengths)
        delays = {client: length for client, length in lengths.items() if not is_zero(length)}
        for client, length in lengths.items():
            allowance = {"completion": 0, "waiting": length}.get(objective)
            if allowance is None:
                allowance = number(data["due"][day][clients.index(client)])
            costs[client].append(load_through(order, client, delays) - allowance)
    limits = data.get("threshold", limit_of(question, "at_most"))
    for client, limit in zip(clients, limits if isinstance(limits, list | tuple) else [limits] * len(clients)):
        weight = Fraction(1, len(costs[client])) if data.get("aggregate") == "mean" else 1
        yield limit is None or weight * sum(costs[client]) <= number(limit)


def _days(data: Any) -> list[dict[str, Any]]:
    pairs = (zip(data["clients"], row) for row in data["processing"])
    return [{client: number(length) for client, length in day if length is not None} for day in pairs]


def templates(size: int, unknown: Any) -> Iterator[RepetitiveInstance]:
    """As many days as clients, for each objective and aggregate, with and without thresholds and an absence."""
    full = tuple(tuple(unknown.rational(least=0) for _ in range(size)) for _ in range(size))
    due = tuple(tuple(unknown.rational() for _ in range(size)) for _ in range(size))
    tables = [full, ((None, *full[0][1:]), *full[1:])] if size > 1 else [full]
    limits = tuple(unknown.rational() for _ in range(size))
    for objective, aggregate, table, threshold in product(OBJECTIVES, ("sum", "mean"), tables, (None, limits)):
        yield RepetitiveInstance(
            objective=objective,
            clients=tuple(f"c{client}" for client in range(size)),
            processing=table,
            due=due if objective == "lateness" else None,
            aggregate=aggregate,
            threshold=threshold,
        )


DEFINITIONS = [
    Definition(
        problem="repetitive",
        well_formed=well_formed,
        solutions=solutions,
        conditions=conditions,
        templates=templates,
        size="clients",
        check_size=3,
    )
]
