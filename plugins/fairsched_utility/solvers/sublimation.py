"""The total for any curves, exactly, by successive sublimation dynamic programming.

A schedule is a path through (job, end) nodes. Multipliers, at first from the time-indexed LP, replace the rule that
each job runs once, and a shortest path then gives a bound, by which nodes and arcs are dropped. Next, two jobs may be
neighbours only where trading places would not pay. A dynamic program over sets of jobs then searches what is left. If
that is too much, the jobs that the best path still misses or repeats join the state, a few at a time, until that path
is a schedule. O(n² · P) for each set of multipliers, and exponential at worst (Obs. 1). Ibaraki and Nakamura 1994;
S. Tanaka, S. Fujikuma and M. Araki, "An exact algorithm for single-machine scheduling without machine idle time",
Journal of Scheduling 12, 2009.
"""

from attrs import evolve

from fairsched_registry import Answer, Best, Context, solver
from fairsched_registry.problems.utility import UTILITY, Parameters, Solution, UtilityInstance
from fairsched_utility import tuning
from fairsched_utility.scaled import scale
from fairsched_utility.solvers.dispatch import construct
from fairsched_utility.state import UtilityState

_DELAYING = {"release", "after", "max_late"}


def _cannot_run(parameters: Parameters) -> str | None:
    if not parameters["p_max"] or (not parameters["p_min"] and parameters["features"] & _DELAYING):
        return "takes a job of length 0 only where it can simply go first"
    if parameters["n"] * (parameters["ticks"] + parameters["n"]) > tuning.MOST_PLACEMENTS:
        return "too many jobs and times for its network"
    return None


@solver(
    problem=UTILITY,
    name="utility-sublimation",
    kind="exact",
    objectives="sum",
    features=("release", "due", "after", "max_late", "points", "callable"),
    requires=_cannot_run,
    cost=lambda p: 1e6 + 0.4 * p["n"] ** 2 * (p["ticks"] + 1000),
    warm_up=[
        ("utility", {"n": 30, "objective": "sum", "releases": 30, "p_max": 20, "max_late": late, "seed": seed})
        for late in (0, 3)
        for seed in range(2)
    ],
    reference="Tanaka, Fujikuma and Araki 2009",
)
def sublimation(instance: UtilityInstance, context: Context[Solution]) -> Answer[Solution]:
    """A Lagrangian relaxation over the time grid, tightened until its best path is a schedule."""
    from fairsched_utility.search.relaxation import sublimate

    if not all(job.processing for job in instance.jobs):
        return _with_instant_jobs_first(instance, context)
    state = UtilityState(scale(instance), context)
    construct(state)
    state.report_now()
    if not state.settled:
        sublimate(state)
    return state.answer()


def _with_instant_jobs_first(instance: UtilityInstance, context: Context[Solution]) -> Answer[Solution]:
    instant = {job.name: job.utility(0) for job in instance.jobs if not job.processing}

    def completed(answer: Answer[Solution] | None) -> Answer[Solution]:
        assert answer is not None
        solution: Solution | None = answer.solution and {"order": [*instant, *answer.solution["order"]]}
        bound = None if answer.bound is None else answer.bound + sum(instant.values())
        return Answer(solution, answer.status, bound)

    known = context.best.solution
    start: Best[Solution] = Best(solution=known and {"order": [name for name in known["order"] if name not in instant]})
    rest = evolve(instance, jobs=tuple(job for job in instance.jobs if job.processing))
    return completed(
        sublimation(rest, evolve(context, best=start, report=lambda found: context.report(completed(found))))
    )
