"""The four problems in which the jobs' utilities, all of them lines, may be changed."""

from fairsched_registry._problems.utility_kin import agent, budget, enforce, reschedule

PROBLEMS = (budget.PROBLEM, agent.PROBLEM, reschedule.PROBLEM, enforce.PROBLEM)
