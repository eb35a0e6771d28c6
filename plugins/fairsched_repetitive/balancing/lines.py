"""The schedule that is being balanced, and the order in which its clients are settled.

Clients are settled by falling *rank*. The jobs of a settled client never move again, so a client can only trade places
with neighbours of a lower rank, and the last few would have hardly any. They are therefore chosen to be a group that
often stands side by side.
"""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import uncounted_kernel


class Lines(NamedTuple):
    """Each day's order begins and ends with a client who does not exist, and whose rank is above all."""

    order: np.ndarray  # [day, position]
    position: np.ndarray  # [day, client]: 0 if it has no job
    excess: np.ndarray  # [client]: its total less its cap
    random: np.ndarray

    def copy(self) -> "Lines":
        return Lines(*(array.copy() for array in self))


class Clients(NamedTuple):
    processing: np.ndarray  # [day, client]
    weight: np.ndarray
    rank: np.ndarray
    by_rank: np.ndarray
    neighbour_value: np.ndarray  # what one more neighbour of a lower rank is worth to it


@uncounted_kernel
def regret(clients: Clients, day: int, one: int, other: int) -> float:
    """What the weighted sum of the totals gains if `one` falls behind `other`."""
    processing, weight = clients.processing, clients.weight
    return weight[one] * processing[day, other] - weight[other] * processing[day, one]


@uncounted_kernel
def rank_clients(lines: Lines, clients: Clients, first: int, half_regret: float, neighbours: np.ndarray) -> None:
    """From the first up, the next is whoever has the most `neighbours` among those ranked. O(n² + q n).

    A neighbour counts half where trading places with it has `half_regret`.
    """
    rank, count = clients.rank, len(clients.by_rank)
    for client in range(count + 1):
        rank[client], neighbours[client] = count, 0.0
    for taken in range(count):
        client, most = first, -1.0
        for other in range(count if taken else 0):
            if rank[other] == count and neighbours[other] > most:
                client, most = other, neighbours[other]
        rank[client], clients.by_rank[taken] = taken, client
        for day in range(len(lines.order)):
            position = lines.position[day, client]
            for beside in range(position - 1, position + 2 if position else -1, 2):
                other = lines.order[day, beside]
                if rank[other] == count:
                    neighbours[other] += 1 / (1 + abs(regret(clients, day, client, other)) / half_regret)
