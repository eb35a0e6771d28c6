"""Runs the search in passes of rising level, on all cores."""

import math
import threading
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from fairsched_engines.kernels import side_by_side
from fairsched_registry._numbers import Rational
from fairsched_repetitive.branching.explorer import Explorer
from fairsched_repetitive.descent import descend
from fairsched_repetitive.ledger import Bound
from fairsched_repetitive.standing import Standing
from fairsched_repetitive.weights import sheet_of, weigh

_GROWTH = 4
"""Each pass should visit about this many times the nodes of the last."""
_FEW_NODES = 150
"""A pass of fewer takes less time than its own set-up."""
import os

_ANNEAL = float(os.environ.get("AN", 4))
_JUMP = float(os.environ.get("JU", 2))


def close_gap(standing: Standing) -> None:
    ledger, sheet = standing.ledger, sheet_of(standing.ledger)
    weights = weigh(standing, sheet, rounds=15 + len(ledger.own) ** 2 // 8)
    if standing.settled:
        return
    standing.report()
    explorers = [Explorer(ledger)]
    step: Rational = Fraction(standing.level - standing.floor, 8)
    nodes = 1
    while not standing.settled and standing.context.time_left():
        if nodes > _FEW_NODES:
            explorers += [Explorer(ledger) for _ in range(standing.context.threads - len(explorers))]
            if _ANNEAL:
                descend(standing, sheet, weights, patience=int(_ANNEAL * nodes))
            if standing.settled:
                break
        floor = standing.floor
        # If the schedule at hand is within reach of this pass, it may as well be the last.
        caps = standing.caps_toward(standing.level if floor + _JUMP * step >= standing.level else floor + step)
        earlier, nodes = nodes, _Pass(standing, caps).run(explorers)
        if os.environ.get("V"):
            print(floor, standing.floor, standing.level, nodes, standing.context.time_left())
        standing.report()
        growth = math.log(max(nodes / earlier, 1.01))
        factor = min(
            2.0 if nodes < _FEW_NODES else 1.25, max(0.5, math.log(_GROWTH) / growth, 1.0 if nodes < _FEW_NODES else 0)
        )
        step = (
            (standing.floor - floor) * Fraction(round(8 * factor), 8)
            if floor + step < standing.floor
            else step * Fraction(round(8 * factor), 8)
        )


class _Pass:
    """One search for the best schedule within some caps. Threads take nodes from a common stack, and return what they
    have not finished after a few milliseconds."""

    def __init__(self, standing: Standing, caps: list[int]) -> None:
        self._standing, self._caps = standing, caps
        self._turn = threading.Condition()
        self._busy = self._visited = 0

    def run(self, explorers: Sequence[Explorer]) -> int:
        """Raises the standing's floor if the search ends. Returns the number of nodes visited."""
        self._nodes = [explorers[0].root()]
        side_by_side([partial(self._work, explorer) for explorer in explorers])
        if not self._nodes:
            self._standing.raise_floor(Bound(self._standing.ledger.level_past(self._caps)))
        return self._visited

    def _work(self, explorer: Explorer) -> None:
        standing = self._standing
        while True:
            with self._turn:
                self._turn.wait_for(lambda: self._nodes or not self._busy)
                if not self._nodes or standing.settled or not standing.context.time_left():
                    return
                node, caps, self._busy = self._nodes.pop(), self._caps, self._busy + 1
                budget = min(explorer.stint, _FEW_NODES + self._visited // 2)
            left = [node]
            try:
                left, visited, found = explorer.explore(node, caps, budget)
                self._visited += visited
                if found and standing.offer(found):
                    self._caps = standing.ledger.caps_below(standing.level)
                    standing.report()
            finally:
                with self._turn:
                    self._nodes += left
                    self._busy -= 1
                    self._turn.notify_all()
