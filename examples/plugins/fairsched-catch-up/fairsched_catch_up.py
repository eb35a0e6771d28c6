"""A whole plugin in one file."""

from typing import Any

from fairsched_registry import Answer, Context, hookimpl, solver


@solver(
    name="catch-up",
    problem="repetitive",
    objectives=["completion", "waiting"],
    features=["absent"],
    kind="heuristic",
    cost=lambda parameters: 100 * parameters["n"] * parameters["q"],
)
def catch_up(instance: Any, context: Context) -> Answer:
    """Each day, whoever has waited longest so far goes first."""
    waited = dict.fromkeys(instance.clients, 0)
    orders = []
    for day in instance.processing:
        lengths = {client: length for client, length in zip(instance.clients, day) if length is not None}
        orders.append(sorted(lengths, key=lambda client: -waited[client]))
        clock = 0
        for client in orders[-1]:
            waited[client] += clock
            clock += lengths[client]
    return Answer(solution={"orders": orders})


@hookimpl
def fairsched_solvers() -> list[Any]:
    return [catch_up]
