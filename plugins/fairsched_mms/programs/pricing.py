"""The best prices for a quest: the linear relaxation's, where it is small enough.

A large relaxation begins with the few agents that suit each job best, and takes in more as the prices ask for them.
Any prices give a true bound, so it may stop at any round.
"""

import time

import numpy as np

from fairsched_mms.limits import FLOAT
from fairsched_mms.programs.program import job_program
from fairsched_mms.search.goals import Goal
from fairsched_mms.search.prices import Prices, bound_by
from fairsched_mms.search.quest import Quest

_FEW_OPTIONS, _MOST_OPTIONS = 3000, 60_000
_SUITORS = 4
_ROUNDS = 6


def relax(quest: Quest, prices: Prices, until: float) -> Prices:
    """Tighten the bound within half of the time left, and return the prices that tell most."""
    goal, data = quest.goal, quest.goal.data
    # Alike bundles can split every job evenly, so only rejection is left for prices to speak of.
    if quest.closed or data.span >= FLOAT or (goal.alike and not data.may_reject):
        return prices
    until = (time.monotonic() + until) / 2
    everyone = goal.alike or data.n * data.m <= _FEW_OPTIONS
    considered = _suitors(goal, prices, data.m if everyone else _SUITORS)
    relaxation = None
    for _ in range(_ROUNDS):
        if relaxation is None:
            program = job_program(goal, considered)
            if program.starts[-1] > _MOST_OPTIONS or time.monotonic() > until:
                break
            from fairsched_mms.programs.relaxation import Relaxation

            relaxation = Relaxation(goal, program)
        before = quest.bound
        if (found := relaxation.prices(goal.demand(before), until)) is None:
            break
        bound_by(quest, found)
        complete = bool((_suitors(goal, found, 1) & considered).any(axis=0).all())
        if any(found.weights) and (complete or quest.bound != before):
            prices = found
        # The floors are rounded, so each lower bound asks a slightly different question.
        if quest.closed or (complete and quest.bound == before):
            break
        if not complete:
            considered, relaxation = considered | _suitors(goal, found, 2), None
    return prices


def _suitors(goal: Goal, prices: Prices, count: int) -> np.ndarray:
    """For each agent and job, whether fewer than so many agents earn more with it."""
    earnings = prices.earnings(goal)[:-1]
    return earnings >= np.sort(earnings, axis=0)[-min(count, len(earnings))]
