"""Every quest's quick start, with no compiler: a greedy allocation and a first bound."""

import numpy as np

from fairsched_mms.search.goals import Goal
from fairsched_mms.search.packing import busiest_first, by_value, idlest_first, pack
from fairsched_mms.search.prices import Prices, balanced_prices, bound_by, rule_out_overload
from fairsched_mms.search.quest import Quest

_BALANCING_STEPS = 20
_FEW_ROWS = 8


def quick_start(quest: Quest) -> Prices:
    """Takes O(nm log m) steps. Returns the prices behind the allocation and the bound."""
    goal, data = quest.goal, quest.goal.data
    prices = balanced_prices(goal, min(data.n, _BALANCING_STEPS))
    liking, sizes = by_value(goal, prices.weights), np.abs(goal.values).sum(axis=0)
    # Backing up pays where deadlines follow closely, as the mistake is then a recent one.
    retries = 10 * min(data.n, 1000) if len(data.rows) > max(_FEW_ROWS, data.n / 10) else 0
    chores = _costly_chores(goal)
    for left_out in (set(), chores) if chores and goal.pull().budget else (chores,):
        quest.offer(pack(goal, liking, sizes, retries, left_out))
    if quest.start is None:
        rule_out_overload(quest)
    for liking in (idlest_first, busiest_first):
        if quest.start is None and not quest.closed:
            quest.offer(pack(goal, liking, data.lengths, 5 * min(data.n, 1000)))
    bound_by(quest, prices)
    return prices


def _costly_chores(goal: Goal) -> set[int]:
    """The jobs that no one wants, as far as the budget reaches, by burden for each unit of penalty."""
    data = goal.data
    if not data.may_reject:
        return set()
    burdens, penalties = (-goal.values.max(axis=0)).tolist(), data.penalties.tolist()
    chores = [job for job in np.flatnonzero(data.rejectable).tolist() if burdens[job] > 0]
    budget, chosen = data.budget - int(data.penalties[~data.fits].sum()), set()
    for job in sorted(chores, key=lambda job: penalties[job] * data.value_span // burdens[job]):
        if penalties[job] <= budget:
            budget -= penalties[job]
            chosen.add(job)
    return chosen
