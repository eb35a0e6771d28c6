"""Can all but so many jobs meet their deadlines, where they wait for each other? A dynamic program, by deadline.

Each job in turn runs, after all that it waits for, or is left out, with all that wait for it. What can follow then
depends only on the set of jobs that are decided, on how many are out, and on the work so far. Prices on the deadlines
bound the jobs still open: each tree of a forest of the precedence picks its cheapest way alone.
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from operator import add, mul

from fairsched_registry import JsonObject
from fairsched_utility import tuning
from fairsched_utility.scaled import Order
from fairsched_utility.search.deadline_prices import deadline_prices
from fairsched_utility.search.targets import Trial
from fairsched_utility.state import UtilityState

_Label = tuple[int, int, int, int, int]
"""The jobs decided, as bits; how many are out; the work so far; the least price of the rest; the jobs out, as bits."""


def decide_by_deadline(state: UtilityState, deadlines: Sequence[int], widths: Sequence[int]) -> Trial:
    """Tries each width in turn: the most labels that are kept after a job."""
    program = _Program(state, deadlines)
    for width in widths:
        if (trial := program.sweep(width)).met is not None:
            return trial
    return Trial(None)


class _Program:
    def __init__(self, state: UtilityState, deadlines: Sequence[int]) -> None:
        self._state, scaled = state, state.scaled
        earliest = scaled.earliest_completions()
        self._deadlines = deadlines = [last if first <= last else -1 for first, last in zip(earliest, deadlines)]
        self._awaited, self._waiting = [1 << job for job in scaled.jobs], [1 << job for job in scaled.jobs]
        for earlier, later in scaled.arcs:
            earliest[later] = max(earliest[later], earliest[earlier] + scaled.processing[later])
            if deadlines[earlier] < 0 or earliest[later] > deadlines[later]:
                deadlines[later] = -1
            self._awaited[later] |= self._awaited[earlier]
        for earlier, later in reversed(scaled.arcs):
            self._waiting[earlier] |= self._waiting[later]
        self._components = _components(len(deadlines), scaled.arcs)
        self._parents = {job: max(own, key=deadlines.__getitem__) for job, own in scaled.predecessors().items()}
        self._prices = prices = deadline_prices(scaled.processing, deadlines, self._parents, state.time_left())
        # A period ends at one of the priced times. Work pays at the end of its own, and of each later one.
        self._rates = [*accumulate(reversed(prices.prices), initial=0)][::-1]
        self._worths = [*accumulate(map(mul, prices.prices[::-1], prices.times[::-1]), initial=0)][::-1]
        self._least_price = lru_cache(tuning.LEFT_OUT_REMEMBERED)(self._cheapest)

    def sweep(self, width: int) -> Trial:
        scaled, deadlines, (times, _, penalty) = self._state.scaled, self._deadlines, self._prices
        labels: list[_Label] = [(0, 0, 0, sum(map(self._least_price, set(self._components))), 0)]
        is_cut = False
        for job in sorted(scaled.jobs, key=deadlines.__getitem__):
            period = bisect_left(times, deadlines[job])
            rate, budget = self._rates[period], self._worths[period] + penalty * scaled.max_late
            labels = _undominated(list(self._children(labels, job, rate, budget)))
            if len(labels) > width:
                is_cut = True
                labels.sort(key=lambda label: penalty * label[1] + rate * label[2] + label[3])
                del labels[width:]
            if not self._state.running() or (is_cut and not labels):
                return Trial(None)
            if not labels:
                return Trial(False, certificate=self._certificate())
        return Trial(True, self._order(labels[0][-1]))

    def _children(self, labels: list[_Label], job: int, rate: int, budget: int) -> Iterator[_Label]:
        scaled, component, penalty = self._state.scaled, self._components[job], self._prices.penalty
        deadline, most_out, bit = self._deadlines[job], scaled.max_late, 1 << job
        known: dict[int, tuple[int, int, int, int, int, int]] = {}
        for label in labels:
            decided, count, work, rest, out = label
            if decided & bit:
                yield label
                continue
            if (undecided := component & ~decided) not in known:
                running, leaving = self._awaited[job] & undecided, self._waiting[job] & undecided
                before = self._least_price(undecided)
                known[undecided] = (
                    running,
                    sum(scaled.processing[each] for each in _members(running)),
                    self._least_price(undecided & ~running) - before,
                    leaving,
                    leaving.bit_count(),
                    self._least_price(undecided & ~leaving) - before,
                )
            running, more_work, if_running, leaving, more_out, if_leaving = known[undecided]
            slack = budget - penalty * count - rate * work - rest
            if work + more_work <= deadline and rate * more_work + if_running <= slack:
                yield decided | running, count, work + more_work, rest + if_running, out
            if count + more_out <= most_out and penalty * more_out + if_leaving <= slack:
                yield decided | leaving, count + more_out, work, rest + if_leaving, out | leaving

    def _cheapest(self, jobs: int) -> int:
        """The least that these jobs pay, if each runs in a period no earlier than its parent's or is left out."""
        processing, (times, _, penalty) = self._state.scaled.processing, self._prices
        nothing = [0] * (len(self._rates) + 1)
        of_children: dict[int, list[int]] = {}  # by the period of their parent; last, if it is left out
        total = 0
        for job in _members(jobs):
            costs = of_children.pop(job, nothing).copy()
            latest = bisect_left(times, self._deadlines[job]) if self._deadlines[job] >= 0 else -1
            costs[-1] = least = costs[-1] + penalty
            for period in reversed(range(len(self._rates))):
                if period <= latest:
                    least = min(least, costs[period] + processing[job] * self._rates[period])
                costs[period] = least
            parent = self._parents.get(job)
            if parent is not None and jobs >> parent & 1:
                of_children[parent] = list(map(add, costs, of_children.get(parent, nothing)))
            else:
                total += least
        return total

    def _order(self, out: int) -> Order:
        scaled, deadlines = self._state.scaled, self._deadlines.copy()
        for earlier, later in reversed(scaled.arcs):
            if not out >> later & 1:
                deadlines[earlier] = min(deadlines[earlier], deadlines[later])
        return sorted((job for job in scaled.jobs if not out >> job & 1), key=deadlines.__getitem__)

    def _certificate(self) -> JsonObject | None:
        scaled, (times, prices, penalty) = self._state.scaled, self._prices
        return scaled.certificate(
            "deadline-prices",
            times=list(map(scaled.time, times)),
            prices=prices,
            penalty=scaled.time(penalty),
            parents=dict(zip(scaled.named(self._parents), scaled.named(self._parents.values()))),
        )


def _undominated(labels: list[_Label]) -> list[_Label]:
    """Of those that have decided the same jobs, one with more out must have less work."""
    labels.sort()
    kept = labels[:1]
    for label in labels:
        if label[0] != kept[-1][0] or label[2] < kept[-1][2]:
            kept.append(label)
    return kept


def _members(jobs: int) -> Iterator[int]:
    """From the highest number down, so each before those that it waits for."""
    while jobs:
        yield (job := jobs.bit_length() - 1)
        jobs ^= 1 << job


def _components(count: int, arcs: Sequence[tuple[int, int]]) -> list[int]:
    """For each job, those that precedence links it to, as bits."""
    components = [1 << job for job in range(count)]
    for earlier, later in arcs:
        if not components[earlier] >> later & 1:
            for job in _members(joined := components[earlier] | components[later]):
                components[job] = joined
    return components
