"""A case of the branching on pairs: jobs with one deadline, some joined into items, and some items kept apart."""

from itertools import compress
from typing import NamedTuple

import numpy as np

from fairsched_mosp.search.packing import Packing

Pair = tuple[int, int]
"""Two kinds of item, or one kind twice."""


class Items(NamedTuple):
    """Each field has an entry for each kind of item."""

    processing: np.ndarray
    demand: np.ndarray
    conflicts: np.ndarray  # whether two kinds, or two of one kind, may not share a machine
    jobs: list[list[tuple[int, ...]]]  # of each of its items, by position in the packing


class Branch(NamedTuple):
    """A case, and how it came from the one before it."""

    items: Items
    pair: Pair
    place: np.ndarray  # each earlier kind's new number, and then that of the joined pair; -1 where there is none


def root(packing: Packing) -> Branch:
    """An item for each job, and a kind for each processing time, longest first."""
    kinds = packing.kinds()
    items = Items(
        np.array([packing.processing[jobs[0]] for jobs in kinds], np.int64),
        np.array(list(map(len, kinds)), np.int64),
        np.zeros((len(kinds), len(kinds)), np.bool_),
        [[(job,) for job in jobs] for jobs in kinds],
    )
    return Branch(items, (-1, -1), np.append(np.arange(len(kinds)), -1))


def apart(items: Items, pair: Pair) -> Branch:
    """No machine has both kinds."""
    conflicts = items.conflicts.copy()
    conflicts[pair] = conflicts[pair[::-1]] = True
    return Branch(items._replace(conflicts=conflicts), pair, np.append(np.arange(len(conflicts)), -1))


def together(items: Items, pair: Pair) -> Branch:
    """One item of each kind are joined into an item of a new kind, which comes last."""
    a, b = pair
    demand = np.append(items.demand, 1)
    jobs = [*items.jobs, [items.jobs[a][0] + items.jobs[b][int(a == b)]]]
    for kind in pair:
        demand[kind] -= 1
        jobs[kind] = jobs[kind][1:]
    kept = demand > 0
    conflicts = np.zeros((len(demand), len(demand)), np.bool_)
    conflicts[:-1, :-1] = items.conflicts
    conflicts[-1] = conflicts[:, -1] = conflicts[a] | conflicts[b]
    joined = Items(
        np.append(items.processing, items.processing[a] + items.processing[b])[kept],
        demand[kept],
        conflicts[kept].compress(kept, axis=1),
        list(compress(jobs, kept.tolist())),
    )
    return Branch(joined, pair, np.where(kept, kept.cumsum() - 1, -1))
