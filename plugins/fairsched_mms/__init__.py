"""Solvers for `mms`: maximin shares of jobs with deadlines."""

from fairsched_mms.solvers.bundles import bundles
from fairsched_mms.solvers.greedy import greedy
from fairsched_registry import hookimpl
from fairsched_registry._declare.solver import Solver


@hookimpl
def fairsched_solvers() -> list[Solver]:
    return [bundles, greedy]
