"""The total of lines with release dates: branch and bound from the front, with local search. Strongly NP-hard (Thm 5).

The bound lets jobs be interrupted: running the best slope per length at every moment gives the least weighted mean
busy time, and a job ends at least half its length after its mean busy time (Belouadah, Posner and Potts 1992; Goemans
1997). The tree is searched a layer at a time, so that of two orders of one set the worse is dropped. A layer keeps only
its most promising nodes, and that width grows until nothing is cut. O(n log n) a node.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from operator import itemgetter
from typing import Any

from fairsched_registry import Answer, Context, solver
from fairsched_registry._numbers import INF, ratio
from fairsched_registry._problems.utility import UtilityInstance
from fairsched_utility.shop import Shop, open_shop
from fairsched_utility.standing import Standing
from fairsched_utility.subsets import Trail, unwind
from fairsched_utility.total.smith import by_falling_ratio

_WIDEST = 100_000
_PLACES = 16  # binary places of the bound, so that rounding each job's part down loses next to nothing

Node = tuple[int, int, int, int, Trail]
"""A bound on the weighted sum of ends; that sum so far; the time; the set of jobs done; their order."""


@solver(
    problem="utility",
    name="utility-branch-and-bound",
    kind="exact",
    objectives="sum",
    features="release",
    cost=lambda p: 1e4 + 300 * p["n"] ** 2 * 2 ** min(p["n"] / 8, 100),
    reference="§4.3; Belouadah, Posner and Potts 1992",
)
def branch_and_bound(instance: UtilityInstance, context: Context) -> Answer:
    """Branch on the next job, bound by letting jobs be interrupted, and improve by local search."""
    standing = Standing(open_shop(instance), context)
    tree, width = _Tree(standing.shop), 1
    standing.limit(tree.total(tree.bound(0, 0)))
    while standing.running() and width <= _WIDEST:
        _sweep(tree, standing, width)
        width *= 8
    return standing.answer()


def _sweep(tree: "_Tree", standing: Standing, width: int) -> None:
    to_beat: Any = INF if standing.order is None else tree.cost(standing.value)
    layer: list[Node] = [(0, 0, 0, 0, None)]
    lowest_cut = to_beat
    for _ in tree.ranked:
        rivals: dict[int, list[tuple[int, int, Trail]]] = {}
        for _, cost, time, done, trail in layer:
            for job, end in tree.next_jobs(done, time):
                rivals.setdefault(done | 1 << job, []).append((end, cost + tree.weights[job] * end, (job, trail)))
        layer = []
        for done, orders in rivals.items():
            if not standing.running():
                return
            for time, cost, trail in tree.undominated(done, orders) if len(orders) > 1 else orders:
                if (bound := cost + tree.bound(done, time)) < to_beat:
                    layer.append((bound, cost, time, done, trail))
        if len(layer) > width:
            layer.sort(key=itemgetter(0))
            lowest_cut = min(lowest_cut, layer[width][0])
            del layer[width:]
    for *_, trail in layer:
        standing.offer([tree.ranked[job] for job in unwind(trail)])
    standing.limit(-INF if lowest_cut == INF else tree.total(lowest_cut))


class _Tree:
    """Jobs are numbered by falling slope per length. A cost is a weighted sum of ends."""

    def __init__(self, shop: Shop) -> None:
        weights, self._divisor = shop.lines.weights()
        self._at_zero = sum(shop.curves.each(shop.jobs, [0] * len(weights)))
        self.ranked = by_falling_ratio(weights, shop.lengths)
        self.weights = [weights[job] for job in self.ranked]
        self._scaled_weights = [weight << _PLACES for weight in self.weights]
        self.lengths = [shop.lengths[job] for job in self.ranked]
        self.releases = [shop.releases[job] for job in self.ranked]
        self._arrivals = sorted(zip(self.releases, shop.jobs))

    def total(self, cost: int) -> Any:
        return self._at_zero - ratio(cost, self._divisor)

    def cost(self, total: Any) -> int:
        return int((self._at_zero - total) * self._divisor)

    def next_jobs(self, done: int, time: int) -> list[tuple[int, int]]:
        """The jobs worth running next, with their ends: the top-ranked if it is released, else none that waits so long
        that another could run first."""
        top = (~done & (done + 1)).bit_length() - 1
        if self.releases[top] <= time:
            return [(top, time + self.lengths[top])]
        first_end: Any = INF
        choices = []
        for release, job in self._arrivals:
            if release >= first_end:
                break
            if not done >> job & 1:
                end = (time if time > release else release) + self.lengths[job]
                choices.append((job, end))
                if end < first_end:
                    first_end = end
        return choices

    def undominated(self, done: int, orders: list[tuple[int, int, Trail]]) -> Iterator[tuple[int, int, Trail]]:
        """Drop an order that ends no sooner and costs no less than another, or whose head start cannot make up for
        its cost."""
        orders.sort(key=itemgetter(0, 1))
        cheaper = [orders[0]]
        for order in orders:
            if order[1] < cheaper[-1][1]:
                cheaper.append(order)
        waiting = sum([w for job, w in enumerate(self.weights) if not done >> job & 1]) if len(cheaper) > 1 else 0
        least: Any = INF
        for order in reversed(cheaper):
            if (outlook := order[1] + waiting * order[0]) < least:
                least = outlook
                yield order

    def bound(self, done: int, time: int) -> int:
        """The least cost of the jobs left, from `time` on. A part of a job costs its share of the weight, times the
        end that the job would have if it ran on."""
        weights, lengths = self._scaled_weights, self.lengths
        left = lengths.copy()
        ready: list[int] = []
        cost = 0
        for release, arriving in self._arrivals:
            if done >> arriving & 1:
                continue
            while time < release:
                if not ready:
                    time = release
                elif (end := time + left[job := ready[0]]) <= release:
                    heappop(ready)
                    cost += weights[job] * end * left[job] // lengths[job] if lengths[job] else weights[job] * end
                    time = end
                elif arriving < job:
                    cost += weights[job] * end * (release - time) // lengths[job]
                    left[job], time = end - release, release
                else:
                    break
            heappush(ready, arriving)
        for job in sorted(ready):
            time += left[job]
            cost += weights[job] * time * left[job] // lengths[job] if lengths[job] else weights[job] * time
        return -(-cost >> _PLACES)
