"""Runs a CP-SAT model inside a solver's time."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from fairsched_registry import Context

_RESERVE = 0.03  # seconds to read the solution and send it home


class Outcome(NamedTuple):
    closed: bool
    """Whether the search ended: the solution is optimal or, if there is none, none exists."""
    values: Any
    """Has `.value(variable)`; None if no solution was found."""
    bound: int | None
    """A limit on the model's integer objective, if it has one that a float holds exactly."""


def run(
    model: Any,
    context: Context,
    *,
    seconds: float | None = None,
    on_solution: Callable[[Any], None] | None = None,
    **parameters: Any,
) -> Outcome:
    """Solve `model`. `on_solution` gets an object with `.value(variable)`; `parameters` are CP-SAT's own."""
    solver = cp_model.CpSolver()
    time_left = context.time_left() - _RESERVE
    settings = {
        "max_time_in_seconds": max(0.001, time_left if seconds is None else min(seconds, time_left)),
        "num_workers": context.threads,
        "random_seed": context.seed % 2**31,
        "absolute_gap_limit": 0,  # the gap is taken in floats, which would call a large near miss optimal
        "catch_sigint_signal": False,
    }
    for key, value in (settings | parameters).items():
        setattr(solver.parameters, key, value)
    status = solver.solve(model, _Listener(on_solution) if on_solution else None)
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refused the model: {model.validate()}")
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    exact_bound = found and model.has_objective() and abs(solver.best_objective_bound) < 2**52
    return Outcome(
        closed=status in (cp_model.OPTIMAL, cp_model.INFEASIBLE),
        values=solver if found else None,
        bound=round(solver.best_objective_bound) if exact_bound else None,
    )


class _Listener(cp_model.CpSolverSolutionCallback):
    def __init__(self, on_solution: Callable[[Any], None]) -> None:
        super().__init__()
        self._on_solution = on_solution

    def on_solution_callback(self) -> None:
        self._on_solution(self)
