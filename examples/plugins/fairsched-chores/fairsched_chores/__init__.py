"""A new problem, with its verifier, its solver and its hardness proof."""

from typing import Any

from fairsched_chores.hardness import FROM_PARTITION
from fairsched_chores.problem import CHORES
from fairsched_chores.search import branch_and_bound
from fairsched_chores.verifier import VERIFIER
from fairsched_registry import Problem, Reduction, Verifier, hookimpl


@hookimpl
def fairsched_problems() -> list[Problem]:
    return [CHORES]


@hookimpl
def fairsched_verifiers() -> list[Verifier]:
    return [VERIFIER]


@hookimpl
def fairsched_solvers() -> list[Any]:
    return [branch_and_bound]


@hookimpl
def fairsched_reductions() -> list[Reduction]:
    return [FROM_PARTITION]
