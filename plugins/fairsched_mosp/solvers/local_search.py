"""Local search by exact repartition of two machines.

For a set of deadlines, a late machine and another one repartition their jobs in the best way other than the present
one. That may make them later, within a margin set by a temperature, and pairs that are on time are reshuffled too.
Those two kinds of move keep the search going with only two to four jobs a machine, where nearly every pair is already
split as well as it can be. A move takes O(2^k) steps for its k free jobs.
"""

import time
from collections.abc import Iterator
from functools import partial
from random import Random

from fairsched_mosp import tuning
from fairsched_mosp.scaled import Assignment
from fairsched_mosp.search.list_scheduling import by_latest_start
from fairsched_mosp.search.packing import Packing
from fairsched_mosp.search.routing import unless_too_late
from fairsched_mosp.search.targets import rounds
from fairsched_mosp.solvers.latest_start import quick_start
from fairsched_mosp.state import MospState
from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.mosp import MOSP, MospInstance, Solution


@solver(
    name="mosp-local-search",
    problem=MOSP,
    kind="heuristic",
    features=("alpha", "local_makespan"),
    cost=lambda p: 1e6 + 5_000 * p["n"] + 300 * p["N"] * min(p["m"], p["n"]),
)
@unless_too_late
def local_search(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """Repartitions pairs of machines exactly, until the bound is met or nothing improves."""
    state = quick_start(instance, context)
    if not state.closed:
        from fairsched_engines.kernels import side_by_side

        state.report()
        # Within a route it hands over early, as the exact solvers keep it running beside them.
        run = _while_quick if context.best.solution else _until_idle
        side_by_side([partial(run, state, thread) for thread in range(context.threads)])
    return state.answer()


def beside_local_search(state: MospState, exact_rounds: Iterator[None]) -> None:
    """Runs rounds that end only with the search. The local search gets the other cores, or half of the only one."""
    from fairsched_engines.kernels import side_by_side

    if state.context.threads == 1:
        _take_turns(_rounds(state, -1), exact_rounds)
    else:
        others = [_rounds(state, -thread) for thread in range(1, state.context.threads)]
        side_by_side([partial(_take_turns, rounds) for rounds in (exact_rounds, *others)])


def _take_turns(*tasks: Iterator[None]) -> None:
    spent = [0.0] * len(tasks)
    while True:
        turn = spent.index(min(spent))
        start = time.monotonic()
        if next(tasks[turn], "done"):
            return
        spent[turn] += time.monotonic() - start


def _until_idle(state: MospState, thread: int) -> None:
    values = [state.value]
    for _ in _rounds(state, thread):
        values.append(state.value)
        if values.count(values[-1]) > tuning.IDLE_ROUNDS:
            return


def _while_quick(state: MospState, thread: int) -> None:
    value = state.value
    for _ in _rounds(state, thread):
        if state.closed or tuning.GAP_REDUCTION * (state.value - state.bound) >= value - state.bound:
            return
        value = state.value


def _rounds(state: MospState, thread: int) -> Iterator[None]:
    method = partial(_improve, Random(f"{state.context.seed}/{thread}"))
    max_steps = tuning.LOCAL_STEPS + tuning.LOCAL_STEPS_PER_JOB * len(state.scaled.processing)
    return rounds(state, method, max_steps, growth=2, prove=False)


def _improve(rng: Random, state: MospState, max_steps: int, packing: Packing) -> Assignment:
    from fairsched_mosp.search.repartition import repartitioned

    best = state.incumbent
    start = [best[job] for job in packing.jobs] if best else by_latest_start(*packing[1:])
    return repartitioned(packing, start, max_steps, rng, state.alarm)
