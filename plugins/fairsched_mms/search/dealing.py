"""Greedy allocations: jobs are dealt out in deadline order, the largest first, each to an agent that has room."""

from collections.abc import Callable, Sequence

import numpy as np

from fairsched_mms.search.goals import Goal
from fairsched_mms.search.prices import Prices, balanced_prices, bound_by, rule_out_overload
from fairsched_mms.search.quest import Quest

_Choice = Callable[[int, Sequence[int], Sequence[int]], int]
"""(job, the agents that have room, their loads in its group): the one that gets it."""

_VALUE_OVER_NEED = 8
_BALANCING_STEPS = 20


def quick_start(quest: Quest) -> Prices:
    """A first allocation and a first bound, in O(nm) steps. Returns the prices behind both."""
    prices = balanced_prices(quest.goal, min(quest.goal.data.n, _BALANCING_STEPS))
    deal(quest, prices)
    bound_by(quest, prices)
    return prices


def deal(quest: Quest, prices: Prices) -> None:
    """Offer an allocation by value or, if that strands a job and none is known, one by load alone."""
    goal = quest.goal
    sparing = goal.pull().budget > 0
    for avoid_chores in (False, True) if sparing else (True,):
        owners = _deal(goal, _by_value(goal, prices.weights), _costly_chores(goal) if avoid_chores else [])
        if owners is not None:
            quest.offer(owners)
    for pick in (min, max):
        if quest.start is None:
            owners = _deal(goal, lambda _, agents, loads: pick(agents, key=loads.__getitem__), [], by_length=True)  # noqa: B023
            if owners is not None:
                quest.offer(owners)
    if quest.start is None:
        rule_out_overload(quest)


def _by_value(goal: Goal, weights: Sequence[int]) -> _Choice:
    """A job goes where it earns most, but goods lean to the poor and chores to the rich."""
    worth = goal.values.T.tolist()
    standing = [-weight * target for weight, target in zip(weights, goal.targets)]

    def choose(job: int, agents: Sequence[int], _: Sequence[int]) -> int:
        values = worth[job]
        lean = -1 if max(values) > 0 else 1
        _, agent = max([(_VALUE_OVER_NEED * weights[i] * values[i] + lean * standing[i], i) for i in agents])
        standing[agent] += weights[agent] * values[agent]
        return agent

    return choose


def _costly_chores(goal: Goal) -> list[int]:
    """The jobs that no one wants, as far as the budget reaches, by burden for each unit of penalty."""
    data = goal.data
    if not data.may_reject:
        return []
    burdens, penalties = (-goal.values.max(axis=0)).tolist(), data.penalties.tolist()
    chores = [job for job in np.flatnonzero(data.rejectable).tolist() if burdens[job] > 0]
    budget, chosen = data.budget - int(data.penalties[~data.fits].sum()), []
    for job in sorted(chores, key=lambda job: penalties[job] * data.value_span // burdens[job]):
        if penalties[job] <= budget:
            budget -= penalties[job]
            chosen.append(job)
    return chosen


def _deal(goal: Goal, choose: _Choice, left_out: Sequence[int], by_length: bool = False) -> np.ndarray | None:
    data = goal.data
    first, last, lengths, capacity = (
        column.tolist() for column in (data.first, data.last, data.lengths, data.capacity)
    )
    sizes = lengths if by_length else np.abs(goal.values).sum(axis=0).tolist()
    jobs = sorted(set(range(data.n)).difference(left_out), key=lambda job: (not last[job], first[job], -sizes[job]))
    owners, everyone = [data.m] * data.n, range(data.m)
    group, loads = 0, [0] * data.m
    for job in jobs:
        if last[job] != group:
            group, loads = last[job], [0] * data.m
        room = capacity[first[job]] - lengths[job] if group else 0
        agents = [agent for agent in everyone if loads[agent] <= room] if group else everyone
        if agents:
            owners[job] = choose(job, agents, loads)
            loads[owners[job]] += lengths[job]
        elif not data.rejectable[job]:
            return None
    found = np.array(owners)
    return found if data.paid(found) <= data.budget else None
