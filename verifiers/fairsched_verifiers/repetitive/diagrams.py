"""A day's orders of small regret, as paths. A vertex is the set of clients served so far, and an arc serves one more.

Under weights on the clients, Smith's rule gives the least weighted sum of completion times, and each pair that runs
against the rule adds its *regret* to that. Clients whose jobs take no time come first, in turn: that is best for all.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairsched_registry import Rejected

NEVER = 2**60
"""The cost of what cannot be done. Sums with it stay above half of it."""


class Diagram(NamedTuple):
    """Each arc comes after those that lead to it. A *slot* is a client with a completion time, in rising order."""

    tail: np.ndarray
    head: np.ndarray
    regret: np.ndarray
    slot: np.ndarray
    client: np.ndarray  # [slot]
    completion: np.ndarray  # [slot]
    sink: int  # the source is 0


def list_orders(times: Sequence[int], weights: Sequence[int], most_regret: int, most_arcs: int) -> Diagram:
    """Every order with at most so much regret, which must not be negative, is a path."""
    clients, span = range(len(times)), sum(times) + 1
    # For each client, what it costs to serve it before each other one, the dearest first.
    passing = [
        sorted(((weights[b] * times[a] - weights[a] * times[b], b) for b in clients), reverse=True) for a in clients
    ]
    layer = {0: [0, 0, 0]}  # by its clients as bits: a vertex's number, time and least regret
    vertices = 1
    arcs: list[int] = []
    for _ in clients:
        following: dict[int, list[int]] = {}
        for served, (tail, start, before) in layer.items():
            waiting = [client for client in clients if not served >> client & 1]
            for client in [client for client in waiting if not times[client]][:1] or waiting:
                total = before
                for excess, other in passing[client]:
                    if excess <= 0 or total > most_regret:
                        break
                    total += 0 if served >> other & 1 else excess
                if total <= most_regret:
                    end = start + times[client]
                    head = following.setdefault(served | 1 << client, [vertices + len(following), end, total])
                    head[2] = min(head[2], total)
                    arcs += tail, head[0], total - before, client * span + end
            if len(arcs) > 4 * most_arcs:
                raise Rejected("its diagrams have too many arcs to check")
        layer, vertices = following, vertices + len(following)
    tails, heads, regrets, keys = np.array(arcs, np.int64).reshape(-1, 4).T
    slots, slot = np.unique(keys, return_inverse=True)
    return Diagram(tails, heads, regrets, slot, slots // span, slots % span, vertices - 1)


def lower_costs(
    tails: list[int], heads: list[int], costs: list[int], ends: tuple[int, int], most: int
) -> tuple[int, list[int]]:
    """Lower each arc's cost by 3/8 of what the cheapest path through it costs beyond the cheapest of all.

    Returns the cost of the cheapest path afterwards, and each arc's reduction: −1 where every path through it costs
    more than `most`, and so it is left out.
    """
    source, sink = ends
    ahead = dict.fromkeys(heads + tails + [source], NEVER) | {sink: 0}
    behind = dict.fromkeys(ahead, NEVER) | {source: 0}
    for tail, head, cost in zip(reversed(tails), reversed(heads), reversed(costs)):
        if (onward := cost + ahead[head]) < ahead[tail]:
            ahead[tail] = onward
    cheapest, reductions = ahead[source], []
    for tail, head, cost in zip(tails, heads, costs):
        reached = behind[tail] + cost
        if (through := reached + ahead[head]) > most:
            reductions.append(-1)
            continue
        reductions.append(reduction := (through - cheapest) * 3 // 8)
        if reached - reduction < behind[head]:
            behind[head] = reached - reduction
    return behind[sink], reductions
