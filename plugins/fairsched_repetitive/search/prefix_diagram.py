"""The orders that stay near Smith's, as the paths of a decision diagram for each day.

A vertex is the set of clients who are served first, and an arc serves one more. Those without a job come first, in
turn. Under weights on the clients, each pair that runs against Smith's rule has a *regret*. In a schedule within the
caps, the regrets and the weighted time that the clients leave unused add up to the *weighted slack*, so an arc is left
out if every path through it has more regret than that.
"""

import numpy as np

from fairsched_engines.kernels import uncounted_kernel

TAIL, HEAD, CLIENT, COMPLETION, REGRET, COST, MARGIN = range(7)
"""The columns of an arc. Its client bears the cost, and its path the rest of the regret."""
START, END, SOURCE, SINK, LEAST = range(5)
"""The columns of a day: the range of its arcs, their first and last vertex, and the cost of its cheapest path."""
LOW, HIGH = range(2)

_HASH_PRIME, _HASH_FACTOR = 2**31 - 1, 1_103_515_245


@uncounted_kernel
def list_arcs(
    processing: np.ndarray,
    weights: np.ndarray,
    weighted_slack: int,
    arcs: np.ndarray,
    days: np.ndarray,
    completions: np.ndarray,
    vertices: np.ndarray,
    table: np.ndarray,
) -> bool:
    """Breadth first. Returns whether the arcs fit. `completions` is widened to the range of each job's.

    A vertex holds its clients, as bits, and its least regret. `table` is for hashing them, and comes in as zeros.
    """
    count = last = 0
    for day in range(len(days)):
        times, source = processing[day], last + 1
        tail = last = source
        vertices[source, 0] = vertices[source, 1] = 0
        days[day, START], days[day, SOURCE] = count, source
        while tail <= last:
            done, regret_before = vertices[tail, 0], vertices[tail, 1]
            start, first, end = 0, 0, len(times)
            for client in range(len(times) - 1, -1, -1):
                if done >> client & 1:
                    start += times[client]
                elif times[client] == 0:
                    first, end = client, client + 1
            for client in range(first, end):
                if done >> client & 1:
                    continue
                total = regret_before
                for later in range(len(times)):
                    excess = weights[later] * times[client] - weights[client] * times[later]
                    total += excess if (excess > 0) & (done >> later & 1 == 0) else 0
                if total > weighted_slack:
                    continue
                if count == len(arcs):
                    return False
                reached, completion = done | 1 << client, start + times[client]
                slot = reached % _HASH_PRIME * _HASH_FACTOR >> 16 & len(table) - 1
                while table[slot] > source and vertices[table[slot], 0] != reached:
                    slot = slot + 1 & len(table) - 1
                if table[slot] <= source:
                    last += 1
                    table[slot], vertices[last, 0], vertices[last, 1] = last, reached, total
                elif total < vertices[table[slot], 1]:
                    vertices[table[slot], 1] = total
                arcs[count, TAIL], arcs[count, HEAD], arcs[count, CLIENT] = tail, table[slot], client
                arcs[count, COMPLETION], arcs[count, REGRET], arcs[count, COST] = completion, total - regret_before, 0
                count += 1
                if completion < completions[day, client, LOW]:
                    completions[day, client, LOW] = completion
                if completion > completions[day, client, HIGH]:
                    completions[day, client, HIGH] = completion
            tail += 1
        days[day, END], days[day, SINK] = count, last
    return True
