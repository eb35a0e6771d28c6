"""Constructs a first allocation by list scheduling, with no compiler.

Jobs come in deadline order, the largest first, and each goes to the agent of the highest priority that has time for it.
Only the loads matter to the jobs that follow, so the search may backtrack, and remembers the loads that failed.
"""

from collections.abc import Callable, Collection, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from fairsched_mms import limits, tuning
from fairsched_mms.scaled import ScaledInstance
from fairsched_mms.search import dealing
from fairsched_mms.search.capacities import within_capacity
from fairsched_mms.search.goals import Goal
from fairsched_mms.search.multipliers import Multipliers, balanced_weights, bound_by, refute_overload
from fairsched_mms.state import GoalState

Amounts = tuple[int, ...]
Priority = Callable[[int, Amounts, Amounts], Sequence[int]]
"""(job, each agent's load in its group, each agent's value so far): each agent's priority."""


class _Node(NamedTuple):
    loads: Amounts
    values: Amounts
    room: Amounts  # for more jobs
    paid: int
    untried: list[int]  # owners, the best last


def construct(state: GoalState, is_hurried: bool = False) -> Multipliers:
    """Give the state a first allocation and bound, in O(nm log m) steps. Returns the multipliers behind them.

    One that `is_hurried` schedules nothing if there is an incumbent, as suits a search that is soon over.
    """
    goal, data = state.goal, state.goal.data
    multipliers = balanced_weights(goal, min(data.n, tuning.BALANCING_STEPS))
    per_job, per_value = tuning.CONSTRUCTION_SECONDS
    lacks_time = state.time_left() < data.n * (per_job + per_value * data.m)
    if lacks_time or data.n >= tuning.DEALT_JOBS:
        _deal(state, multipliers)
    if state.incumbent is None or not (is_hurried or lacks_time):
        _schedule(state, multipliers)
    bound_by(state, multipliers)
    return multipliers


def _deal(state: GoalState, multipliers: Multipliers) -> None:
    goal, data = state.goal, state.goal.data
    if state.start is None and data.allows(owners := dealing.by_load(data)):
        state.offer(owners)
    if state.start is not None and not goal.is_share and data.span < limits.FLOAT:
        state.offer(dealing.by_profit(data, multipliers.profits(goal)[:-1], state.start))


def _schedule(state: GoalState, multipliers: Multipliers) -> None:
    goal, data = state.goal, state.goal.data
    by_value = _by_value(goal, multipliers.weights)
    jobs = min(data.n, tuning.COUNTED_JOBS)
    # Backtracking pays where deadlines follow closely, as the mistake is then a recent one.
    backtracks = tuning.BACKTRACKS * jobs if has_dense_deadlines(data) else 0
    chores = _chores_to_reject(goal)
    for rejected in (set(), chores) if chores and goal.slope().budget else (chores,):
        state.offer(list_schedule(goal, by_value, np.abs(goal.values).sum(axis=0), backtracks, rejected))
    if state.start is None:
        refute_overload(state)
    if state.start is None and not state.closed:
        _deal(state, multipliers)
    for priority in (least_loaded, _most_loaded):
        if state.start is None and not state.closed:
            state.offer(list_schedule(goal, priority, data.processing, tuning.FEASIBILITY_BACKTRACKS * jobs))


def has_dense_deadlines(data: ScaledInstance) -> bool:
    rows, rows_per_job = tuning.DENSE_ROWS
    return len(data.rows) > max(rows, rows_per_job * data.n)


