"""Rescheduling with a budget under the individual and minimum guarantees. The first is NP-hard (Theorem 14).

A job's shortfall is its slope times its tardiness against the time that it was promised. An urgent job's deadline is
one more due date, with a weight that no budget can pay. So each step of the search is a weighted-tardiness problem,
in which few jobs can stray far: a short search over sets of jobs settles most.
"""

from collections.abc import Sequence
from functools import partial

from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.utility_variants import (
    UTILITY_RESCHEDULE,
    RescheduleInstance,
    RescheduleParameters,
    Solution,
)
from fairsched_utility_variants import tuning
from fairsched_utility_variants.search.costs import Tardiness
from fairsched_utility_variants.search.orders import moved_forward
from fairsched_utility_variants.search.overload import earliest_affordable_end
from fairsched_utility_variants.search.promises import Promises
from fairsched_utility_variants.search.relay import relayed
from fairsched_utility_variants.search.sets import Verdict, cheaper_order_quickly
from fairsched_utility_variants.search.stages import search_stages
from fairsched_utility_variants.search.weighted_tardiness import exhaustive_steps, order_within
from fairsched_utility_variants.state import RescheduleState


def _requires(parameters: RescheduleParameters) -> str | None:
    return "it needs a promise to each job" if parameters["guarantee"] == "aggregate" else None


def _cost(parameters: RescheduleParameters) -> float:
    jobs = parameters["n"]
    return (
        (1e5 + 150 * jobs**2) * parameters["urgent"]
        if jobs <= tuning.RESCHEDULE_MOST_FOR_SETS
        else exhaustive_steps(jobs)
    )


@solver(
    problem=UTILITY_RESCHEDULE,
    name="reschedule-tardiness",
    kind="exact",
    features="budget",
    requires=_requires,
    cost=_cost,
)
def tardiness(instance: RescheduleInstance, context: Context[Solution]) -> Answer[Solution]:
    """Ask an exact weighted-tardiness search whether each deadline is within the budget."""
    state = _start(instance, context)
    search_stages(state, partial(_decide, state))
    return state.answer()


@solver(
    problem=UTILITY_RESCHEDULE,
    name="reschedule-search",
    features="budget",
    requires=lambda parameters: _requires(parameters) or (None if parameters["budget"] else "it needs a budget"),
    cost=lambda parameters: 1e5 + 1e5 * parameters["n"],
    warm_up=[("utility-reschedule", {"n": 40}), ("utility-reschedule", {"n": tuning.OVERDUE_FEWEST_JOBS + 1})],
)
def search(instance: RescheduleInstance, context: Context[Solution]) -> Answer[Solution]:
    """Ask a program over postponed jobs, and then a local search, whether each deadline is within the budget."""
    state = _start(instance, context)
    promises = state.promises
    if (
        max(promises.budget, *promises.processing, *promises.slopes, *map(abs, promises.intercepts))
        < tuning.LARGEST_FOR_FLOATS
    ):
        search_stages(state, partial(_postpone, state), bisect=True)
        for kicks in (0, min(len(promises.processing), tuning.RESCHEDULE_MOST_KICKS)):
            search_stages(state, partial(_try, state, kicks), bisect=True)
    return state.answer()


def _start(instance: RescheduleInstance, context: Context[Solution]) -> RescheduleState:
    state = RescheduleState(Promises(instance), context)
    if not state.closed and len(instance.jobs) > tuning.OVERLOAD_FEWEST_JOBS:
        if order := relayed(state.promises, state.free_order):
            state.offer(moved_forward(state.promises, order))
        reached = state.promises.urgent_completions(state.order)[0]
        state.tighten_first(earliest_affordable_end(state.promises, reached))
        state.report_now()
        if not state.closed and len(instance.jobs) > tuning.OVERDUE_FEWEST_JOBS:
            _follow_overdue_jobs(state, reached)
    return state


def _follow_overdue_jobs(state: RescheduleState, reached: int) -> None:
    from fairsched_utility_variants.search.last_overdue import bound_by_last_overdue

    if found := bound_by_last_overdue(state.promises, reached):
        state.tighten_first(found[0])
        state.certificate = found[1]
        state.report_now()


def _tardiness_terms(promises: Promises, deadlines: Sequence[int]) -> tuple[list[int], list[int]]:
    """A job costs max(0, slope·end − surplus)."""
    slopes, surpluses = [0] * len(promises.processing), [0] * len(promises.processing)
    for job in promises.others:
        if promises.slopes[job]:
            slopes[job], surpluses[job] = promises.slopes[job], promises.allowances[job]
    for job, deadline in zip(promises.urgent, deadlines):
        slopes[job], surpluses[job] = promises.budget + 1, (promises.budget + 1) * deadline
    return slopes, surpluses


def _decide(state: RescheduleState, fixed: Sequence[int], _early: int, late: int) -> Verdict:
    promises, deadlines = state.promises, [*fixed, late]
    slopes, surpluses = _tardiness_terms(promises, deadlines)
    if len(slopes) <= tuning.RESCHEDULE_MOST_FOR_SETS:
        costs = Tardiness(promises.processing, slopes, surpluses, promises.budget + 1)
        verdict = cheaper_order_quickly(costs, state.context)
        if verdict.order or verdict.impossible or not state.context.time_left():
            return verdict
    start = promises.instant + promises.with_deadlines(state.order, deadlines)
    return order_within(promises.budget, promises.processing, slopes, surpluses, start, state.context)


def _postpone(state: RescheduleState, fixed: Sequence[int], _early: int, late: int) -> Verdict:
    from fairsched_utility_variants.search.postponing import order_by_postponing

    promises, deadlines = state.promises, [*fixed, late]
    terms = _tardiness_terms(promises, deadlines)
    order = order_by_postponing(promises.budget, promises.processing, *terms, state.time_left())
    return _checked(promises, order, deadlines) if order else Verdict(None)


def _checked(promises: Promises, order: list[int], deadlines: Sequence[int]) -> Verdict:
    on_time = all(end <= deadline for end, deadline in zip(promises.urgent_completions(order), deadlines))
    return Verdict(order if on_time and promises.total_cost(order) <= promises.budget else None)


def _try(state: RescheduleState, kicks: int, fixed: Sequence[int], _early: int, late: int) -> Verdict:
    import numpy as np

    from fairsched_utility_variants.search.reinsertion import improved

    promises, context, deadlines = state.promises, state.context, [*fixed, late]
    slopes, surpluses = (np.array(terms, float) for terms in _tardiness_terms(promises, deadlines))
    unit = float(promises.budget + 1)
    nothing = np.zeros(len(slopes))
    table = np.column_stack([np.array(promises.processing, float), -surpluses / unit, slopes / unit, nothing, nothing])
    for start in (state.order, state.free_order):
        moved = promises.with_deadlines(start, deadlines)
        order = improved(
            table, moved, len(moved), kicks, context.seed, context.time_left() * tuning.RESCHEDULE_TRY_SHARE
        )
        if (verdict := _checked(promises, order, deadlines)).order:
            return verdict
    return Verdict(None)
