"""Tie-breakers: of the schedules of one value, the best for all organizations.

Given their completion times, each machine may serve the organizations in that order. So the exact one is a dynamic
program over the organizations served and the machines' loads, exponential in n. The other two search on deadlines.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import partial
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from fairsched_mosp import tuning
from fairsched_mosp.scaled import Assignment
from fairsched_mosp.search.list_scheduling import by_latest_start
from fairsched_mosp.search.packing import Packing
from fairsched_mosp.search.repair import repair
from fairsched_mosp.search.tie_deadlines import DeadlineSearch
from fairsched_mosp.search.tie_state import Demerit, Owner, TieState
from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.mosp import MOSP, MospInstance, Solution

if TYPE_CHECKING:
    from numpy import ndarray

Loads = tuple[int, ...]
"""Of the machines, in rising order."""


class Prefix(NamedTuple):
    """A schedule of some organizations."""

    demerit: Demerit  # if each of the others ended as early as it now can
    completions: dict[int, int]  # in the order in which they are served
    starts: tuple[int, ...]  # of their jobs


@solver(
    name="mosp-ties-loads",
    problem=MOSP,
    role="tie-breaker",
    kind="exact",
    features=("alpha", "local_makespan"),
    requires=lambda p: f"it takes at most {tuning.TIE_JOBS} jobs" if p["n"] > tuning.TIE_JOBS else None,
    cost=lambda p: 1e5 + 2_000 * p["N"] * 2 ** p["n"],
    when=lambda p: "before-heuristics" if p["n"] <= tuning.TINY else "after-heuristics",
    inline=True,
)
def by_loads(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """A dynamic program over the organizations served and the machines' loads."""
    state = TieState(instance, context)
    if not state.closed:
        DeadlineSearch(state, lambda packing: by_latest_start(*packing[1:])).run()
    layer = {} if state.closed else {(frozenset[int](), (0,) * state.machines): Prefix((), {}, ())}
    for _ in state.owners:
        earlier, layer = layer, {}
        for (_, loads), prefix in earlier.items():
            for after, longer in _extensions(state, loads, prefix):
                key = frozenset(longer.completions), after
                if key not in layer or _so_far(state, longer) < _so_far(state, layer[key]):
                    layer[key] = longer
            if context.time_left() < tuning.ANSWER_SECONDS:
                return state.answer()
    if layer:
        best = min(layer.values(), key=lambda prefix: prefix.demerit)
        state.offer(list(best.completions), _assignment(state, best))
    return state.answer(is_exhausted=True)


def _so_far(state: TieState, prefix: Prefix) -> Demerit:
    return state.demerit_of([prefix.completions.get(position, 0) for position in range(len(state.owners))])


def _extensions(state: TieState, loads: Loads, prefix: Prefix) -> Iterator[tuple[Loads, Prefix]]:
    """One more organization, which counts as ending no sooner than any before it."""
    others = [position for position in range(len(state.owners)) if position not in prefix.completions]
    for position in others:
        for after, starts in _placements(state, state.owners[position], loads).items():
            completions = prefix.completions | {position: after[-1]}
            hopes = [
                completions.get(other) or max(after[-1], owner.earliest, -(-(sum(after) + owner.work) // len(after)))
                for other, owner in enumerate(state.owners)
            ]
            in_time = all(hope <= owner.latest for hope, owner in zip(hopes, state.owners))
            if in_time and (demerit := state.demerit_of(hopes)) < state.demerit:
                yield after, Prefix(demerit, completions, prefix.starts + starts)


def _placements(state: TieState, owner: Owner, loads: Loads) -> dict[Loads, tuple[int, ...]]:
    reached: dict[Loads, tuple[int, ...]] = {loads: ()}
    for time in state.processing[owner.jobs.start : owner.jobs.stop]:
        reached = {
            tuple(sorted((*before[:machine], load + time, *before[machine + 1 :]))): (*starts, load)
            for before, starts in reached.items()
            for machine, load in enumerate(before)
            if load + time <= owner.latest
        }
    return reached


def _assignment(state: TieState, prefix: Prefix) -> Assignment:
    loads, assignment = [0] * state.machines, [0] * len(state.processing)
    jobs = (job for position in prefix.completions for job in state.owners[position].jobs)
    for job, start in zip(jobs, prefix.starts):
        assignment[job] = loads.index(start)
        loads[assignment[job]] += state.processing[job]
    return assignment


@solver(
    name="mosp-ties-lists",
    problem=MOSP,
    role="tie-breaker",
    features=("alpha", "local_makespan"),
    cost=lambda p: min(1e6 + 500 * p["n"], tuning.INLINE_COST),
    inline=True,
)
def by_lists(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """Ever earlier deadlines, met by list scheduling and its repair."""
    if len(instance.organizations) == 1:
        return Answer(context.best.solution, "optimal")
    if context.time_left() < tuning.TIE_SECONDS_PER_JOB * len(instance.jobs):
        return Answer(context.best.solution, "feasible")
    state = TieState(instance, context)
    if not state.closed:
        DeadlineSearch(state, partial(_listed, context.seed)).run()
    return state.answer()


def _listed(seed: int, packing: Packing) -> Assignment:
    return repair(*packing[1:], by_latest_start(*packing[1:]), seed)


@solver(
    name="mosp-ties-search",
    problem=MOSP,
    role="tie-breaker",
    features=("alpha", "local_makespan"),
    cost=lambda p: 1e7 + 5_000 * p["n"],
    when=lambda p: "last" if p["n"] <= min(tuning.TIE_SEARCH_JOBS_PER_MACHINE * p["m"], tuning.HUGE) else "on-request",
)
def by_search(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """Ever earlier deadlines, met by the compiled local search or by bin completion."""
    from fairsched_engines.kernels import alarm
    from fairsched_mosp.search.bin_completion import complete_bins
    from fairsched_mosp.search.repartition import repartitioned

    state, rng = TieState(instance, context), Random(context.seed)

    def timer() -> AbstractContextManager["ndarray"]:
        return alarm(context.time_left() - tuning.ANSWER_SECONDS)

    def method(packing: Packing) -> Assignment | None:
        verdict = complete_bins(timer, tuning.TIE_STEPS, packing)
        if verdict is None:
            return repartitioned(packing, by_latest_start(*packing[1:]), tuning.TIE_STEPS, rng, timer)
        return verdict if isinstance(verdict, list) else None

    if not state.closed:
        DeadlineSearch(state, method).run()
    return state.answer()
