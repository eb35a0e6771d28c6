"""The lexicographic search: bring each urgent job forward in turn, by asking whether deadlines can be met."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fairsched_registry import Answer, Context
from fairsched_utility_kin.reschedule.deadlines import blockers, earliest_conceivable, first_order, moved_forward
from fairsched_utility_kin.reschedule.promises import Promises


class Verdict(NamedTuple):
    order: Sequence[int] | None
    """One that meets the deadlines within the budget."""
    impossible: bool = False


Probe = Callable[[Sequence[int], Sequence[int]], Verdict]
"""(deadlines of the first few urgent jobs, the best order so far). The remaining urgent jobs may go last."""

_REPORT_EVERY = 0.3


class Stages:
    def __init__(self, promises: Promises, context: Context) -> None:
        self.promises, self.context = promises, context
        known = context.best.solution
        start = known and [job for job in promises.positions(known["order"]) if promises.lengths[job]]
        orders = [order for order in (start, first_order(promises)) if order is not None]
        self.feasible = bool(orders)
        self.order: Sequence[int] = min(orders, key=promises.urgent_ends, default=[])
        conceivable = earliest_conceivable(promises)
        self.certificate = blockers(promises, conceivable)
        self.first_end = promises.urgent_ends(conceivable)[0] if promises.urgent else 0
        if context.best.bound is not None:
            self.first_end = max(self.first_end, -(-context.best.bound // promises.tick))
        self.closed = 0
        """How many urgent jobs are known to end as early as they can."""
        self._reported = context.time_left()

    def search(self, probe: Probe, floor: Callable[[Sequence[int]], int] | None = None) -> None:
        """`floor(deadlines)` is a close limit on the next urgent job's end; the search then works up from it."""
        promises = self.promises
        for stage in range(self.closed, len(promises.urgent)):
            ends = promises.urgent_ends(self.order)
            fixed, best = ends[:stage], ends[stage]
            proved = fixed[-1] + promises.lengths[promises.urgent[stage]] if stage else self.first_end
            low = proved = max(proved, floor(fixed)) if floor and proved < best else proved
            stride, failed = 1, True
            while low < best and self.context.time_left():
                # A proof of "no" is dearest near the optimum. So after one, see whether the best is already optimal.
                middle = (low + best - 1) // 2
                deadline = min(low + stride - 1, middle) if floor else best - 1 if failed else middle
                verdict = probe([*fixed, deadline], self.order)
                if verdict.order is None:
                    low, stride = deadline + 1, stride * max(2, stride // 8)
                    proved = low if verdict.impossible else proved
                else:
                    self.offer(promises.tidied(verdict.order, stage + 1))
                    *fixed, best = promises.urgent_ends(self.order)[: stage + 1]
                failed = verdict.order is None
                self.first_end = self.first_end if stage else proved
                self._report()
            self.first_end = self.first_end if stage else proved
            self.closed += self.closed == stage and proved >= best

    def offer(self, order: Sequence[int]) -> None:
        """Keep an order that is within the budget, if it is the best so far."""
        self.order = min(moved_forward(self.promises, order), self.order, key=self.promises.urgent_ends)

    @property
    def done(self) -> bool:
        return self.closed == len(self.promises.urgent)

    def answer(self) -> Answer:
        return self.promises.answer(self.order, self.done, self.first_end, self.certificate)

    def _report(self) -> None:
        if self._reported - self.context.time_left() > _REPORT_EVERY:
            self.context.report(self.answer())
            self._reported = self.context.time_left()
