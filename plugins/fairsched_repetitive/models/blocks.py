"""The n-fold program: is there a schedule within these caps?

Variables count waits, not completion times. So a job longer than the threshold, which Corollary 19 sets aside to run
last, needs no case of its own.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ortools.sat.python import cp_model

from fairsched_engines import cp_sat
from fairsched_repetitive.ledger import Bound
from fairsched_repetitive.standing import Standing

_LONGEST_COUNTED_WAIT = 60
"""Counting identical clients together takes about this many times the variables of one of them."""

Reader = Callable[[Any], Iterator[dict[int, int]]]
"""From CP-SAT's values to each of a block's clients' waits, by day."""


def decide(standing: Standing, caps: Sequence[int]) -> bool:
    """Offer a schedule within the caps, or raise the floor past them. False if time ran out."""
    ledger = standing.ledger
    kinds = defaultdict(list)
    for client, lengths in enumerate(zip(*ledger.lengths)):
        kinds[lengths, min(caps[client], sum(ledger.own)) - ledger.own[client]].append(client)
    program = _Program([[length for length in row if length] for row in ledger.lengths])
    blocks: list[tuple[list[int], Reader]] = []
    for (lengths, allowance), clients in kinds.items():
        jobs = {day: length for day, length in enumerate(lengths) if length}
        if len(clients) > 1 and 0 <= allowance <= _LONGEST_COUNTED_WAIT:
            blocks.append((clients, program.add_group(jobs, allowance, len(clients))))
        else:
            blocks += [([client], program.add_client(jobs, allowance)) for client in clients]
    program.link()

    outcome = cp_sat.run(program.model, standing.context, cp_model_probing_level=0)
    if outcome.values is not None:
        waits = {client: by_day for clients, read in blocks for client, by_day in zip(clients, read(outcome.values))}
        ends = [{j: waits[j][day] + ledger.lengths[day][j] for j in queue} for day, queue in enumerate(ledger.queues)]
        standing.offer([sorted(day, key=day.__getitem__) for day in ends])
    elif outcome.closed:
        standing.raise_floor(Bound(ledger.level_past(caps)))
    return outcome.closed


class _Program:
    def __init__(self, days: Sequence[list[int]]) -> None:
        self.model, self._days = cp_model.CpModel(), days
        self._work_due: list[dict[int, list[Any]]] = [defaultdict(list) for _ in days]

    def _waits(self, day: int, length: int, allowance: int) -> list[int]:
        """The sums of the day's other lengths, up to the allowance."""
        others, sums = self._days[day].copy(), 1
        others.remove(length)
        most = min(allowance, sum(others))
        for other in others:
            if other <= most:
                sums |= sums << other & (2 << most) - 1
        return [wait for wait in range(most + 1) if sums >> wait & 1]

    def add_client(self, jobs: dict[int, int], allowance: int) -> Reader:
        """One wait for each day, which sum to at most the allowance."""
        chosen = {}
        for day, length in jobs.items():
            picks = {wait: self.model.new_bool_var("") for wait in self._waits(day, length, allowance)}
            self.model.add_exactly_one(picks.values())
            for wait, pick in picks.items():
                self._work_due[day][wait + length].append(length * pick)
            chosen[day] = cp_model.LinearExpr.weighted_sum(list(picks.values()), list(picks))
        self.model.add(sum(chosen.values()) <= allowance)
        return lambda values: iter([{day: values.value(wait) for day, wait in chosen.items()}])

    def add_group(self, jobs: dict[int, int], allowance: int, size: int) -> Reader:
        """Identical clients, as a flow through the days: how many have waited so long, and now wait so much more."""
        flows: dict[tuple[int, int], dict[int, Any]] = {}
        arriving: dict[int, list[Any]] = {0: [size]}
        for day, length in jobs.items():
            leaving = defaultdict(list)
            for waited, inflow in arriving.items():
                waits = self._waits(day, length, allowance - waited)
                counts = {wait: self.model.new_int_var(0, size, "") for wait in waits}
                self.model.add(sum(counts.values()) == sum(inflow))
                flows[day, waited] = counts
                for wait, count in counts.items():
                    leaving[waited + wait].append(count)
                    self._work_due[day][wait + length].append(length * count)
            arriving = leaving

        def read(values: Any) -> Iterator[dict[int, int]]:
            left = {node: {wait: values.value(n) for wait, n in counts.items()} for node, counts in flows.items()}
            for _ in range(size):
                waits: dict[int, int] = {}
                for day in jobs:
                    counts = left[day, sum(waits.values())]
                    waits[day] = next(wait for wait, count in counts.items() if count)
                    counts[waits[day]] -= 1
                yield waits

        return read

    def link(self) -> None:
        """On each day, the work that is due by a time fits before it."""
        for work_due in self._work_due:
            earlier = 0
            for time in sorted(work_due):
                done = self.model.new_int_var(0, time, "")
                self.model.add(done == earlier + cp_model.LinearExpr.sum(work_due[time]))
                earlier = done
