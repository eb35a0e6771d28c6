"""The inner loops of the branch and bound for lines with release dates.

`jobs` has a column for each job, by falling weight per processing time. A node has a row in `nodes`, and one in `done`
that marks the jobs it has run. A cost is a weighted sum of ends. The kernels also run uncompiled, on integers of any
size.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import kernel, stopped

PROCESSING, RELEASE, WEIGHT, TWIN = range(4)
"""A job's rows. TWIN is the next better job of the same processing time, or −1."""
BOUND, COST, TIME, WAITING, KEY, PARENT, JOB = range(7)
"""A node's columns. WAITING is the weight of the jobs left, and KEY a hash of the jobs done."""
PLACES = 8
"""Binary places of a bound, so that rounding down each part of a job loses next to nothing."""


class Layer(NamedTuple):
    nodes: np.ndarray
    done: np.ndarray


def fits_64_bits(weights: Sequence[int], processing: Sequence[int], horizon: int) -> bool:
    """Whether the kernels may run compiled."""
    total = sum(weights)
    return total < 2**50 and ((total + 1) * horizon + 1) * (max(processing) + 2) << PLACES < 2**62


@kernel
def least_cost(jobs: np.ndarray, arrivals: np.ndarray, done: np.ndarray, time: int, ready: np.ndarray) -> int:
    """A bound on the cost of the jobs left, from `time` on. A part of an interrupted job costs its share of the weight,
    times the end that the job would have if it ran on. `ready` holds (job, processing time left), the best on top."""
    cost, size = time - time, 0
    for turn in range(len(arrivals) + 1):
        arriving = arrivals[turn] if turn < len(arrivals) else -1
        if arriving >= 0 and done[arriving]:
            continue
        release = jobs[RELEASE, arriving]
        while size and (arriving < 0 or time < release):
            job, left = ready[size - 1, 0], ready[size - 1, 1]
            full_cost = (jobs[WEIGHT, job] << PLACES) * (time + left)
            if arriving < 0 or time + left <= release:
                cost += full_cost if left == jobs[PROCESSING, job] else full_cost * left // jobs[PROCESSING, job]
                time, size = time + left, size - 1
            elif arriving < job:
                cost += full_cost * (release - time) // jobs[PROCESSING, job]
                ready[size - 1, 1], time = time + left - release, release
            else:
                break
        if not size and time < release:
            time = release
        place = size
        while place and ready[place - 1, 0] < arriving:
            ready[place, 0], ready[place, 1] = ready[place - 1, 0], ready[place - 1, 1]
            place -= 1
        ready[place, 0], ready[place, 1] = arriving, jobs[PROCESSING, arriving]
        size += 1
    return -(-cost >> PLACES)


@kernel
def branch(jobs: np.ndarray, arrivals: np.ndarray, nodes: np.ndarray, done: np.ndarray, children: np.ndarray) -> int:
    """Add to each node a job worth running next: the best one left if it is released; otherwise any that does not wait
    so long that another could run first, and has no better twin that could start as soon. Returns how many."""
    count = 0
    for node in range(len(nodes)):
        time, best, first_end = nodes[node, TIME], 0, -1
        while done[node, best]:
            best += 1
        for job in arrivals:
            if 0 <= first_end <= jobs[RELEASE, job]:
                break
            if done[node, job] or (job != best and jobs[RELEASE, best] <= time):
                continue
            start = max(time, jobs[RELEASE, job])
            twin = jobs[TWIN, job]
            while twin >= 0 and (done[node, twin] or jobs[RELEASE, twin] > start):
                twin = jobs[TWIN, twin]
            if twin >= 0:
                continue
            end = start + jobs[PROCESSING, job]
            first_end = end if first_end < 0 else min(first_end, end)
            children[count, COST], children[count, TIME] = nodes[node, COST] + jobs[WEIGHT, job] * end, end
            children[count, WAITING] = nodes[node, WAITING] - jobs[WEIGHT, job]
            children[count, KEY] = nodes[node, KEY] + (job + 40503) ** 3 % 1000003 * 1009 + job
            children[count, BOUND], children[count, PARENT], children[count, JOB] = 0, node, job
            count += 1
    return count


@kernel
def drop_dominated(children: np.ndarray, done: np.ndarray) -> None:
    """Of two children with the same jobs, mark with a bound of −1 one whose head start, if it has any, cannot make up
    for its cost."""
    latest, earlier = np.zeros(2 * len(children) + 1, np.int64), np.zeros(len(children) + 1, np.int64)
    for child in range(len(children)):
        slot, parent, job = children[child, KEY] % len(latest), children[child, PARENT], children[child, JOB]
        link = latest[slot]  # children are chained by their number plus 1
        while link and children[child, BOUND] == 0:
            rival, link = link - 1, earlier[link]
            if children[rival, BOUND] or children[rival, KEY] != children[child, KEY]:
                continue
            rivals_parent, rivals_job, differences = children[rival, PARENT], children[rival, JOB], 0
            for other in range(done.shape[1]):
                if (done[parent, other] or other == job) != (done[rivals_parent, other] or other == rivals_job):
                    differences += 1
            extra_cost = children[child, COST] - children[rival, COST]
            delay = (children[child, TIME] - children[rival, TIME]) * children[child, WAITING]
            if differences == 0 and extra_cost >= 0 and extra_cost + delay >= 0:
                children[child, BOUND] = -1
            elif differences == 0 and extra_cost <= 0 and extra_cost + delay <= 0:
                children[rival, BOUND] = -1
        if children[child, BOUND] == 0:
            earlier[child + 1], latest[slot] = latest[slot], child + 1


@kernel
def next_layer(jobs: np.ndarray, arrivals: np.ndarray, layer: Layer, to_beat: int, new: Layer, stop: np.ndarray) -> int:
    """Write the children that may cost less than `to_beat`. Returns how many there are, or −1 if stopped."""
    nodes, done = layer
    children, children_done = new
    count = branch(jobs, arrivals, nodes, done, children)
    kept = 0
    drop_dominated(children[:count], done)
    ready = np.zeros((len(arrivals) + 1, 2), jobs.dtype)
    for child in range(count):
        if stopped(stop):
            return -1
        if children[child, BOUND] == 0:
            for job in range(len(arrivals)):
                children_done[kept, job] = done[children[child, PARENT], job] or job == children[child, JOB]
            rest = least_cost(jobs, arrivals, children_done[kept], children[child, TIME], ready)
            children[child, BOUND] = children[child, COST] + rest
            if children[child, BOUND] < to_beat:
                for column in range(children.shape[1]):
                    children[kept, column] = children[child, column]
                kept += 1
    return kept
