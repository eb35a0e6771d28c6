"""Successive sublimation: tighten a Lagrangian relaxation over the time grid until its best path is a schedule."""

import math

import numpy as np

from fairsched_engines.subgradient import StepRule, SubgradientAscent
from fairsched_registry.numbers import INF
from fairsched_utility import tuning
from fairsched_utility.scaled import Order
from fairsched_utility.search.labels import Labels, Progress
from fairsched_utility.search.local_search import LocalSearch
from fairsched_utility.search.losses import Losses
from fairsched_utility.search.network import Network
from fairsched_utility.search.network_kernels import PER_RUN, PER_TICK
from fairsched_utility.solvers.subsets import search_subsets
from fairsched_utility.state import UtilityState, finite


def sublimate(state: UtilityState) -> None:
    """Settle the search, time and memory permitting. Every processing time must be positive."""
    search = LocalSearch(state)
    state.offer(search.search(state.incumbent, 0, 0))
    if not state.running():
        return
    relaxation = Relaxation(state, search)
    if relaxation.tighten() and not state.settled:
        # Only rounding keeps the bound from the value, and few placements are left.
        search_subsets(state, relaxation.network.placements())


class Relaxation:
    """A path earns each job's multiplier every time that it takes the job, and pays all the multipliers once."""

    def __init__(self, state: UtilityState, search: LocalSearch | None) -> None:
        """`search` improves on the paths."""
        scaled = state.scaled
        self._state, self._search = state, search
        # A path has at most this many jobs, each with a loss and multipliers of at most `_largest`.
        self._largest = 2**57 // (scaled.horizon // min(scaled.processing) + len(scaled.jobs))
        self._losses = Losses(scaled, self._largest // 4)
        self.network = Network(scaled, self._losses)
        self._has_labels = self._losses.step > 0 and not scaled.max_late
        self._arcs = np.array([] if scaled.max_late else scaled.arcs, np.int64).reshape(-1, 2)
        self._processing = np.array(scaled.processing, np.int64)
        first = self.network.estimate(state.running)
        self._multipliers = np.concatenate([first.multipliers, np.zeros(len(self._arcs))])
        self._tick_weight = 2 / scaled.horizon  # makes a precedence's miss in ticks comparable to a missed job
        running = np.flatnonzero(first.ends)
        self._descend_from(running, first.ends[running])

    def tighten(self) -> bool:
        """Go on until the state is settled, or time or memory runs out; or, returning True, the path is a schedule."""
        state, count = self._state, len(self._processing)
        iterations, rule = tuning.first_ascent(count)
        self._ascend(iterations if len(self._arcs) else 0, rule)  # the LP has done as much, but for the precedence
        self._sweep(tuning.FIRST_WIDTH)
        if not state.running() or not self._pair_up(self.network.by_due_date(self._known_order())):
            return False
        is_close = self._has_labels and not len(self._arcs)
        for kicks, per_job, step_size, width in tuning.CLOSE_ROUNDS if is_close else tuning.PATIENT_ROUNDS:
            if self._search and kicks and state.running():
                state.offer(self._search.search(state.incumbent, kicks * count, 1))
            if state.running():
                self._ascend(*tuning.paired_ascent(count, per_job, step_size))
                self._sweep(width)
        while state.running():
            if not (faults := self._faulty_jobs()):
                return True
            if not self._track(faults):
                break
            self._ascend(*tuning.tracked_ascent(count))
        return False

    def _known_order(self) -> Order:
        return self._state.incumbent or []

    def _ascend(self, iterations: int, rule: StepRule) -> None:
        """Take subgradient steps, pruning on the way. Ends on the best multipliers, and pruned by them."""
        lower = np.concatenate([np.full(len(self._processing), -INF), np.zeros(len(self._arcs))])
        ascent = SubgradientAscent(self._multipliers, rule, lower=lower)
        gap_at_pruning = INF
        for _ in range(iterations):
            duals, paid = self._duals(ascent.multipliers)
            length, jobs, completions = self.network.shortest(duals)
            if length is None:
                self._prove(self._limit() + 1)
                return
            loss = length + paid
            if ascent.record(loss):
                self._multipliers = ascent.multipliers
                self._prove(loss)
                gap = self._limit() - loss
                if gap < tuning.PRUNING_GAP * gap_at_pruning:
                    self._prune()
                    gap_at_pruning = gap
            violations = self._violations(ascent.multipliers, jobs, completions)
            best = ascent.best_bound
            target = min(self._limit() + 1, best + max(abs(best), self._losses.worst // tuning.LEAST_RISE_DIVISOR))
            if not violations.any() or not self._state.running() or not ascent.step(violations, target - loss):
                break
        self._learn_from_path()

    def _pair_up(self, order: Order) -> bool:
        """Restrict the neighbours, with ties going as in `order`. Returns whether the network fits in memory."""
        duals, paid = self._duals(self._multipliers)
        return self.network.pair_up(order, duals, self._limit() - paid)

    def _sweep(self, width: int) -> None:
        """Search the sets of first jobs, with at most so many labels in a layer."""
        state = self._state
        if not (width and self._has_labels and state.running()):
            return
        labels = Labels(state.scaled, self.network, *self._duals(self._multipliers), self._losses.step)
        with state.alarm() as stop:
            for progress in labels.sweep(min(width, tuning.MOST_LABELS // len(self._processing)), self._limit(), stop):
                self._learn_from_labels(progress)
                if not state.running():
                    return

    def _learn_from_labels(self, progress: Progress) -> None:
        self._state.offer(progress.order)
        self._prove(progress.bound)

    def _faulty_jobs(self) -> list[int]:
        """The jobs that the best path misses, repeats or takes out of precedence: the most telling first."""
        self._learn_from_path()
        length, jobs, completions = self.network.shortest(self._duals(self._multipliers)[0])
        if length is None:
            self._prove(self._limit() + 1)
            return []
        visits = np.bincount(jobs, minlength=len(self._processing))
        nodes = self.network.nodes_by_job()
        faults = sorted(np.flatnonzero(visits != 1).tolist(), key=lambda job: (visits[job] > 0, nodes[job]))
        end_of = {job: end or INF for job, end in zip(jobs.tolist(), completions.tolist()) if visits[job] == 1}
        broken = [arc for arc in self._state.scaled.arcs if end_of.get(arc[0], 0) > end_of.get(arc[1], INF)]
        faults = list(dict.fromkeys([*faults, *(job for arc in broken for job in arc)]))
        if not faults and self._multipliers[len(self._processing) :].any():
            # The path is a schedule, but multipliers on precedence that it keeps with slack hide its true loss.
            self._arcs, self._multipliers = self._arcs[:0], self._multipliers[: len(self._processing)]
            return self._faulty_jobs()
        return faults

    def _track(self, faults: list[int]) -> list[int]:
        """Track as many of these jobs as fit in memory, and return those."""
        duals, paid = self._duals(self._multipliers)
        doublings = max(0, (tuning.SMALL_NETWORK // self.network.size).bit_length() - 1)
        numbers = min(tuning.MOST_TRACKED, tuning.USUALLY_TRACKED + doublings), tuning.FEWEST_TRACKED
        limit = self._limit() - paid
        return next((faults[:most] for most in numbers if self.network.track(faults[:most], duals, limit)), [])

    def _learn_from_path(self) -> None:
        """Repair the best path into an order and descend from it; then prune by what is known."""
        duals, paid = self._duals(self._multipliers)
        length, jobs, completions = self.network.shortest(duals)
        if length is None:
            self._prove(self._limit() + 1)
        else:
            self._descend_from(jobs, completions)
            self._prove(length + paid)
            self._prune()

    def _descend_from(self, jobs: np.ndarray, completions: np.ndarray) -> None:
        if self._search:
            order = self._repaired(jobs.tolist(), completions.tolist())
            self._state.offer(order)
            self._state.offer(self._search.search(order, tuning.REPAIR_KICKS, len(jobs)))

    def _prune(self) -> None:
        duals, paid = self._duals(self._multipliers)
        self.network.prune(duals, self._limit() - paid)

    def _repaired(self, jobs: list[int], completions: list[int]) -> Order:
        scaled, known = self._state.scaled, self._state.incumbent or []
        end_of = dict.fromkeys(scaled.jobs, 0 if scaled.max_late else scaled.horizon)
        end_of |= dict(zip(known, scaled.completions(known))) | dict(zip(reversed(jobs), reversed(completions)))
        for earlier, later in scaled.arcs:
            if end_of[later]:
                end_of[later] = end_of[earlier] and max(end_of[later], end_of[earlier] + 1)
        return sorted((job for job in scaled.jobs if end_of[job]), key=end_of.__getitem__)

    def _limit(self) -> int:
        """The highest loss of a schedule that is still of interest."""
        state, losses = self._state, self._losses
        limit = (
            losses.worst if state.incumbent is None else math.ceil(losses.of(finite(state.value))) - (losses.step or 1)
        )
        return limit if state.goal is None else min(limit, math.floor(losses.of(state.goal)))

    def _prove(self, loss: int) -> None:
        """No schedule that the network still holds loses less than this."""
        limit = self._limit()
        if loss > limit and self._state.goal is None:
            self._state.close()
        else:
            self._state.tighten(self._losses.total(min(loss, limit + 1)))

    def _duals(self, multipliers: np.ndarray) -> tuple[np.ndarray, int]:
        """Integer multipliers for the network, and what a path pays once."""
        count = len(self._processing)
        duals = np.zeros((2, count + 1), np.int64)
        duals[PER_RUN, :count] = multipliers[:count].clip(-self._largest, self._largest)
        paid = int(duals[PER_RUN].sum())
        if len(self._arcs):
            rates = self._rates(multipliers)
            np.add.at(duals[PER_TICK], self._arcs[:, 0], rates)
            np.subtract.at(duals[PER_TICK], self._arcs[:, 1], rates)
            paid += int(rates @ self._processing[self._arcs[:, 1]])
            # Measured from mid-horizon, a multiplier on time leaves the multiplier of running the job as it was.
            duals[PER_RUN] += duals[PER_TICK] * (self._state.scaled.horizon // 2)
        return duals, paid

    def _rates(self, multipliers: np.ndarray) -> np.ndarray:
        """For each precedence, the integer multiplier of a tick by which it is missed."""
        most = self._largest // (self._state.scaled.horizon * max(1, len(self._arcs)))
        return (multipliers[len(self._processing) :] * self._tick_weight).clip(0, most).astype(np.int64)

    def _violations(self, multipliers: np.ndarray, jobs: np.ndarray, completions: np.ndarray) -> np.ndarray:
        count = len(self._processing)
        missed = 1.0 - np.bincount(jobs, minlength=count)
        if not len(self._arcs):
            return missed
        times = np.bincount(jobs, completions - self._state.scaled.horizon // 2, count)
        overlap = (
            times[self._arcs[:, 0]] + self._processing[self._arcs[:, 1]] - times[self._arcs[:, 1]]
        ) * self._tick_weight
        return np.concatenate([missed, np.where(multipliers[count:] > 0, overlap, overlap.clip(min=0))])
