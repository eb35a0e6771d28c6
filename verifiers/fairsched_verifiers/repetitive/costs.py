"""A client's cost, from the sum of its completion times, and what else the checks share."""

from collections.abc import Sequence
from itertools import chain
from operator import add, sub

from fairsched_registry import Proven, Rejected
from fairsched_registry.numbers import Rational, common_divisor, ratio, simplest
from fairsched_registry.problems.repetitive import RepetitiveInstance, Row
from fairsched_verifiers import shapes

STEPPED_OBJECTIVES = ("tardiness", "late-days")


class Costs:
    """Client j costs (the sum of its jobs' terms − `deducted[j]`) / `divisor[j]`.

    A job's term is its completion time, except under `tardiness` and `late-days`, where it is its cost. The past is
    part of `deducted`, and the weight of `divisor`. All jobs' costs total their terms less `deducted_from_jobs`.
    """

    def __init__(self, instance: RepetitiveInstance) -> None:
        clients = len(instance.clients)
        self._objective = instance.objective
        self._due = instance.due or ()
        self.deducted: list[Rational] = [0] * clients
        if instance.objective == "waiting":
            self.deducted = own_times(instance)
            if instance.release:
                self.deducted = list(map(add, self.deducted, _sums_over_jobs(instance, instance.release)))
        elif instance.objective == "lateness":
            self.deducted = _sums_over_jobs(instance, self._due)
        self.deducted_from_jobs = sum(self.deducted)
        if instance.past:
            self.deducted = list(map(sub, self.deducted, instance.past))
        self.divisor: list[Rational] = [1] * clients
        if instance.aggregate == "mean":
            self.divisor = [len(column) - column.count(None) for column in zip(*instance.processing)]
        if instance.past_jobs:
            self.divisor = list(map(add, self.divisor, instance.past_jobs))
        if instance.weights:
            self.divisor = list(map(ratio, self.divisor, instance.weights))

    def term(self, day: int, client: int, completion: Rational) -> Rational:
        if self._objective not in STEPPED_OBJECTIVES:
            return completion
        lateness = completion - (self._due[day][client] or 0)
        return max(0, lateness) if self._objective == "tardiness" else int(lateness > 0)

    def of(self, client: int, completions: Rational) -> Rational:
        total = completions - self.deducted[client]
        return simplest(total) if self.divisor[client] == 1 else ratio(total, self.divisor[client])

    def allowance(self, client: int, cost: Rational) -> Rational:
        """The sum of terms at which the client has this cost."""
        return cost * self.divisor[client] + self.deducted[client]


def runs_back_to_back(instance: RepetitiveInstance) -> bool:
    """Whether each day is one machine that is never idle, and each cost follows from a sum of completion times."""
    return instance.objective not in STEPPED_OBJECTIVES and not instance.features() & {"machines", "release", "breaks"}


def _sums_over_jobs(instance: RepetitiveInstance, rows: tuple[Row, ...]) -> list[Rational]:
    return [
        sum(date for time, date in zip(times, dates) if time is not None and date is not None)
        for times, dates in zip(zip(*instance.processing), zip(*rows))
    ]


def own_times(instance: RepetitiveInstance) -> list[Rational]:
    """For each client, the total processing time of its own jobs."""
    return [sum(filter(None, column)) for column in zip(*instance.processing)]


def in_ticks(instance: RepetitiveInstance) -> tuple[list[list[int]], Rational]:
    """The processing times as multiples of the tick, their greatest common divisor, with 0 for no job; and the tick."""
    tick = common_divisor(filter(None, chain(*instance.processing)))
    return [[time // tick if time else 0 for time in row] for row in instance.processing], tick


def least_weighted_sum(times: Sequence[int], weights: Sequence[int]) -> int:
    """Of one day's completion times, by Smith's rule."""
    # Two different ratios differ by at least 1 / (the largest weight)², so these integer keys sort them exactly.
    shift = 2 * max(weights).bit_length()
    jobs = [((time << shift) // weight, time, weight) for time, weight in zip(times, weights) if time and weight]
    completion = total = 0
    for _, time, weight in sorted(jobs):
        completion += time
        total += weight * completion
    return total


def supposed(
    instance: RepetitiveInstance, certificate: object, tick: Rational, *keys: str
) -> tuple[Proven, list[int], object]:
    """Of a refutation: what it shows, the most ticks that it supposes each client's jobs to total, and its steps."""
    limits, costs = instance.thresholds(), Costs(instance)
    data = shapes.record(certificate, "the certificate", ("kind", "steps", *keys, *(() if limits else ("bound",))))
    if limits:
        return "infeasible", [costs.allowance(j, limit) // tick for j, limit in enumerate(limits)], data["steps"]
    bound = shapes.rational(data["bound"], "the certificate's bound")
    return bound, [-(-costs.allowance(j, bound) // tick) - 1 for j in range(len(instance.clients))], data["steps"]


def day_of(instance: RepetitiveInstance, raw: object) -> int:
    if type(raw) is not int or not 0 <= raw < len(instance.processing):
        raise Rejected(f"a certificate's day must be a position from 0 to {len(instance.processing) - 1}")
    return raw
