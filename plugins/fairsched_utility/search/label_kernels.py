"""The inner loops of the dynamic program over the sets of jobs that run first.

A label is an order of some jobs. It has a row in `labels`, and one in `done` that marks those jobs.
"""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import kernel, stopped
from fairsched_utility.search.network_kernels import FAR, PER_RUN, PER_TICK
from fairsched_utility.search.tree_kernels import PROCESSING, RELEASE, WEIGHT, least_cost

HASH = WEIGHT + 1
"""The last row of `jobs`, whose others are as in the tree."""
BOUND, LOSS, CHARGE, TIME, KEY, PARENT, JOB = range(7)
"""A label's columns. CHARGE is what the multipliers add to its loss, and KEY a hash of its jobs."""


class Tables(NamedTuple):
    jobs: np.ndarray
    arcs: np.ndarray
    duals: np.ndarray
    losses: np.ndarray
    """By end and job."""
    rests: np.ndarray
    """By start and job: the network's shortest way from that node, itself included, to the sink."""
    last_starts: np.ndarray


@kernel
def extend(
    tables: Tables, labels: np.ndarray, done: np.ndarray, limit: int, children: np.ndarray, stop: np.ndarray
) -> tuple[int, int]:
    """Add to each label each job that the network allows within the limit, unless the last two would gain by trading
    places. Returns how many labels were extended before room or time ran out, and the number of their children."""
    jobs, arcs, duals, losses, rests, last_starts = tables
    n, count = done.shape[1], 0
    # For each job, the last label (counted from 1) that lacks one that it waits for, and that ends with one.
    lacking, ending = np.zeros(n, np.int64), np.zeros(n, np.int64)
    for parent in range(len(labels)):
        if count + n > len(children) or stopped(stop):
            return parent, count
        time, last, loss = labels[parent, TIME], labels[parent, JOB], labels[parent, LOSS]
        slack = limit - loss - labels[parent, CHARGE]
        for arc in range(len(arcs)):
            if not done[parent, arcs[arc, 0]]:
                lacking[arcs[arc, 1]] = parent + 1
            elif arcs[arc, 0] == last:
                ending[arcs[arc, 1]] = parent + 1
        urgent, deadline = -1, FAR
        for job in range(n):
            if not done[parent, job] and last_starts[job] < deadline:
                urgent, deadline = job, last_starts[job]
        for job in range(n):
            start = max(time, jobs[RELEASE, job])
            if done[parent, job] or rests[start, job] > slack or lacking[job] > parent:
                continue
            end = start + jobs[PROCESSING, job]
            if end > deadline and job != urgent:
                continue
            if last >= 0 and ending[job] <= parent and time - jobs[PROCESSING, last] >= jobs[RELEASE, job]:
                traded = losses[end - jobs[PROCESSING, last], job] + losses[end, last]
                if traded < losses[time, last] + losses[end, job]:
                    continue
            children[count, BOUND] = limit - slack + rests[start, job]
            children[count, LOSS] = loss + losses[end, job]
            children[count, CHARGE] = labels[parent, CHARGE] - duals[PER_RUN, job] + duals[PER_TICK, job] * end
            children[count, TIME], children[count, KEY] = end, labels[parent, KEY] ^ jobs[HASH, job]
            children[count, PARENT], children[count, JOB] = parent, job
            count += 1
    return len(labels), count


@kernel
def mark_dominated(labels: np.ndarray, done: np.ndarray) -> None:
    """Give the bound FAR to each label if another of its jobs ends no later and loses less, or is just the same.

    A tie that ends sooner does not count: the network may hold only the way on from the later one.
    """
    latest, earlier = np.zeros(2 * len(labels) + 1, np.int64), np.zeros(len(labels) + 1, np.int64)
    for label in range(len(labels)):
        slot = labels[label, KEY] % len(latest)
        link = latest[slot]  # labels are chained by their number plus 1
        while link and labels[label, BOUND] < FAR:
            rival, link = link - 1, earlier[link]
            if labels[rival, KEY] != labels[label, KEY] or labels[rival, BOUND] == FAR:
                continue
            differs = False
            for job in range(done.shape[1]):
                differs |= done[rival, job] != done[label, job]
            delay, extra = labels[label, TIME] - labels[rival, TIME], labels[label, LOSS] - labels[rival, LOSS]
            if not differs and ((delay >= 0 and extra > 0) or delay == extra == 0):
                labels[label, BOUND] = FAR
            elif not differs and delay <= 0 and extra < 0:
                labels[rival, BOUND] = FAR
        if labels[label, BOUND] < FAR:
            earlier[label + 1], latest[slot] = latest[slot], label + 1


@kernel
def bound_lines(
    jobs: np.ndarray, arrivals: np.ndarray, labels: np.ndarray, done: np.ndarray, step: int, stop: np.ndarray
) -> None:
    """Raise each bound to what the jobs left lose if they may be interrupted. A weight is so many steps a tick."""
    ready = np.zeros((len(arrivals) + 1, 2), np.int64)
    firsts = jobs[WEIGHT] * (jobs[RELEASE] + jobs[PROCESSING])
    for label in range(len(labels)):
        if labels[label, BOUND] < FAR and not stopped(stop):
            cost = least_cost(jobs, arrivals, done[label], labels[label, TIME], ready)
            for job in range(len(arrivals)):
                cost -= 0 if done[label, job] else firsts[job]
            labels[label, BOUND] = max(labels[label, BOUND], labels[label, LOSS] + min(cost, FAR // step) * step)
