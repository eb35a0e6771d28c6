"""The inner loops over a network of (job, end) nodes, in which each schedule is a path.

`nodes` has a row for each node, in an order that every arc follows: its job, its end, its loss, and where its
incoming arcs begin in `sources`. The first node is the source and the last the sink; one more row closes the arcs. A
node that stands for no job has the job number n, whose multiplier is 0.
"""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import kernel

JOB, END, LOSS, ARCS = range(4)  # the columns of `nodes`
PROCESSING, RELEASE, RANK = range(3)  # the rows of `jobs`
PER_RUN, PER_TICK = range(2)  # the rows of `duals`
BIT, AWAITED = range(2)  # the rows of `tracked`
FAR = 2**61
REACHED = 2**60  # a distance above this is FAR plus some losses


class Graph(NamedTuple):
    nodes: np.ndarray
    sources: np.ndarray


class Placements(NamedTuple):
    losses: np.ndarray
    """By end and job."""
    allowances: np.ndarray
    """Likewise: the greatest distance before the node from which the sink may be in reach; −FAR if there is no node."""
    jobs: np.ndarray
    precedes: np.ndarray


@kernel
def add_node(nodes: np.ndarray, count: int, job: int, end: int, loss: int, arcs: int) -> int:
    """Close a node whose incoming arcs were the last written. Returns the number of nodes."""
    nodes[count, JOB], nodes[count, END], nodes[count, LOSS], nodes[count + 1, ARCS] = job, end, loss, arcs
    return count + 1


@kernel
def build(placements: Placements, duals: np.ndarray, margin: int, graph: Graph) -> int:
    """Lay out the nodes that a path reaches within their allowance, up to the one where the machine is idle at the
    horizon. Returns how many there are, or −1 if they do not fit.

    With `margin` −1, any job may follow any other. Otherwise two jobs are
    never neighbours if trading places saves more than the margin, or is free and puts them in order of rank.
    """
    losses, allowances, jobs, precedes = placements
    nodes, sources = graph
    ticks, n = losses.shape
    first = np.zeros(ticks + 1, np.int64)  # a tick's nodes are its jobs; then that one has just ended; then idling
    distance = np.empty(len(nodes), np.int64)
    zero = 0 * len(nodes)  # a bare 0 would compile its callee once more
    nodes[0, ARCS] = count = arcs = zero
    for end in range(ticks):
        if arcs + (n + 2) * (n + 2) > len(sources):
            return -1
        for job in range(n):
            allowance = allowances[end, job]
            if allowance == -FAR:
                continue
            start = end - jobs[PROCESSING, job]
            low, high = first[start], first[start + 1] - 2
            if margin < 0 or start == jobs[RELEASE, job]:
                low = high + (start == jobs[RELEASE, job])
                high = low + 1
            least = FAR
            for source in range(low, high):
                if distance[np.uint64(source)] > allowance:
                    continue
                other = nodes[source, JOB]
                if other < n:
                    if other == job or precedes[job, other]:
                        continue
                    sooner = end - jobs[PROCESSING, other]
                    if sooner - jobs[PROCESSING, job] >= jobs[RELEASE, job] and not precedes[other, job]:
                        saving = losses[start, other] + losses[end, job] - losses[sooner, job] - losses[end, other]
                        if saving > margin or (saving == margin == 0 and jobs[RANK, job] < jobs[RANK, other]):
                            continue
                sources[arcs] = source
                arcs += 1
                least = min(least, distance[source])
            if least < FAR:
                distance[count] = least + losses[end, job] - duals[PER_RUN, job] + duals[PER_TICK, job] * end
                count = add_node(nodes, count, job, end, losses[end, job], arcs)
        least = FAR if end else 0
        for source in range(first[end], count):
            sources[arcs] = source
            arcs += 1
            least = min(least, distance[source])
        distance[count] = least
        count = add_node(nodes, count, n, end, zero, arcs)
        sources[arcs], sources[arcs + 1] = count - 1, first[end] - 1
        arcs += 2 if end else 1
        distance[count] = min(least, distance[first[end] - 1]) if end else least
        first[end + 1] = count = add_node(nodes, count, n, end, zero, arcs)
    return count


@kernel
def shortest(nodes: np.ndarray, sources: np.ndarray, duals: np.ndarray, distance: np.ndarray, path: np.ndarray) -> int:
    """Fill in each node's distance, where a job earns PER_RUN and pays PER_TICK, and a shortest path's nodes
    from the back. Returns how many it has."""
    distance[0] = 0
    for node in range(1, len(distance)):
        least = FAR
        for arc in range(nodes[node, ARCS], nodes[node + 1, ARCS]):
            least = min(least, distance[np.uint32(sources[np.uint64(arc)])])
        job = nodes[node, JOB]
        distance[node] = least + nodes[node, LOSS] - duals[PER_RUN, job] + duals[PER_TICK, job] * nodes[node, END]
        if least > REACHED:
            distance[node] = FAR
    node, steps = len(distance) - 1, 0
    while node > 0 and distance[node] < REACHED:
        path[steps] = node
        steps += 1
        best = sources[nodes[node, ARCS]]
        for arc in range(nodes[node, ARCS], nodes[node + 1, ARCS]):
            if distance[sources[arc]] < distance[best]:
                best = sources[arc]
        node = int(best)
    return steps


