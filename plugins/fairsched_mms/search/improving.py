"""The local search's loop: walks of ejection chains, and exact repartitions of a few bundles."""

import threading
import time
from fractions import Fraction
from functools import partial
from random import Random

import numpy as np

from fairsched_engines.kernels import alarm, side_by_side, stopped
from fairsched_mms.limits import FLOAT
from fairsched_mms.search.bundling import BundleSearch
from fairsched_mms.search.chains import Walker
from fairsched_mms.search.packing import idlest_first, pack
from fairsched_mms.search.prices import Prices
from fairsched_mms.search.quest import Quest
from fairsched_mms.search.repartition import repartition

_AIMS = (Fraction(1, 3), Fraction(1, 2), Fraction(3, 4), Fraction(9, 10))
_CHAINS_PER_REPARTITION = 1500
_SEARCHED_JOBS = (12, 300)


def first_walks(quest: Quest, prices: Prices, rng: Random, until: float) -> None:
    """A few short walks straight for the bound. Most shares of many small jobs need no more."""
    data = quest.goal.data
    if quest.closed or data.span >= FLOAT:
        return
    if quest.start is None:
        quest.offer(pack(quest.goal, idlest_first, data.lengths, min(500 * data.n, 100_000)))
    walker = Walker(quest.goal, prices, quest.start if quest.goal.alike else None, rng)
    with alarm(until - time.monotonic()) as stop:
        for chains in (5, 10, 20, 40):
            if not quest.closed:
                quest.offer(walker.walk(quest.goal.demand(quest.bound), chains * min(data.n, 1000), stop))


def hopeful_walks(quest: Quest, prices: Prices, rng: Random, until: float) -> None:
    """The start of an exact search. A share that meets its bound needs no proof, so it gets more effort."""
    first_walks(quest, prices, rng, until)
    if quest.goal.alike:
        improve(quest, prices, rng, (time.monotonic() + until) / 2, quest.goal.data.n**3, threads=1)


def try_highest_levels(quest: Quest, prices: Prices, until: float) -> None:
    """Just below the relaxation's bound there is so little slack that a short exact search settles the level."""
    data = quest.goal.data
    if quest.closed or data.wide or not _SEARCHED_JOBS[0] <= data.n <= _SEARCHED_JOBS[1]:
        return
    search = BundleSearch(quest.goal, prices, float("inf"))
    with alarm((until - time.monotonic()) / 4) as stop:
        quest.narrow(lambda demand: search.decide(demand, stop, 50 * min(data.n, 100) ** 3))


def improve(quest: Quest, prices: Prices, rng: Random, until: float, patience: int, threads: int) -> None:
    """Search until so many chains in a row have brought nothing."""
    if quest.closed or quest.goal.data.span >= FLOAT:
        return
    with alarm(until - time.monotonic()) as stop:
        search = partial(_keep_walking, quest, prices, patience, threading.Lock(), stop)
        side_by_side([partial(search, Random(rng.random())) for _ in range(threads)])


def _keep_walking(
    quest: Quest, prices: Prices, patience: int, lock: threading.Lock, stop: np.ndarray, rng: Random
) -> None:
    goal, n = quest.goal, quest.goal.data.n
    walker = Walker(goal, prices, quest.start if goal.alike else None, rng)
    chains, wasted, level = 10 * min(n, 1000), 0, quest.level
    while wasted < patience and not stopped(stop):
        with lock:
            if quest.closed:
                break
            # A share's bound is usually reached, and other goals are best approached in steps.
            aim = quest.aim(Fraction(0) if goal.alike and rng.random() < 0.5 else rng.choice(_AIMS))
            best, bound = quest.owners, quest.bound
        walker.fall_back(best)
        found = walker.walk(goal.demand(aim), chains, stop)
        if (start := best if found is None and goal.alike else found) is not None:
            found = repartition(goal, prices, start, bound, chains // _CHAINS_PER_REPARTITION, rng, stop)
        with lock:
            quest.offer(found)
        if quest.level == level:
            wasted, chains = wasted + chains, min(chains * 5 // 4, 600 * min(n, 2000))
        else:
            wasted, level = 0, quest.level
    stop[0] |= quest.closed
