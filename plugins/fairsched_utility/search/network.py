"""A network that holds every schedule worth having as a path, along with paths that repeat or miss jobs."""

from collections.abc import Callable, Sequence

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_utility import tuning
from fairsched_utility.scaled import Order, ScaledInstance
from fairsched_utility.search import network_kernels as kernels
from fairsched_utility.search.losses import NEVER, Losses
from fairsched_utility.search.network_kernels import ARCS, AWAITED, BIT, END, FAR, JOB, REACHED, Graph, Placements
from fairsched_utility.search.time_indexed import Estimate, estimate


class Network:
    """Each change is made under `duals`: integer multipliers, for running each job and for each tick of its end."""

    def __init__(self, scaled: ScaledInstance, losses: Losses) -> None:
        self._scaled, self._losses, count = scaled, losses, len(scaled.jobs)
        self.steps = 100 * count * count * scaled.horizon
        self.table = np.column_stack([losses.by_tick(job) for job in scaled.jobs])
        self._precedes = np.zeros((count, count), bool)
        for earlier, later in scaled.arcs:
            self._precedes[earlier, later] = True
            self._precedes[:, later] |= self._precedes[:, earlier]
        completions = np.arange(scaled.horizon + 1)[:, None]
        processing = np.array(scaled.processing)
        alive = (self.table < NEVER) & (completions >= processing + processing @ self._precedes)
        if not scaled.max_late:
            alive &= completions <= scaled.horizon - self._precedes @ processing
        self._alive = alive
        self._solved: tuple[np.ndarray, int] | None = None  # the duals of the last shortest path, and its nodes
        self._build(np.where(alive, REACHED, -FAR), np.zeros((2, count + 1), np.int64), -1, list(scaled.jobs))

    @property
    def size(self) -> int:
        return len(self._nodes) + len(self._sources)

    def estimate(self, running: Callable[[], bool]) -> Estimate:
        losses = self._losses
        leaving_out = losses.leaving_out if self._scaled.max_late else np.full(len(self._scaled.jobs), losses.worst)
        return estimate(self._scaled, self.table, self._alive, leaving_out, running)

    def shortest(self, duals: np.ndarray) -> tuple[int | None, np.ndarray, np.ndarray]:
        """A shortest path: its length, or None if there is no path; its jobs; and their ends, 0 for one left out."""
        if len(self._nodes) < 3:
            return None, self._nodes[:0, JOB], self._nodes[:0, END]
        if self._solved is None or not np.array_equal(duals, self._solved[0]):
            kernel = fast(kernels.shortest, self.steps)
            self._solved = duals, kernel(self._nodes, self._sources, duals, self._distance, self._path)
        steps = self._solved[1]
        path = self._nodes[self._path[:steps][::-1]]
        path = path[path[:, JOB] < len(self._scaled.jobs)]
        return int(self._distance[-1]) if steps else None, path[:, JOB], path[:, END]

    def prune(self, duals: np.ndarray, limit: int) -> None:
        """Drop what lies on no path up to this length."""
        self.shortest(duals)
        rest = np.empty_like(self._distance)
        count = fast(kernels.prune, self.steps)(self._nodes, self._sources, duals, self._distance, limit, rest)
        self._adopt(self._nodes, self._sources, count)
        self._rest = rest[:count]

    def by_due_date(self, order: Order) -> Order:
        """Every job, by the last tick at which it loses nothing, and then as in `order`.

        If ties between neighbours go this way, the jobs that are on time have next to no other order.
        """
        listed = np.array([*order, *sorted(set(self._scaled.jobs).difference(order))])
        dues = (self.table == 0).sum(axis=0) + self._scaled.earliest_completions()
        return listed[np.argsort(dues[listed], kind="stable")].tolist()

    def pair_up(self, order: Order, duals: np.ndarray, limit: int) -> bool:
        """Let only such jobs be neighbours as would not do better to trade places, or as well and nearer `order`.

        Must follow `prune`. An arc that `prune` would drop at once is mostly not laid out at all.
        """
        allowances = np.full((self._scaled.horizon + 1, len(self._scaled.jobs) + 1), -FAR)
        allowances[self._nodes[:-1, END], self._nodes[:-1, JOB]] = (limit - self._rest).clip(-REACHED, REACHED)
        allowances[0] = -FAR
        return self._build(allowances[:, :-1].copy(), duals, 0 if self._losses.step else 1, order)

    def track(self, jobs: Sequence[int], duals: np.ndarray, limit: int) -> bool:
        """Make every path take each of these jobs once, and keep their precedence. Must follow `prune`."""
        tracked = np.zeros((2, len(self._scaled.jobs) + 1), np.int64)
        tracked[BIT, jobs] = 1 << np.arange(len(jobs))
        tracked[AWAITED, jobs] = tracked[BIT, jobs] @ self._precedes[np.ix_(jobs, jobs)]
        nodes = np.empty((min(tuning.NETWORK_MOST_NODES, len(self._nodes) + 2 << len(jobs)), 4), np.int64)
        sources = np.empty(min(tuning.NETWORK_MOST_ARCS // 2, len(self._sources) << len(jobs)), np.int32)
        old, new = Graph(self._nodes, self._sources), Graph(nodes, sources)
        count = fast(kernels.refine, self.steps)(old, duals, self._rest, limit, tracked, 2 ** len(jobs) - 1, new)
        if count >= 0:
            self._adopt(nodes, sources, count)
        return count >= 0

    def rests(self) -> tuple[np.ndarray, np.ndarray]:
        """By start and job, the least distance from a node to the sink, itself included; and each job's last start.

        Must follow `prune`.
        """
        runs = np.flatnonzero(self._nodes[:-1, END] * (self._nodes[:-1, JOB] < len(self._scaled.jobs)))
        jobs = self._nodes[runs, JOB]
        starts = self._nodes[runs, END] - np.array(self._scaled.processing)[jobs]
        rests, last_starts = np.full(self.table.shape, FAR), np.full(len(self._scaled.jobs), -1)
        np.minimum.at(rests.ravel(), starts * len(last_starts) + jobs, self._rest[runs])
        np.maximum.at(last_starts, jobs, starts)
        return rests, last_starts

    def nodes_by_job(self) -> np.ndarray:
        return np.bincount(self._nodes[:-1, JOB], minlength=len(self._scaled.jobs))

    def placements(self) -> set[tuple[int, int]]:
        """Each (job, end) that is left."""
        return set(map(tuple, np.unique(self._nodes[:-1, [JOB, END]], axis=0).tolist()))

    def _build(self, allowances: np.ndarray, duals: np.ndarray, margin: int, order: Order) -> bool:
        scaled, count = self._scaled, len(self._scaled.jobs)
        ranks = np.full(count, count) + np.arange(count)
        ranks[order] = np.arange(len(order))
        jobs = np.array([scaled.processing, scaled.releases, ranks], np.int64)
        placed = int(np.count_nonzero(allowances > -FAR))
        ending = 2 * (count + 2) * (scaled.max_late + 1)
        capacity = placed * (2 if margin < 0 else count + 1) + 4 * len(allowances) + (count + 2) ** 2
        nodes = np.empty((placed + 2 * len(allowances) + ending, 4), np.int64)
        sources = np.empty(min(tuning.NETWORK_MOST_ARCS, capacity) + len(allowances) + 2 * ending, np.int32)
        usable = sources[: min(tuning.NETWORK_MOST_ARCS, capacity)]
        placements = Placements(self.table, allowances, jobs, self._precedes)
        size = fast(kernels.build, self.steps)(placements, duals, margin, Graph(nodes, usable))
        if size >= 0:
            self._adopt(nodes, sources, self._add_ending(nodes, sources, size))
        return size >= 0

    def _add_ending(self, nodes: np.ndarray, sources: np.ndarray, size: int) -> int:
        """Lead on to the sink: through a chain in which up to max_late jobs are left out, if any may be."""
        scaled, count = self._scaled, len(self._scaled.jobs)

        def add(job: int, loss: int, *incoming: int) -> int:
            nonlocal size
            first = nodes[size, ARCS]
            sources[first : first + len(incoming)] = incoming
            size = kernels.add_node(nodes, size, job, 0, loss, first + len(incoming))
            return size - 1

        if not scaled.max_late:
            makespan = scaled.completions(sorted(scaled.jobs, key=scaled.releases.__getitem__))[-1]
            add(count, 0, *np.flatnonzero(nodes[:size, JOB] == count)[2 * makespan :: 2])
            return size
        by_number_left_out = [size - 1]
        for job, loss in enumerate(self._losses.leaving_out):
            without = [add(job, loss, gate) for gate in by_number_left_out[: scaled.max_late]]
            by_number_left_out[1:] = [
                add(count, 0, node, *by_number_left_out[number : number + 1]) for number, node in enumerate(without, 1)
            ]
        add(count, 0, *by_number_left_out)
        return size

    def _adopt(self, nodes: np.ndarray, sources: np.ndarray, count: int) -> None:
        self._nodes, self._sources = nodes[: count + 1], sources[: nodes[count, ARCS]]
        self._distance, self._path = np.empty(count, np.int64), np.empty(count, np.int64)
        self._solved = None
