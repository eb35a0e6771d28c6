"""A network that holds a best schedule as a path, if any schedule loses little enough. All numbers are integers.

A node is a job with its end, or a junction, whose job is n. A job that is left out has the end 0. Nodes are numbered
along the arcs, from the source to the sink, and each has at least one incoming arc: the source has one from itself.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fairsched_registry import Rejected

FAR = 2**61
"""The loss of what cannot be done. Every path's length lies within half of it, either way."""
MOST_ARCS = 100_000_000


class Network(NamedTuple):
    jobs: np.ndarray
    ends: np.ndarray
    degrees: np.ndarray
    """How many arcs lead to each node."""
    tails: np.ndarray
    """Where those arcs come from, node by node."""

    def batches(self) -> Iterator[tuple[slice, slice, np.ndarray]]:
        """Runs of nodes with no arc among them; their arcs; and where each node's begin among those."""
        firsts = np.concatenate([[0], self.degrees.cumsum()])
        latest = np.maximum.accumulate(np.maximum.reduceat(self.tails, firsts[:-1])).astype(np.int64)
        start = 1
        while start < len(self.jobs):
            stop = int(latest.searchsorted(start))
            yield slice(start, stop), slice(firsts[start], firsts[stop]), firsts[start:stop] - firsts[start]
            start = stop

    def distances(self, weights: np.ndarray) -> tuple[np.ndarray, list[tuple[slice, slice]]]:
        """From the source to each node, itself included; and the batches in which they were found."""
        distance, batches = np.zeros_like(weights), []
        far = FAR if weights.dtype != object else np.inf
        for nodes, arcs, firsts in self.batches():
            nearest = np.minimum.reduceat(distance.take(self.tails[arcs]), firsts)
            distance[nodes] = np.minimum(nearest + weights[nodes], far)
            batches.append((nodes, arcs))
        return distance, batches

    def pruned(self, weights: np.ndarray, limit: int) -> "Network | None":
        """What lies on a path no longer than the limit. None if nothing does."""
        distance, batches = self.distances(weights)
        if distance[-1] > limit:
            return None
        allowed = np.full(len(weights), -FAR)  # the greatest distance at a node from which the sink is in reach
        allowed[-1] = limit
        is_kept, degrees = np.ones(len(self.tails), bool), np.ones(len(weights), np.int64)
        for nodes, arcs in reversed(batches):
            tails, counts = self.tails[arcs], self.degrees[nodes]
            at_tail = (allowed[nodes] - weights[nodes]).repeat(counts)
            is_kept[arcs] = short = distance.take(tails) <= at_tail
            degrees[nodes] = np.add.reduceat(short, counts.cumsum() - counts)
            np.maximum.at(allowed, tails[short], at_tail[short])
        stays = degrees > 0
        numbers = (stays.cumsum() - 1).astype(np.int32)
        return Network(self.jobs[stays], self.ends[stays], degrees[stays], numbers[self.tails[is_kept]])

    def rests(self, weights: np.ndarray) -> np.ndarray:
        """From each node, itself included, to the sink. Every node must lie on a path."""
        rest = np.full(len(weights), FAR)
        rest[-1] = 0
        for nodes, arcs, _ in reversed(list(self.batches())):
            rest[nodes] += weights[nodes]
            np.minimum.at(rest, self.tails[arcs], rest[nodes].repeat(self.degrees[nodes]))
        return rest

    def doubled(self, job: int, awaits: np.ndarray) -> tuple["Network", np.ndarray]:
        """Each node twice, for before and after this job has been taken once; and which copies are impossible."""
        check_size(2 * len(self.tails))
        jobs, ends, degrees = (column.repeat(2) for column in self[:3])
        is_after = np.arange(len(jobs)) % 2 == 1
        shifts = (self.degrees.cumsum().repeat(2) - degrees.cumsum()).astype(np.int32)
        tails = 2 * self.tails[shifts.repeat(degrees) + np.arange(2 * len(self.tails), dtype=np.int32)]
        tails += (is_after & (jobs != job)).repeat(degrees)
        impossible = ~is_after & ((jobs == job) | (awaits[jobs] & (ends > 0)))
        tails[1], impossible[1] = 0, True  # the source's copy
        return Network(jobs, ends, degrees, tails), impossible


class Builder:
    """Lays out a network, from the source on."""

    def __init__(self, junction: int) -> None:
        self.size = self._arcs = 0
        self._junction = junction
        self._parts: list[tuple[Sequence[int] | np.ndarray, ...]] = []
        self.add_one([0])

    def add(self, jobs: np.ndarray, end: int, degrees: np.ndarray, tails: np.ndarray) -> np.ndarray:
        """Returns the numbers of the new nodes."""
        self._parts.append((jobs, np.full(len(jobs), end), degrees, tails.astype(np.int32)))
        self.size += len(jobs)
        self._arcs += len(tails)
        check_size(self._arcs)
        return np.arange(self.size - len(jobs), self.size)

    def add_one(self, tails: Sequence[int] | np.ndarray, job: int | None = None) -> int:
        """A junction, or a job that is left out."""
        jobs = np.array([self._junction if job is None else job])
        return int(self.add(jobs, 0, np.array([len(tails)]), np.asarray(tails))[0])

    def network(self) -> Network:
        return Network(*map(np.concatenate, zip(*self._parts)))


def check_size(arcs: int) -> None:
    if arcs > MOST_ARCS:
        raise Rejected(f"its network has more than {MOST_ARCS:,} arcs, which is the limit")
