"""The built-in problems: each one's data, validation, features and parameters."""

from fairsched_registry._declare.hooks import hookimpl
from fairsched_registry._declare.problem import Problem
from fairsched_registry._problems import mms, mosp, repetitive, utility, utility_kin


@hookimpl
def fairsched_problems() -> list[Problem]:
    return [problem for family in (repetitive, utility, utility_kin, mms, mosp) for problem in family.PROBLEMS]
