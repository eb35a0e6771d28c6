"""One thread's arrays for the search, and the call into it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_repetitive.branching import weight_precision
from fairsched_repetitive.branching.endings import endings
from fairsched_repetitive.branching.pairs import (
    ONE_JOB,
    ONE_LEADS,
    OPEN,
    OTHER_JOB,
    OTHER_LEADS,
    orders_by_rank,
    pair_table,
)
from fairsched_repetitive.branching.relaxation import columns_of, slack_basis
from fairsched_repetitive.branching.search import CAP, search
from fairsched_repetitive.ledger import Ledger, Orders
from fairsched_repetitive.windows.deduction import Windows


class Progress(NamedTuple):
    left: list[np.ndarray]
    """The nodes still to search, the most promising last."""
    visited: int
    found: Orders | None


class Explorer:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        clients, jobs, width = len(ledger.own), sum(map(len, ledger.queues)), max(map(len, ledger.queues))
        self._horizon = sum(ledger.own)
        precision = weight_precision(self._horizon, clients, width)
        compiled = precision > 0
        number_type = np.int64 if compiled else object
        self._precision = precision or 2**50
        self._pairs = pair_table(ledger, number_type)
        node_steps = 200 + 4 * len(self._pairs) + clients**2
        self._search = fast(search, node_steps * 2 ** min(len(self._pairs), 30)) if compiled else search
        self.stint = 1 + 10**6 // (node_steps * (100 if self._search is search else 1))
        """How many nodes take some milliseconds."""
        self._columns = columns_of(self._pairs, clients, ledger.longest)
        columns, depth = len(self._pairs) + clients, max(8, min(64, 2**22 // clients**2))
        self._start = slack_basis(len(self._pairs), clients)
        self._stack = np.empty((depth, len(self._pairs)), np.int8)
        self._bases, self._inverses = np.empty((depth, clients), np.int64), np.empty((depth, clients, clients))
        self._accounts = np.zeros((3, clients), number_type)
        self._regrets = np.zeros((jobs, 2, width), number_type)
        self._floats = np.zeros(columns), np.zeros((4, columns))
        self._lists = np.zeros((2, columns + jobs), np.int64)

    def roots(self, caps: Sequence[int]) -> list[np.ndarray]:
        """The nodes to start from, each with the pairs that one way of ending the days decides."""
        jobs = self._pairs[:, [ONE_JOB, OTHER_JOB]].tolist()
        return [
            np.array(
                [ONE_LEADS if (a, b) in leads else OTHER_LEADS if (b, a) in leads else OPEN for a, b in jobs], np.int8
            )
            for leads in endings(Windows(self._ledger, caps))
        ]

    def explore(self, node: np.ndarray, caps: Sequence[int], budget: int) -> Progress:
        """Search below a node until a schedule keeps the caps, none is left, or `budget` nodes were visited."""
        self._accounts[CAP] = [max(-1, min(cap, self._horizon) - own) for cap, own in zip(caps, self._ledger.own)]
        self._stack[0] = node
        self._bases[0], self._inverses[0] = self._start
        left, unspent, found = self._search(
            self._pairs,
            *self._columns,
            self._stack,
            self._bases,
            self._inverses,
            self._accounts,
            self._regrets,
            *self._floats,
            self._lists,
            self._ledger.longest,
            self._precision,
            budget,
        )
        orders = orders_by_rank(self._ledger, self._lists[1]) if found else None
        return Progress(list(self._stack[:left].copy()), budget - unspent, orders)
