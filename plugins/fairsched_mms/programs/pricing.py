"""The best prices for a quest: the linear relaxation's, where it is small enough."""

from fairsched_mms.limits import FLOAT
from fairsched_mms.programs.program import job_program
from fairsched_mms.search.prices import Prices, bound_by
from fairsched_mms.search.quest import Quest

_MOST_OPTIONS = 60_000
_ROUNDS = 3


def relax(quest: Quest, prices: Prices, until: float) -> Prices:
    """Tighten the bound, and return prices that are at least as telling as the given ones."""
    goal, data = quest.goal, quest.goal.data
    # Alike bundles can split every job evenly, so only rejection or infeasibility is left for prices to show.
    if quest.closed or data.span >= FLOAT or (goal.alike and not data.may_reject):
        return prices
    program = job_program(goal)
    if program.starts[-1] > _MOST_OPTIONS or (program.starts[1:] == program.starts[:-1]).any():
        return prices
    from fairsched_mms.programs.relaxation import Relaxation

    relaxation = Relaxation(goal, program)
    # The floors are rounded, so each lower bound asks a slightly different question.
    for _ in range(_ROUNDS):
        before = quest.bound
        found = None if quest.closed else relaxation.prices(goal.demand(before), until)
        if found is None:
            break
        bound_by(quest, found)
        prices = found if any(found.weights) else prices
        if quest.bound == before:
            break
    return prices
