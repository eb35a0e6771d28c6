"""Rescheduling under the aggregate guarantee, which is weakly NP-hard (Theorem 15).

The urgent jobs' deadlines cut time into blocks, and within a block Smith's rule is best. A dynamic program deals the
jobs out in that order, with the blocks' loads as its state: O(n Pᵏ) for k urgent jobs. Pouring the remaining jobs into
the remaining room, as if they could be split, gives a bound so close that few states are left.
"""

import heapq
from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import Any

from fairsched_registry import Answer, Context, solver
from fairsched_registry._declare.solver import Parameters
from fairsched_registry._problems.utility_kin.reschedule import RescheduleInstance
from fairsched_utility_kin.reschedule.deadlines import UNAFFORDABLE
from fairsched_utility_kin.reschedule.promises import Promises
from fairsched_utility_kin.reschedule.stages import Stages, Verdict
from fairsched_utility_kin.whole import REFERENCE

_WIDTHS = (16, 256, 4096, 65536, 400_000)
"""How many states a layer may keep. A search that never had to drop one is exact."""
_MOST_STATES = 6_000_000


def _cost(parameters: Parameters) -> float:
    return 2e4 + 6000 * parameters["n"] * parameters["urgent"] ** 2


@solver(
    problem="utility-reschedule",
    name="reschedule-blocks",
    kind="exact",
    features=["budget"],
    requires=lambda parameters: None if parameters["guarantee"] == "aggregate" else "it needs the aggregate guarantee",
    cost=_cost,
    reference=f"{REFERENCE}, §6",
)
def blocks(instance: RescheduleInstance, context: Context) -> Answer:
    """Deal the jobs into the gaps between the urgent ones, by dynamic programming."""
    promises = Promises(instance)
    stages = Stages(promises, context)
    if not stages.feasible:
        return UNAFFORDABLE
    dealer = Dealer(promises, context)
    for width in _WIDTHS:
        stages.search(partial(dealer.deal, width), dealer.floor)
        if stages.done or not context.time_left():
            break
    return stages.answer()


class Dealer:
    """A state holds the time up to which each block is filled. Costs are sums of slope times completion time."""

    def __init__(self, promises: Promises, context: Context) -> None:
        self.promises, self.context = promises, context
        self.jobs = promises.smith_order(promises.others)
        self.lengths = [promises.lengths[job] for job in self.jobs]
        self.slopes = [promises.slopes[job] for job in self.jobs]
        self.starts = [0, *accumulate(self.lengths)]
        self.slope_from = [0, *accumulate(reversed(self.slopes))][::-1]
        unbroken = [slope * end for slope, end in zip(self.slopes, self.starts[1:])]
        self.cost_from = [0, *accumulate(reversed(unbroken))][::-1]
        self.limit = promises.budget + sum(promises.allowances[job] for job in self.jobs)

    def floor(self, fixed: Sequence[int]) -> int:
        """The earliest end of the next urgent job that pouring allows."""
        promises = self.promises
        low = (fixed[-1] if fixed else 0) + promises.lengths[promises.urgent[len(fixed)]]
        high = sum(promises.lengths)
        while low < high:
            middle = (low + high) // 2
            if self._poured(0, (0, *fixed, middle), self._block_ends([*fixed, middle])) <= self.limit:
                high = middle
            else:
                low = middle + 1
        return low

    def deal(self, width: int, deadlines: Sequence[int], _: Sequence[int]) -> Verdict:
        block_ends = self._block_ends(deadlines)
        # Each state has its estimate, its cost, and the blocks chosen so far as a linked list.
        states: dict[tuple[int, ...], tuple[int, int, Any]] = {(0, *deadlines): (0, 0, None)}
        complete, kept = True, 0
        for place, (length, slope) in enumerate(zip(self.lengths, self.slopes)):
            following: dict[tuple[int, ...], tuple[int, int, Any]] = {}
            for filled, (_estimate, cost, chosen) in states.items():
                if not self.context.time_left():
                    return Verdict(None)
                for block, start in enumerate(filled):
                    if block == len(block_ends) or start + length <= block_ends[block]:
                        state, paid = (
                            (*filled[:block], start + length, *filled[block + 1 :]),
                            cost + slope * (start + length),
                        )
                        if state not in following or paid < following[state][1]:
                            estimate = paid + self._poured(place + 1, state, block_ends)
                            if estimate <= self.limit:
                                following[state] = estimate, paid, (block, chosen)
            if len(following) > width:
                following, complete = (
                    dict(heapq.nsmallest(width, following.items(), key=lambda item: item[1][0])),
                    False,
                )
            states, kept = following, kept + len(following)
            if not states or kept > _MOST_STATES:
                return Verdict(None, complete and not states)
        return Verdict(self._order(next(iter(states.values()))[2], len(deadlines)))

    def _block_ends(self, deadlines: Sequence[int]) -> list[int]:
        return [deadline - self.promises.lengths[job] for deadline, job in zip(deadlines, self.promises.urgent)]

    def _poured(self, first: int, filled: Sequence[int], block_ends: Sequence[int]) -> int:
        """A limit on the cost of the jobs from `first` on: each break delays whatever part of them comes after it."""
        starts, reached = self.starts, self.starts[first]
        cost = self.cost_from[first] + (filled[0] - reached) * self.slope_from[first]
        for block, block_end in enumerate(block_ends):
            reached += block_end - filled[block]
            if reached >= starts[-1]:
                break
            split, delay = bisect_right(starts, reached, first) - 1, filled[block + 1] - block_end
            part = delay * self.slopes[split] * (starts[split + 1] - reached) // self.lengths[split]
            cost += delay * self.slope_from[split + 1] + part
        return cost

    def _order(self, chosen: Any, breaks: int) -> list[int]:
        backwards: list[list[int]] = [[job] for job in self.promises.urgent[:breaks]] + [[]]
        for job in reversed(self.jobs):
            block, chosen = chosen
            backwards[block].append(job)
        return [job for block_jobs in backwards for job in reversed(block_jobs)]
