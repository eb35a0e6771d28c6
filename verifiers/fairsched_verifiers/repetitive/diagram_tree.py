"""The `diagram-tree` certificate: suppose that everyone costs less than the bound, or meets its threshold; refute it.

The *weighted slack* is the clients' weighted allowance less the least weighted sum of completion times. In a schedule
within the allowances it equals the regrets plus the weighted time that the clients leave unused, so each day's order is
a path of its diagram. A case keeps some arcs, and gives each a *charge*, at first 0. The slack is then the sum of

- for each day, its path's regrets less their charges, which is at least the day's `least`;
- for each client, its arcs' charges and its weighted unused time, which is at least 0.

So no part exceeds its least by more than the *gap*: the slack less all days' `least`. At each *cut* between days,
a case also has a window for each client's total so far.

0 day way          visits a day, from its first arc (way 0) or from its last. It closes the case if no path is left.
1 cut              narrows the windows after so many days.
2 day client time  opens two cases: the client's job on that day ends by this time; it ends later.
"""

from collections.abc import Iterator, Mapping
from itertools import accumulate, pairwise
from operator import mul
from typing import NamedTuple

import numpy as np

from fairsched_registry import Proven, Rejected
from fairsched_registry.problems.repetitive import RepetitiveInstance
from fairsched_registry.proofs import replay_tree
from fairsched_verifiers import shapes
from fairsched_verifiers.repetitive.costs import in_ticks, least_weighted_sum, supposed
from fairsched_verifiers.repetitive.diagrams import NEVER, Diagram, list_orders, lower_costs
from fairsched_verifiers.repetitive.knapsacks import Row, extended, least_through, row_of, within

_VISIT, _NARROW, _SPLIT = range(3)
_MOST_ARCS, _MOST_HELD_ARCS, _MOST_CELLS = 2**20, 2**23, 2**22
_MOST_CLIENTS = _MOST_DAYS = 2**8
_MOST_NUMBER = 2**40  # so that a sum over all clients or days stays far below NEVER


def check_diagram_tree(instance: RepetitiveInstance, certificate: object) -> Proven:
    rows, tick = in_ticks(instance)
    shown, allowed, steps = supposed(instance, certificate, tick, "weights")
    assert isinstance(certificate, Mapping)
    listed = shapes.rationals(certificate["weights"], "the list of weights", len(allowed), least=0)
    weights = [weight for weight in listed if isinstance(weight, int) and weight < _MOST_NUMBER]
    if len(weights) != len(listed):
        raise Rejected("the weights must be whole numbers below 2^40")
    all_time = sum(map(sum, rows))
    allowed = [max(-1, min(limit, all_time)) for limit in allowed]
    slack = sum(map(mul, weights, allowed)) - sum(least_weighted_sum(row, weights) for row in rows)
    if slack < 0:
        return shown
    if max(all_time, slack) >= _MOST_NUMBER or len(weights) > _MOST_CLIENTS or len(rows) > _MOST_DAYS:
        raise Rejected("the instance or the weights are too large for a diagram-tree certificate")
    diagrams: list[Diagram] = []
    for row in rows:
        diagrams.append(list_orders(row, weights, slack, _MOST_ARCS - sum(len(each.tail) for each in diagrams)))
    if root := _root(diagrams, weights, allowed, slack):
        replay_tree(steps, root, _Case.apply)
    return shown


class _Day(NamedTuple):
    diagram: Diagram
    arcs: np.ndarray
    charges: np.ndarray
    least: int

    def keeping(self, is_kept: np.ndarray) -> "_Day":
        return self._replace(arcs=self.arcs[is_kept], charges=self.charges[is_kept])

    def choices(self, clients: int) -> tuple[np.ndarray, np.ndarray, Iterator[slice]]:
        """The completion times of the slots in use; each arc's position among them; and each client's part of them."""
        slots, position = np.unique(self.diagram.slot[self.arcs], return_inverse=True)
        ends = self.diagram.client[slots].searchsorted(np.arange(clients + 1)).tolist()
        return self.diagram.completion[slots], position, (slice(*part) for part in pairwise(ends))


