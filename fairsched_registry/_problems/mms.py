from fairsched_registry._declare.problem import Problem

PROBLEMS: tuple[Problem, ...] = ()