@kernel
def prune(
    nodes: np.ndarray, sources: np.ndarray, duals: np.ndarray, distance: np.ndarray, limit: int, rest: np.ndarray
) -> int:
    """Keep, in place, what lies on a path no longer than `limit`. Returns the number of nodes, and leaves in `rest`
    each one's distance to the sink, itself included."""
    size = len(distance)
    for node in range(size):
        rest[node] = FAR
    rest[size - 1] = 0
    for node in range(size - 1, -1, -1):
        if rest[node] > REACHED or distance[node] + rest[node] > limit:
            rest[node] = FAR
            continue
        job = nodes[node, JOB]
        rest[node] += nodes[node, LOSS] - duals[PER_RUN, job] + duals[PER_TICK, job] * nodes[node, END]
        for arc in range(nodes[node, ARCS], nodes[node + 1, ARCS]):
            rest[sources[arc]] = min(rest[sources[arc]], rest[node])
    renumbered = np.zeros(size, np.int32)
    zero = 0 * len(nodes)  # a bare 0 would compile its callee once more
    count = arcs = low = zero
    for node in range(size):
        high = nodes[node + 1, ARCS]
        if rest[node] < REACHED:
            for arc in range(low, high):
                if distance[sources[arc]] + rest[node] <= limit:
                    sources[arcs] = renumbered[sources[arc]]
                    arcs += 1
            renumbered[node], rest[count] = count, rest[node]
            count = add_node(nodes, count, nodes[node, JOB], nodes[node, END], nodes[node, LOSS], arcs)
        low = high
    return count


@kernel
def refine(
    old: Graph, duals: np.ndarray, rest: np.ndarray, limit: int, tracked: np.ndarray, everything: int, new: Graph
) -> int:
    """Copy each node for each set of the tracked jobs that can have run by then, so that a path takes each of them
    once. `tracked` has, for each job, its bit and the bits that it awaits. Returns the number of nodes, or −1."""
    nodes, sources = old
    new_nodes, new_sources = new
    size = len(rest)
    copies = np.zeros(size + 1, np.int64)  # where each node's copies begin
    sets, distance = np.empty(len(new_nodes), np.int64), np.empty(len(new_nodes), np.int64)
    copy_of, gone = np.zeros(everything + 1, np.int64), np.zeros(size, np.int64)
    gone[size - 1] = everything
    for node in range(size - 1, 0, -1):  # the jobs that have no node after this one
        gone[node - 1] = gone[node] & ~tracked[BIT, nodes[node, JOB]]
    zero = 0 * len(nodes)  # a bare 0 would compile its callee once more
    new_nodes[0, ARCS] = sets[0] = distance[0] = arcs = zero
    copies[1] = count = add_node(new_nodes, zero, nodes[0, JOB], nodes[0, END], nodes[0, LOSS], arcs)
    for node in range(1, size):
        job, end, loss = nodes[node, JOB], nodes[node, END], nodes[node, LOSS]
        bit, awaited = tracked[BIT, job], tracked[AWAITED, job] if end else 0
        if count + everything + 2 > len(new_nodes):
            return -1
        for writing in range(2):  # first count each copy's arcs, then write them
            for arc in range(nodes[node, ARCS], nodes[node + 1, ARCS]):
                for source in range(copies[sources[arc]], copies[sources[arc] + 1]):
                    done = sets[source] | bit
                    if sets[source] & bit or (awaited | gone[node]) & ~done or distance[source] + rest[node] > limit:
                        continue
                    if copy_of[done] < copies[node]:
                        copy_of[done], sets[count], distance[count] = count, done, FAR
                        count = add_node(new_nodes, count, job, end, loss, zero)
                    copy = copy_of[done]
                    if writing:
                        new_sources[new_nodes[copy + 1, ARCS]] = source
                    new_nodes[copy + 1, ARCS] += 1
                    distance[copy] = min(
                        distance[copy], distance[source] + loss - duals[PER_RUN, job] + duals[PER_TICK, job] * end
                    )
            for copy in range(copies[node], copies[node] if writing else count):
                new_nodes[copy + 1, ARCS], arcs = arcs, arcs + new_nodes[copy + 1, ARCS]
            if arcs > len(new_sources):
                return -1
        copies[node + 1] = count
    return count if count > copies[size - 1] else 0
