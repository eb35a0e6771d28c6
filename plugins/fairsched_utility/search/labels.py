"""A dynamic program over the sets of jobs that run first, under the bounds of a network.

The network's bound knows the order of neighbours but not which jobs are left. For lines, the bound that lets jobs be
interrupted is its opposite, and together they keep a small part of the labels that either would. Every job must run,
and no loss may be rounded.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_utility import tuning
from fairsched_utility.scaled import Order, ScaledInstance
from fairsched_utility.search import label_kernels as kernels
from fairsched_utility.search.curves import Lines
from fairsched_utility.search.label_kernels import BOUND, CHARGE, JOB, LOSS, PARENT, Tables
from fairsched_utility.search.network import Network
from fairsched_utility.search.network_kernels import FAR
from fairsched_utility.search.tree_kernels import RELEASE, fits_64_bits
from fairsched_utility.solvers.smith import by_falling_ratio


class Progress(NamedTuple):
    order: Order | None
    """At the end, the best that was found within the limit."""
    bound: int
    """No schedule in the network loses less."""


class Labels:
    """Jobs are numbered by falling ratio here."""

    def __init__(self, scaled: ScaledInstance, network: Network, duals: np.ndarray, paid: int, step: int) -> None:
        """The network must just have been pruned under these duals."""
        self._paid, self._step, count = paid, step, len(scaled.jobs)
        weights = scaled.lines.weights()[0] if isinstance(scaled.curves, Lines) else []
        self._has_lines = bool(weights) and fits_64_bits(weights, scaled.processing, scaled.horizon)
        weights = weights if self._has_lines else [0] * count
        self._ranked = ranked = np.array(by_falling_ratio(weights, scaled.processing))
        hashes = np.random.default_rng(0).integers(FAR, size=count)
        jobs = np.array([scaled.processing, scaled.releases, weights, hashes], np.int64).take(ranked, 1)
        arcs = ranked.argsort()[np.array(scaled.arcs, np.int64).reshape(-1, 2)]
        columns = (table.take(ranked, -1) for table in (duals, network.table, *network.rests()))
        self._tables = Tables(jobs, arcs, *columns)
        self._arrivals = jobs[RELEASE].argsort(kind="stable")
        self._steps = network.steps

    def sweep(self, width: int, limit: int, stop: np.ndarray) -> Iterator[Progress]:
        """Search with at most so many labels in a layer, and say after each what is known."""
        count = len(self._ranked)
        labels, done = np.zeros((1, JOB + 1), np.int64), np.zeros((1, count), bool)
        labels[0, CHARGE], labels[0, JOB] = self._paid, -1
        children = np.empty((tuning.CHILDREN_PER_LABEL * width + count, JOB + 1), np.int64)
        lowest_cut = limit + 1
        trail: list[np.ndarray] = []
        while len(labels) and len(trail) < count:
            extended, size = fast(kernels.extend, self._steps)(self._tables, labels, done, limit, children, stop)
            lowest_cut = min([lowest_cut, *labels[extended : extended + 1, BOUND].tolist()])
            labels, done = self._best_first(children[:size], done, limit, stop)
            lowest_cut = min([lowest_cut, *labels[width : width + 1, BOUND].tolist()])
            labels, done = labels[:width], done[:width]
            trail.append(labels[:, PARENT:].astype(np.int32))
            yield Progress(None, min([lowest_cut, *labels[:1, BOUND].tolist()]))
        least = int(labels[:, LOSS].min(initial=FAR))
        order = self._unwound(trail, int(labels[:, LOSS].argmin())) if least <= limit else None
        yield Progress(order, min(lowest_cut, least))

    def _unwound(self, trail: list[np.ndarray], label: int) -> Order:
        backwards = []
        for layer in reversed(trail):
            label, job = layer[label]
            backwards.append(int(self._ranked[job]))
        return backwards[::-1]

    def _best_first(
        self, children: np.ndarray, parents_done: np.ndarray, limit: int, stop: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """The children that are worth keeping, by their bounds; and their jobs."""
        done = parents_done.take(children[:, PARENT], 0)
        done[np.arange(len(done)), children[:, JOB]] = True
        fast(kernels.mark_dominated, self._steps)(children, done)
        if self._has_lines:
            fast(kernels.bound_lines, self._steps)(self._tables.jobs, self._arrivals, children, done, self._step, stop)
        kept = np.flatnonzero(children[:, BOUND] <= limit)
        kept = kept[children[kept, BOUND].argsort(kind="stable")]
        return children.take(kept, 0), done.take(kept, 0)
