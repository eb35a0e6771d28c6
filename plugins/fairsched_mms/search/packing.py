"""Deals jobs out in deadline order, the largest first, each to the most fitting agent that has room.

Only the agents' loads matter to the jobs that follow. So when a job fits nowhere the dealer may back up, and it
remembers the loads that led there.
"""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from fairsched_mms.search.goals import Goal

_VALUE_OVER_NEED = 8

Amounts = tuple[int, ...]
Liking = Callable[[int, Amounts, Amounts], Sequence[int]]
"""(job, each agent's load in its group, each agent's value so far): for each agent, how fitting it is."""


class _Turn(NamedTuple):
    loads: Amounts
    worth: Amounts
    paid: int
    untried: list[int]
    """The owners that are left to try, the best last."""


def pack(
    goal: Goal, liking: Liking, sizes: np.ndarray, retries: int, left_out: Collection[int] = ()
) -> np.ndarray | None:
    """A feasible allocation, or None after so many steps back."""
    data, m = goal.data, goal.data.m
    order = [job for job in np.lexsort([-sizes, data.first, ~data.timed]).tolist() if job not in left_out]
    last, lengths, values = data.last.tolist(), data.lengths.tolist(), goal.values.tolist()
    latest = (np.append(data.capacity, 0)[data.first] - data.lengths).tolist()
    penalties = np.where(data.rejectable, data.penalties, data.budget + 1).tolist()
    owners, zeros = [m] * data.n, (0,) * m
    failed: dict[Amounts, int] = {}  # for a depth and its loads, the least penalties with which they failed

    def turn(depth: int, loads: Amounts, worth: Amounts, paid: int) -> _Turn:
        if depth == len(order) or (failed and failed.get((depth, *sorted(loads)), paid + 1) <= paid):
            return _Turn(loads, worth, paid, [])
        job = order[depth]
        agents = [agent for agent in range(m) if loads[agent] <= latest[job]] if last[job] else range(m)
        leave_out = [m] if paid + penalties[job] <= data.budget else []
        return _Turn(loads, worth, paid, leave_out + sorted(agents, key=liking(job, loads, worth).__getitem__))

    path = [turn(0, zeros, zeros, sum(penalties[job] for job in left_out))]
    while 0 < len(path) <= len(order) and retries >= 0:
        depth, (loads, worth, paid, untried) = len(path) - 1, path[-1]
        if not untried:
            key = (depth, *sorted(loads))
            failed[key] = min(paid, failed.get(key, paid))
            path.pop()
            retries -= 1
            continue
        job = order[depth]
        owners[job] = owner = untried.pop()
        if owner == m:
            paid += penalties[job]
        else:
            loads, worth = _raised(loads, owner, lengths[job]), _raised(worth, owner, values[owner][job])
        same_group = depth + 1 < len(order) and last[order[depth + 1]] == last[job]
        path.append(turn(depth + 1, loads if same_group else zeros, worth, paid))
    return np.array(owners) if len(path) > len(order) else None


def _raised(amounts: Amounts, place: int, by: int) -> Amounts:
    return (*amounts[:place], amounts[place] + by, *amounts[place + 1 :])


def idlest_first(job: int, loads: Amounts, worth: Amounts) -> list[int]:
    return [-load for load in loads]


def busiest_first(job: int, loads: Amounts, worth: Amounts) -> Amounts:
    return loads


def by_value(goal: Goal, weights: Sequence[int]) -> Liking:
    """A job goes where it earns most, but goods lean to the poor and chores to the rich."""
    values_of = goal.values.T.tolist()

    def liking(job: int, loads: Amounts, worth: Amounts) -> list[int]:
        lean = -1 if max(values_of[job]) > 0 else 1
        agents = zip(weights, values_of[job], worth, goal.targets)
        return [weight * (_VALUE_OVER_NEED * value + lean * (has - owed)) for weight, value, has, owed in agents]

    return liking
