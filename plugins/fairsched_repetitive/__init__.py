"""Solvers for `repetitive`: the same clients, day after day, on one machine."""

from fairsched_registry import hookimpl
from fairsched_registry._declare.solver import Solver
from fairsched_repetitive.greedy import greedy
from fairsched_repetitive.two_days import two_days


@hookimpl
def fairsched_solvers() -> list[Solver]:
    return [two_days, greedy]
