"""Successive sublimation against a known level, which writes down each change of its network for the verifier."""

import math
import time

from fairsched_registry import Context
from fairsched_registry.numbers import simplest
from fairsched_registry.proofs import pack_steps
from fairsched_utility import tuning
from fairsched_utility.scaled import Order
from fairsched_utility.search.labels import Progress
from fairsched_utility.search.network_kernels import PER_RUN
from fairsched_utility.search.refutation import Recorded, Refutation
from fairsched_utility.search.relaxation import Relaxation
from fairsched_utility.state import UtilityState

CLOSE, PRUNE, PAIR, TRACK, LABEL = range(5)


def record_multipliers(refutation: Refutation, context: Context) -> Recorded:
    whole = refutation.scaled
    refutation = refutation.without_instant_jobs()
    scaled, count = refutation.scaled, len(refutation.places)
    if count <= scaled.max_late or count * (scaled.horizon + count) > tuning.MOST_PLACEMENTS:
        return Recorded()
    state = UtilityState(scaled, Context(deadline=time.monotonic() + tuning.MULTIPLIERS_SHARE * context.time_left()))
    recording = _Recording(state, refutation)
    has_schedule = recording.tighten()
    if state.closed and not state.incumbent:
        return Recorded(recording.certificate())
    order = state.incumbent or (recording.path_as_schedule() if has_schedule else None)
    if order is None or (total := scaled.value(order)) is None:
        return Recorded()
    if total > refutation.level:
        return Recorded(better=scaled.named(order) if scaled is whole else None)
    recording.track_the_rest()
    return Recorded(recording.certificate())


class _Recording(Relaxation):
    def __init__(self, state: UtilityState, refutation: Refutation) -> None:
        self._refutation = refutation
        super().__init__(state, None)
        self._steps: list[list[int]] = []
        self._last_step = CLOSE
        self._tracked: set[int] = set()
        self._by_place = sorted(state.scaled.jobs, key=refutation.places.__getitem__)

    def certificate(self) -> dict[str, object]:
        steps = pack_steps([*self._steps, [self._last_step]])
        return {"kind": "multipliers", "scale": simplest(self._losses.scale), "steps": steps}

    def track_the_rest(self) -> None:
        """Rounding alone kept the best path, and may hide a shorter one that is no schedule."""
        for job in self._state.scaled.jobs:
            if job not in self._tracked and self.network.size < tuning.MULTIPLIERS_TIED_SIZE:
                super()._prune()
                self._track([job])

    def path_as_schedule(self) -> Order:
        _, jobs, completions = self.network.shortest(self._duals(self._multipliers)[0])
        return jobs[completions > 0].tolist()

    def _known_order(self) -> Order:
        return self._refutation.start

    def _pair_up(self, order: Order) -> bool:
        rank = {job: index for index, job in enumerate(order)}
        self._steps.append([PAIR, *(rank[job] for job in self._by_place)])
        self._note_pruning()
        return super()._pair_up(order)

    def _track(self, faults: list[int]) -> list[int]:
        jobs = super()._track(faults)
        self._steps += [[TRACK, self._refutation.places[job]] for job in jobs if job not in self._tracked]
        self._tracked.update(jobs)
        return jobs

    def _learn_from_labels(self, progress: Progress) -> None:
        if self._state.offer(progress.order) or progress.bound > self._limit():
            self._last_step = LABEL
            self._state.close()

    def _prune(self) -> None:
        super()._prune()
        self._note_pruning()

    def _note_pruning(self) -> None:
        places = self._refutation.places
        step = [PRUNE, *self._duals(self._multipliers)[0][PER_RUN, self._by_place].tolist()]
        for (earlier, later), rate in zip(self._arcs.tolist(), self._rates(self._multipliers).tolist()):
            step += [places[earlier], places[later], rate] if rate else []
        if [step] != self._steps[-1:]:
            self._steps.append(step)

    def _limit(self) -> int:
        step = self._losses.step or 1
        return (math.ceil(self._losses.of(self._refutation.level)) - 1) // step * step

    def _prove(self, loss: int) -> None:
        if loss > self._limit():
            self._state.close()
