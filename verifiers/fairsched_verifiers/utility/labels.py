"""Closes a network by a dynamic program over the sets of jobs that run first. Every job runs, and losses are exact.

Take the best schedule that the network holds, if it is within the limit. Each layer then has a label with the jobs, the
end and the loss of that schedule's beginning: the two can be exchanged, so nothing ends as soon and loses less.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairsched_registry import Rejected
from fairsched_registry.numbers import Rational
from fairsched_verifiers.utility.network import FAR
from fairsched_verifiers.utility.sequencing import Sequencing

MOST_CELLS = 100_000_000
"""Labels times jobs, in one layer."""
_BATCH_CELLS = 2_000_000
_PARTS = 256  # of a unit, to which the cost of an interrupted job is rounded down


class Labels(NamedTuple):
    done: np.ndarray
    last: np.ndarray
    time: np.ndarray
    loss: np.ndarray
    slack: np.ndarray
    """What the limit leaves for the rest of the path, under the multipliers."""

    def at(self, rows: np.ndarray | slice) -> "Labels":
        return Labels(*(column[rows] for column in self))

    def batches(self) -> Iterator["Labels"]:
        size = _BATCH_CELLS // self.done.shape[1] + 1
        return (self.at(slice(first, first + size)) for first in range(0, len(self.time), size))


class Program(NamedTuple):
    question: Sequencing
    scale: Rational
    limit: int
    losses: np.ndarray
    """By end and job."""
    weights: np.ndarray
    """The same under the multipliers."""
    rests: np.ndarray
    """Likewise, the least weight of a path from such a node to the sink, itself included."""
    precedes: np.ndarray

    def has_schedule(self, slack: int) -> bool:
        count = len(self.precedes)
        labels = Labels(np.zeros((1, count), bool), *np.array([[0], [0], [0], [slack]]))
        last_ends = np.where(self.rests < FAR, np.arange(len(self.rests))[:, None], 0).max(axis=0)
        for _ in range(count):
            parts, cells = [], 0
            for batch in labels.batches():
                parts.append(self.children(batch, last_ends))
                if (cells := cells + parts[-1].done.size) > MOST_CELLS:
                    raise Rejected(f"a layer's labels times jobs are more than {MOST_CELLS:,}, which is the limit")
            labels = undominated(Labels(*map(np.concatenate, zip(*parts))))
            if len(labels.time):
                labels = labels.at(np.concatenate([self.may_stay_in_limit(batch) for batch in labels.batches()]))
            if not len(labels.time):
                return False
        return True

    def children(self, labels: Labels, last_ends: np.ndarray) -> Labels:
        """None whose last two jobs would gain by trading places, or that ends after the last start of a job left."""
        processing, releases, losses = np.array(self.question.processing), np.array(self.question.releases), self.losses
        ends = (np.maximum(labels.time[:, None], releases) + processing).clip(max=len(losses) - 1)
        is_next = ~labels.done & (self.rests[ends, np.arange(len(processing))] <= labels.slack[:, None])
        for later, earliers in enumerate(self.question.after):
            for earlier in earliers:
                is_next[:, later] &= labels.done[:, earlier]
        rows, job = is_next.nonzero()
        (done, last, time, loss, slack), end = labels.at(rows), ends[rows, job]
        done[np.arange(len(job)), job] = True
        can_trade = (time - processing[last] >= releases[job]) & ~self.precedes[last, job]
        traded = losses[end - processing[last], job] + losses[end, last]
        stays = ~(can_trade & (traded < losses[time, last] + losses[end, job]))
        by_last_start = (last_ends - processing).argsort()
        urgent = by_last_start[done[:, by_last_start].argmin(axis=1)]
        stays &= done.all(axis=1) | (end + processing[urgent] <= last_ends[urgent])
        return Labels(done, job, end, loss + losses[end, job], slack - self.weights[end, job]).at(stays)

    def may_stay_in_limit(self, labels: Labels) -> np.ndarray:
        """Lines lose at least what `smith-order` shows of the jobs left."""
        processing, releases, *_, slopes = self.question
        largest = (sum(slopes or []) + 1) * 2 * len(self.losses) * max(processing) * _PARTS
        if not slopes or self.scale.denominator > 1 or max(largest, self.scale) >= FAR:
            return labels.loss <= self.limit
        ranked = sorted(range(len(slopes)), key=lambda job: Fraction(-slopes[job], processing[job]))
        jobs = np.array([processing, releases, slopes])[:, ranked]
        is_left = ~labels.done[:, ranked]
        cost = interrupted_costs(jobs, is_left, labels.time) - is_left @ (jobs[2] * (jobs[0] + jobs[1]))
        return np.asarray(cost <= (self.limit - labels.loss) // int(self.scale))


def undominated(labels: Labels) -> Labels:
    """One label for each set and end, unless an earlier end of that set loses less."""
    bits = np.packbits(labels.done, axis=1)
    sets = np.unique(bits.view(f"V{bits.shape[1]}").ravel(), return_inverse=True)[1]
    order = np.lexsort((labels.loss, labels.time, sets))
    sets, time = sets[order], labels.time[order]
    ranks = np.unique(labels.loss[order], return_inverse=True)[1] - sets * len(sets)  # each set is below those before
    is_first = (np.diff(sets, prepend=-1) != 0) | (np.diff(time, prepend=-1) != 0)
    return labels.at(order[is_first & (ranks == np.minimum.accumulate(ranks))])


def interrupted_costs(jobs: np.ndarray, is_left: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """A bound on each row's weighted ends. `jobs` are processing times, release dates and slopes, by priority."""
    processing, releases, slopes = jobs
    time, parts = starts.copy(), np.zeros_like(starts)
    left, is_ready = np.tile(processing, (len(time), 1)), is_left & (releases <= time.min())
    for release in [*np.unique(releases[releases > time.min()]), FAR]:
        rows = np.flatnonzero(time < release)
        while len(rows):
            job = is_ready[rows].argmax(axis=1)
            is_busy = is_ready[rows, job]
            rows, job = rows[is_busy], job[is_busy]
            now, rest = time[rows], left[rows, job]
            run = np.minimum(rest, release - now)
            parts[rows] += slopes[job] * (now + rest) * run * _PARTS // processing[job]
            time[rows], left[rows, job], is_ready[rows, job] = now + run, rest - run, run < rest
            rows = rows[now + run < release]
        time = time.clip(min=release)
        is_ready[:, releases == release] = is_left[:, releases == release]
    return np.asarray(-(-parts // _PARTS))