def list_schedule(
    goal: Goal, priority: Priority, sizes: np.ndarray, backtracks: int, rejected: Collection[int] = ()
) -> np.ndarray | None:
    """A feasible allocation, or None after so many `backtracks`. With none, capacities are restored at the end."""
    data, m = goal.data, goal.data.m
    order = [job for job in np.lexsort([-sizes, data.first, ~data.timed]).tolist() if job not in rejected]
    last, processing, job_values = data.last.tolist(), data.processing.tolist(), goal.values.tolist()
    latest_start = (data.due - data.processing).tolist()
    penalties = data.penalties_or(data.budget + 1).tolist()
    owners = [m] * data.n
    zeros = (0,) * m
    allowed = data.allowed.T.tolist() if data.barred else None
    may_overfill = not backtracks
    failed: dict[Amounts, int] = {}  # for a depth and its loads, the least penalties with which they failed

    def key(depth: int, loads: Amounts, room: Amounts) -> Amounts:
        return (depth, *loads, *room) if data.barred or data.limited else (depth, *sorted(loads))

    def node(depth: int, loads: Amounts, values: Amounts, room: Amounts, paid: int) -> _Node:
        if depth == len(order) or (failed and failed.get(key(depth, loads, room), paid + 1) <= paid):
            return _Node(loads, values, room, paid, [])
        job = order[depth]
        agents = range(m) if allowed is None else compress(range(m), allowed[job])
        in_time = [agent for agent in agents if loads[agent] <= latest_start[job]] if last[job] else agents
        ranked = sorted(in_time, key=priority(job, loads, values).__getitem__)
        if data.limited:
            full = [agent for agent in ranked if room[agent] <= 0 and may_overfill]
            ranked = full + [agent for agent in ranked if room[agent] > 0]
        reject = [m] if paid + penalties[job] <= data.budget else []
        return _Node(loads, values, room, paid, reject + ranked)

    path = [node(0, zeros, zeros, tuple(data.max_jobs.tolist()), sum(penalties[job] for job in rejected))]
    while 0 < len(path) <= len(order) and backtracks >= 0:
        depth = len(path) - 1
        loads, values, room, paid, untried = path[-1]
        if not untried:
            dead_end = key(depth, loads, room)
            failed[dead_end] = min(paid, failed.get(dead_end, paid))
            path.pop()
            backtracks -= 1
            continue
        job = order[depth]
        owners[job] = owner = untried.pop()
        if owner == m:
            paid += penalties[job]
        else:
            loads = _raised(loads, owner, processing[job])
            values = _raised(values, owner, job_values[owner][job])
            room = _raised(room, owner, -1) if data.limited else room
        same_group = depth + 1 < len(order) and last[order[depth + 1]] == last[job]
        path.append(node(depth + 1, loads if same_group else zeros, values, room, paid))
    if len(path) <= len(order):
        return None
    found = within_capacity(data, np.array(owners), -goal.values)
    return found if not data.limited or data.allows(found) else None


def _raised(amounts: Amounts, place: int, by: int) -> Amounts:
    return (*amounts[:place], amounts[place] + by, *amounts[place + 1 :])


def least_loaded(job: int, loads: Amounts, values: Amounts) -> list[int]:
    return [-load for load in loads]


def _most_loaded(job: int, loads: Amounts, values: Amounts) -> Amounts:
    return loads


def _by_value(goal: Goal, weights: Sequence[int]) -> Priority:
    """A job goes where it makes most profit, but goods favour the worse off and chores the better off."""
    values_of = goal.values.T.tolist()

    def priority(job: int, loads: Amounts, values: Amounts) -> list[int]:
        sign = -1 if max(values_of[job]) > 0 else 1
        agents = zip(weights, values_of[job], values, goal.aims)
        return [weight * (tuning.VALUE_OVER_NEED * value + sign * (has - owed)) for weight, value, has, owed in agents]

    return priority


def _chores_to_reject(goal: Goal) -> set[int]:
    """The jobs that no one wants, as far as the budget reaches, by burden for each unit of penalty."""
    data = goal.data
    if not data.may_reject:
        return set()
    burdens = (-goal.values.max(axis=0)).tolist()
    penalties = data.penalties.tolist()
    chores = [job for job in np.flatnonzero(data.rejectable).tolist() if burdens[job] > 0]
    budget = data.budget - int(data.penalties[~data.fits].sum())
    chosen = set()
    for job in sorted(chores, key=lambda job: penalties[job] * data.value_span // burdens[job]):
        if penalties[job] <= budget:
            budget -= penalties[job]
            chosen.add(job)
    return chosen
