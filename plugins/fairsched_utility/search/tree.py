"""The tree of first jobs for lines with release dates, searched a layer at a time."""

from collections.abc import Callable

import numpy as np

from fairsched_engines.kernels import INTERPRETED_STEPS, alarm, fast
from fairsched_registry.numbers import ratio
from fairsched_utility import tuning
from fairsched_utility.search.tree_kernels import (
    BOUND,
    JOB,
    PARENT,
    RELEASE,
    WAITING,
    WEIGHT,
    Layer,
    fits_64_bits,
    next_layer,
)
from fairsched_utility.solvers.smith import by_falling_ratio
from fairsched_utility.state import UtilityState

NODE_BYTES = 8 * (JOB + 1)


class Tree:
    def __init__(self, state: UtilityState) -> None:
        self._state, scaled = state, state.scaled
        weights, self._divisor = scaled.lines.weights()
        self._at_zero = sum(scaled.curves.each(scaled.jobs, [0] * len(weights)))
        self._ranked = by_falling_ratio(weights, scaled.processing)
        self._worst = sum(weights) * scaled.horizon + 1
        fits = fits_64_bits(weights, scaled.processing, scaled.horizon)
        columns = [[column[job] for job in self._ranked] for column in (scaled.processing, scaled.releases, weights)]
        self._jobs = np.array([*columns, _twins(columns[0])], np.int64 if fits else object)
        self._arrivals = np.argsort(self._jobs[RELEASE], kind="stable")
        self._steps = 30 * len(weights) ** 3

    @property
    def must_load(self) -> bool:
        """Whether the next sweep first has to load, or even compile, its kernel."""
        return self._steps > INTERPRETED_STEPS and self._jobs.dtype != object and fast(next_layer, 0) is next_layer

    def sweep(self, width: int, *, compiled: bool = True) -> None:
        """Search with at most so many nodes in a layer. What is cut off leaves its bound."""
        kernel = fast(next_layer, self._steps) if compiled and self._jobs.dtype != object else next_layer
        if width * len(self._ranked) < tuning.TREE_SHORT_LAYER:
            self._sweep(kernel, width, np.zeros(1, np.int64))
        else:
            with alarm(self._state.context.time_left() - tuning.TREE_RESERVE_SECONDS) as stop:
                self._sweep(kernel, width, stop)

    def _sweep(self, kernel: Callable[..., int], width: int, stop: np.ndarray) -> None:
        state, count, dtype = self._state, len(self._ranked), self._jobs.dtype
        to_beat = self._worst if state.incumbent is None else int((self._at_zero - state.value) * self._divisor)
        nodes, done = np.zeros((1, JOB + 1), dtype), np.zeros((1, count), bool)
        nodes[0, WAITING] = self._jobs[WEIGHT].sum()
        lowest_cut = to_beat
        trail: list[np.ndarray] = []
        while len(nodes) and len(trail) < count:
            capacity = len(nodes) * (count - len(trail))
            children, children_done = np.empty((capacity, JOB + 1), dtype), np.empty((capacity, count), bool)
            size = kernel(self._jobs, self._arrivals, Layer(nodes, done), to_beat, Layer(children, children_done), stop)
            if size < 0:
                return
            nodes, done = children[:size], children_done[:size]
            if size > width:
                ranking = nodes[:, BOUND].argpartition(width)
                lowest_cut = min(lowest_cut, nodes[ranking[width], BOUND])
                nodes, done = nodes[ranking[:width]], done[ranking[:width]]
            trail.append(nodes[:, PARENT:].astype(np.int32))
            if len(trail) == 1 and len(nodes):
                self._limit(min(lowest_cut, nodes[:, BOUND].min()))
            if len(trail) < count and not state.running():
                return
        if len(nodes):
            node = nodes[:, BOUND].argmin()
            backwards = []
            for layer in reversed(trail):
                node, job = layer[node].tolist()
                backwards.append(self._ranked[job])
            state.offer(backwards[::-1])
        self._limit(lowest_cut)

    def _limit(self, cost: int) -> None:
        self._state.tighten(self._at_zero - ratio(int(cost), self._divisor))


def _twins(processing: list[int]) -> list[int]:
    latest: dict[int, int] = {}
    twins = []
    for job, duration in enumerate(processing):
        twins.append(latest.get(duration, -1))
        latest[duration] = job
    return twins
