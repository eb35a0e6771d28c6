"""An instance in whole numbers, in the one form that every objective and feature reduces to.

A client's *total* is the sum of its completion times, and its *level* is (total − offset) / divisor. Solvers minimize
the largest level. With thresholds the offsets are the totals allowed, so the answer is yes at a level of at most 0.
A job of length 0 goes first and delays no one, so solvers treat it like an absent one.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from fairsched_registry import Answer
from fairsched_registry._numbers import Rational, common_denominator, ratio
from fairsched_registry._problems.repetitive import RepetitiveInstance

Orders = Sequence[Sequence[int]]
"""For each day, the clients whose jobs have a positive length, in the order in which they run."""


class Ledger:
    def __init__(self, instance: RepetitiveInstance) -> None:
        self.instance = instance
        self.deciding = instance.threshold is not None
        self.divisors, deducted = instance.divisors(), instance.deductions()
        self.scale = common_denominator(chain(*instance.processing, () if self.deciding else deducted))
        self.lengths = [[int(length * self.scale) if length else 0 for length in row] for row in instance.processing]
        self.queues = [[client for client, length in enumerate(row) if length] for row in self.lengths]
        if self.deciding:
            deducted = [d + limit * m for d, limit, m in zip(deducted, instance.thresholds(), self.divisors)]
            self.divisors = [1] * len(deducted)
        self.offsets = [math.floor(amount * self.scale) for amount in deducted]

    def totals(self, orders: Orders) -> list[int]:
        totals = [0] * len(self.offsets)
        for lengths, order in zip(self.lengths, orders):
            clock = 0
            for client in order:
                clock += lengths[client]
                totals[client] += clock
        return totals

    def level_of(self, client: int, total: int) -> Rational:
        excess, divisor = total - self.offsets[client], self.divisors[client]
        return excess if divisor == 1 else ratio(excess, divisor)

    def level(self, orders: Orders) -> Rational:
        return max(map(self.level_of, range(len(self.offsets)), self.totals(orders)))

    def solution(self, orders: Iterable[Iterable[int]]) -> dict[str, Any]:
        names = self.instance.clients
        listed = [[names[client] for client in order] for order in orders]
        for row, order in zip(self.instance.processing, listed):
            if 0 in row:
                order[:0] = [name for name, length in zip(names, row) if length == 0]
        return {"orders": listed}

    def answer(self, orders: Orders) -> Answer:
        if self.deciding and self.level(orders) > 0:
            return Answer(status="unknown")
        return Answer(self.solution(orders))
