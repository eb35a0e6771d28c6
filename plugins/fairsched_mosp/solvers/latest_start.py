"""List scheduling by latest start under the lower bound's deadlines, then a repair of the machines that run late.

Where machines hold several jobs each this nearly always meets the bound, so the answer is optimal and has its
certificate before any compiler has loaded. With more machines than the repair can visit, first fit is tried too.
O(n log n), and a fixed number of steps for the repair.
"""

from fairsched_mosp import tuning
from fairsched_mosp.scaled import Assignment
from fairsched_mosp.search.list_scheduling import by_latest_start, first_fit, pooled_local_schedules
from fairsched_mosp.search.repair import repair
from fairsched_mosp.search.routing import unless_too_late
from fairsched_mosp.state import MospState
from fairsched_registry import Answer, Context, solver
from fairsched_registry.problems.mosp import MOSP, MospInstance, Solution


@solver(
    name="mosp-latest-start",
    problem=MOSP,
    kind="heuristic",
    features=("alpha", "local_makespan"),
    cost=lambda p: min(20_000 + 400 * p["n"] + 2_000 * p["N"], tuning.INLINE_COST),
    inline=True,
)
@unless_too_late
def latest_start(instance: MospInstance, context: Context[Solution]) -> Answer[Solution]:
    """List scheduling for the lower bound, repaired by subset sums."""
    return quick_start(instance, context).answer()


def quick_start(instance: MospInstance, context: Context[Solution]) -> MospState:
    """Constructs a good incumbent and applies the quick bounds. The longer searches all begin here."""
    state = MospState(instance, context)
    scaled = state.scaled
    if state.closed or (state.incumbent is not None and context.best.bound is not None):
        state.apply_quick_bounds()
        return state
    due, assignment = _construct(state)
    first_bound = state.bound
    state.apply_quick_bounds()
    if state.bound > first_bound and state.time_left():
        due, assignment = _construct(state)
    if state.time_left():
        state.offer(repair(scaled.processing, due, scaled.machines, assignment, context.seed))
    if not state.closed and (state.time_left() or state.incumbent is None or instance.objective != "makespan"):
        state.offer(pooled_local_schedules(scaled))
    return state


def _construct(state: MospState) -> tuple[list[int], Assignment]:
    scaled = state.scaled
    due = scaled.due(scaled.deadlines(state.bound))
    assignment = by_latest_start(scaled.processing, due, scaled.machines)
    state.offer(assignment)
    if scaled.machines >= tuning.FIRST_FIT_MACHINES and not state.closed and state.context.time_left():
        state.offer(first_fit(scaled.processing, due, scaled.machines))
    return due, assignment