class _Case:
    """`before[cut]` and `after[cut]` bound each client's part, up to a total and on from it, once they are needed."""

    def __init__(self, days: list[_Day], windows: list[list[range]], unused: list[Row], gap: int, held: int) -> None:
        self._days, self._windows, self._unused, self._gap, self._held = days, windows, unused, gap, held
        self._before: dict[int, list[Row]] = {}
        self._after: dict[int, list[Row]] = {}

    def apply(self, step: tuple[int, ...]) -> list["_Case"]:
        days, clients = range(len(self._days)), range(len(self._unused))
        if len(step) == 3 and step[0] == _VISIT and step[1] in days and step[2] in (0, 1):
            return [self] if self._visit(step[1], -1 if step[2] else 1) else []
        if len(step) == 2 and step[0] == _NARROW and step[1] - 1 in days:
            self._narrow(step[1])
            return [self]
        if len(step) == 4 and step[0] == _SPLIT and step[1] in days and step[2] in clients and 0 <= step[3] < NEVER:
            return self._split(*step[1:])
        raise Rejected("a step is neither a visit to a day, nor a cut, nor a job with a time")

    def _visit(self, number: int, way: int) -> bool:
        """Lemma: charge each arc minus the least that the rest of its client's part can be with it, or more.

        Then each client's part is still at least 0, and the day's is at least the cost of its cheapest path.
        """
        day = self._days[number]
        diagram, arcs = day.diagram, day.arcs
        if not len(arcs):
            return False
        completions, position, parts = day.choices(len(self._unused))
        clients = zip(self._rows_before(number), self._rows_after(number + 1), parts, self._windows[number])
        blocks = [least_through(before, after, completions[part], window) for before, after, part, window in clients]
        rest = np.concatenate([block for some in blocks for block in some])[position]
        is_possible = rest < NEVER // 2
        arcs, rest = arcs[is_possible][::way], rest[is_possible][::way]
        if np.abs(rest).max(initial=0) >= _MOST_NUMBER:
            raise Rejected("its charges grow too large to check")
        tails, heads = [diagram.tail[arcs].tolist(), diagram.head[arcs].tolist()][::way]
        ends, most = (0, diagram.sink) if way == 1 else (diagram.sink, 0), day.least + self._gap
        least, listed = lower_costs(tails, heads, (diagram.regret[arcs] + rest).tolist(), ends, most)
        if least > most:
            return False
        reductions = np.array(listed, np.int64)
        self._days[number] = _Day(diagram, arcs[::way], (reductions - rest)[::way], least).keeping(
            reductions[::way] >= 0
        )
        self._gap = most - least
        self._before = {cut: rows for cut, rows in self._before.items() if cut <= number}
        self._after = {cut: rows for cut, rows in self._after.items() if cut > number}
        return True

    def _narrow(self, cut: int) -> None:
        """Lemma: no client's part exceeds the gap."""
        before, after, windows = self._rows_before(cut), self._rows_after(cut), []
        for client, window in enumerate(self._windows[cut]):
            early, late = within(before[client], window), within(after[client], window)
            (possible,) = (early + late <= self._gap).nonzero()
            kept = slice(possible[0], possible[-1] + 1) if len(possible) else slice(0)
            windows.append(window := window[kept])
            before[client], after[client] = row_of(window, early[kept]), row_of(window, late[kept])
        self._windows[cut] = windows

    def _split(self, number: int, client: int, time: int) -> list["_Case"]:
        held = self._held + sum(len(day.arcs) + len(self._unused) for day in self._days)
        if held > _MOST_HELD_ARCS:
            raise Rejected("its open cases have too many arcs to check")
        day = self._days[number]
        slots = day.diagram.slot[day.arcs]
        is_other, is_early = day.diagram.client[slots] != client, day.diagram.completion[slots] <= time
        cases = []
        for is_kept in (is_other | is_early, is_other | ~is_early):
            days = [*self._days[:number], day.keeping(is_kept), *self._days[number + 1 :]]
            cases.append(_Case(days, self._windows.copy(), self._unused, self._gap, held))
        return cases

    def _rows_before(self, cut: int) -> list[Row]:
        if cut not in self._before and cut == 0:
            self._before[cut] = [row_of(window, 0) for window in self._windows[cut]]
        elif cut not in self._before:
            self._before[cut] = self._across(cut - 1, self._rows_before(cut - 1), -1, cut)
        return self._before[cut]

    def _rows_after(self, cut: int) -> list[Row]:
        if cut not in self._after and cut == len(self._days):
            self._after[cut] = [row_of(each, within(row, each)) for row, each in zip(self._unused, self._windows[cut])]
        elif cut not in self._after:
            self._after[cut] = self._across(cut, self._rows_after(cut + 1), 1, cut)
        return self._after[cut]

    def _across(self, number: int, rows: list[Row], sign: int, cut: int) -> list[Row]:
        day = self._days[number]
        completions, position, parts = day.choices(len(rows))
        shifts, charges = sign * completions, np.full(len(completions), NEVER)
        np.minimum.at(charges, position, day.charges)
        clients = zip(rows, parts, self._windows[cut])
        return [extended(row, shifts[part], charges[part], window) for row, part, window in clients]


def _windows(diagrams: list[Diagram], client: int, lowest: int, highest: int) -> list[range]:
    """A total so far must be within reach of the days before it, and leave the final one within reach of the rest."""
    completions = [diagram.completion[diagram.client == client].tolist() for diagram in diagrams]
    lows, highs = (list(accumulate(map(pick, completions), initial=0)) for pick in (min, max))
    return [
        range(max(low, lowest - highs[-1] + high), min(high, highest - lows[-1] + low) + 1)
        for low, high in zip(lows, highs)
    ]


def _root(diagrams: list[Diagram], weights: list[int], allowed: list[int], slack: int) -> _Case | None:
    """None if some client can have no total."""
    by_client = [
        _windows(diagrams, client, limit - slack // weight if weight else 0, limit)
        for client, (weight, limit) in enumerate(zip(weights, allowed))
    ]
    if not all(map(all, by_client)):
        return None
    if sum(len(window) for windows in by_client for window in windows) > _MOST_CELLS:
        raise Rejected("its clients can have too many totals to check")
    cuts = list(map(list, zip(*by_client)))
    unused = [
        row_of(final, weight * (limit - np.arange(final.start, final.stop)))
        for final, weight, limit in zip(cuts[-1], weights, allowed)
    ]
    days = [_Day(each, np.arange(len(each.tail), dtype=np.int32), np.zeros_like(each.tail), 0) for each in diagrams]
    return _Case(days, cuts, unused, slack, 0)
