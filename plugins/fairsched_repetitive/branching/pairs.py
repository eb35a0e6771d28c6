"""The pairs of jobs that share a day. A schedule says which job of each pair leads: its `one` or its `other`."""

from itertools import combinations

import numpy as np

from fairsched_repetitive.ledger import Ledger

# The columns of the table of pairs: the two clients, their lengths, their jobs, and those jobs' places in the queue.
ONE, OTHER, ONE_LENGTH, OTHER_LENGTH, ONE_JOB, OTHER_JOB, ONE_PLACE, OTHER_PLACE = range(8)

# What is decided about a pair.
ONE_LEADS, OTHER_LEADS, OPEN = range(3)


def pair_table(ledger: Ledger, number_type: type) -> np.ndarray:
    """Jobs are numbered through all days, in the order of the ledger's queues."""
    rows, start = [], 0
    for lengths, queue in zip(ledger.lengths, ledger.queues):
        for (first, one), (second, other) in combinations(enumerate(queue), 2):
            rows.append((one, other, lengths[one], lengths[other], start + first, start + second, first, second))
        start += len(queue)
    return np.array(rows, number_type).reshape(-1, 8)


def orders_by_rank(ledger: Ledger, ranks: np.ndarray) -> list[list[int]]:
    rank_of = iter(ranks.tolist())
    return [[client for _, client in sorted((next(rank_of), client) for client in queue)] for queue in ledger.queues]
