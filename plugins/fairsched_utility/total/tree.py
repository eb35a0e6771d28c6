"""The tree of first jobs for lines with release dates, searched a layer at a time."""

from typing import Any

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_registry._numbers import ratio
from fairsched_utility.standing import Standing
from fairsched_utility.total.smith import by_falling_ratio
from fairsched_utility.total.tree_kernels import BOUND, JOB, PARENT, PLACES, WAITING, next_layer


class Tree:
    def __init__(self, standing: Standing) -> None:
        self._standing, shop = standing, standing.shop
        weights, self._divisor = shop.lines.weights()
        self._at_zero = sum(shop.curves.each(shop.jobs, [0] * len(weights)))
        self._ranked = by_falling_ratio(weights, shop.lengths)
        self._worst = sum(weights) * shop.horizon + 1
        fits = (self._worst + shop.horizon) * (max(shop.lengths) + 2) << PLACES < 2**62
        columns = [[column[job] for job in self._ranked] for column in (shop.lengths, shop.releases, weights)]
        self._jobs = np.array(columns, np.int64 if fits and sum(weights) < 2**50 else object)
        self._arrivals = np.argsort(self._jobs[1], kind="stable")
        self._next_layer: Any = next_layer if self._jobs.dtype == object else fast(next_layer, 30 * len(weights) ** 3)

    def sweep(self, width: int, stop: np.ndarray) -> None:
        """Search with at most so many nodes in a layer. What is cut off leaves its bound."""
        standing, count, dtype = self._standing, len(self._ranked), self._jobs.dtype
        to_beat = self._worst if standing.order is None else int((self._at_zero - standing.value) * self._divisor)
        nodes, done = np.zeros((1, JOB + 1), dtype), np.zeros((1, count), bool)
        nodes[0, WAITING] = self._jobs[2].sum()
        lowest_cut = to_beat
        trail: list[np.ndarray] = []
        while len(nodes) and len(trail) < count:
            room = len(nodes) * (count - len(trail))
            children, children_done = np.empty((room, JOB + 1), dtype), np.empty((room, count), bool)
            size = self._next_layer(self._jobs, self._arrivals, nodes, done, to_beat, children, children_done, stop)
            if size < 0:
                self._limit(min(lowest_cut, nodes[:, BOUND].min()))
                return
            nodes, done = children[:size], children_done[:size]
            if size > width:
                ranking = nodes[:, BOUND].argpartition(width)
                lowest_cut = min(lowest_cut, nodes[ranking[width], BOUND])
                nodes, done = nodes[ranking[:width]], done[ranking[:width]]
            trail.append(nodes[:, PARENT:].astype(np.int32))
        if len(nodes):
            node, backwards = nodes[:, BOUND].argmin(), []
            for layer in reversed(trail):
                node, job = layer[node].tolist()
                backwards.append(self._ranked[job])
            standing.offer(backwards[::-1])
        self._limit(lowest_cut)

    def _limit(self, cost: int) -> None:
        self._standing.limit(self._at_zero - ratio(int(cost), self._divisor))
