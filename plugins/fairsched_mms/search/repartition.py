"""Exact repartitions: the worst-off agent and one or two others share some of their jobs anew."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random

import numpy as np

from fairsched_engines.kernels import stopped
from fairsched_mms.search.bundling import BundleSearch
from fairsched_mms.search.goals import Demand, Goal, Level
from fairsched_mms.search.prices import Prices
from fairsched_mms.search.quest import HALF

_EVENED_JOBS = (12, 24)
_LIFTED_JOBS = 60
_NODES = 100_000
_PROBES = 10


def repartition(
    goal: Goal, prices: Prices, owners: np.ndarray, bound: Level, tries: int, rng: Random, stop: np.ndarray
) -> np.ndarray:
    """An allocation that is no worse, once so many repartitions have failed."""
    data = goal.data
    if data.wide or data.m < 2 or not any(goal.pull().floors):
        return owners
    steps = [_even_out] if goal.alike else []
    steps += [_lift] if 3 * data.n <= _LIFTED_JOBS * data.m else []
    lifts = 5 * tries  # large values could be lifted by one unit for ever
    while steps and min(tries, lifts) > 0 and not stopped(stop):
        if (level := goal.level(owners)) is None or level >= bound:
            break
        better = rng.choice(steps)(goal, prices, owners, rng, stop)
        owners, tries, lifts = owners if better is None else better, tries - (better is None), lifts - 1
    return owners


def _even_out(goal: Goal, prices: Prices, owners: np.ndarray, rng: Random, stop: np.ndarray) -> np.ndarray | None:
    """Split a share's worst bundle and a richer one as evenly as a bounded search can."""
    worth = goal.worth(owners)
    low, better = min(worth), None
    richer = [agent for agent, value in enumerate(worth) if value > low + 1]
    if not richer:
        return None
    pair = [worth.index(low), rng.choice(richer)]
    pool = _Pool(goal, prices, owners, pair, rng.randint(*_EVENED_JOBS), rng)
    high = (low + worth[pair[1]]) // 2
    for probe in range(_PROBES):
        level = goal.between(low + 1, high, HALF if probe else Fraction(0))
        if (found := pool.share([level, level], stop)) is None:
            high = level - 1
        else:
            better, low = found, min(goal.worth(found)[agent] for agent in pair)
        if low >= high:
            break
    return better


def _lift(goal: Goal, prices: Prices, owners: np.ndarray, rng: Random, stop: np.ndarray) -> np.ndarray | None:
    """Raise one of the worst-off agents to the next level, from what two others can spare."""
    worth, floors = goal.worth(owners), goal.demand(goal.above(goal.level(owners))).floors
    poor = rng.choice([agent for agent, floor in enumerate(floors) if worth[agent] < floor])
    others = rng.sample([agent for agent in range(len(worth)) if agent != poor], min(len(worth) - 1, 2))
    if not np.isin(owners, [poor, *others]).any():
        return None
    pool = _Pool(goal, prices, owners, [poor, *others], _LIFTED_JOBS, rng)
    return pool.share([floors[poor], *(min(worth[agent], floors[agent]) for agent in others)], stop)


class _Pool:
    """Up to so many jobs of some agents, taken back."""

    def __init__(
        self, goal: Goal, prices: Prices, owners: np.ndarray, agents: list[int], most: int, rng: Random
    ) -> None:
        data = goal.data
        held = np.flatnonzero(np.isin(owners, agents)).tolist()
        jobs = np.array(rng.sample(held, min(len(held), most)))
        rest = owners.copy()
        rest[jobs] = data.m
        worth, room = goal.worth(rest), data.capacity - data.loads(rest)
        self._owners, self._kept = owners, [worth[agent] for agent in agents]
        self._budget = data.budget - data.paid(owners)
        self._search = BundleSearch(goal, prices, 2 ** len(jobs), agents=agents, jobs=jobs, room=room)

    def share(self, floors: Sequence[int], stop: np.ndarray) -> np.ndarray | None:
        needs = [floor - kept for floor, kept in zip(floors, self._kept)]
        found = self._search.decide(Demand(needs, 0, self._budget), stop, _NODES)
        return np.where(found < 0, self._owners, found) if isinstance(found, np.ndarray) else None
