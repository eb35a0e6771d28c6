"""`repetitive`: the same clients, day after day, on one machine."""

import math
from collections.abc import Mapping
from itertools import chain
from typing import Any, ClassVar

from attrs import frozen

from fairsched_registry._declare.problem import Draw, Problem, Sense, Summary
from fairsched_registry._errors import InstanceError, Place
from fairsched_registry._numbers import Rational, common_denominator, ratio, simplest, to_json
from fairsched_registry._problems import fields
from fairsched_registry._result import FORMAT, Result

OBJECTIVES = ("completion", "waiting", "lateness")
FEATURES = ("absent", "mean", "threshold")

Row = tuple[Rational | None, ...]


@frozen(kw_only=True)
class RepetitiveInstance:
    problem: ClassVar[str] = "repetitive"

    objective: str
    clients: tuple[str, ...]
    processing: tuple[Row, ...]
    due: tuple[Row, ...] | None = None
    aggregate: str = "sum"
    threshold: Rational | tuple[Rational, ...] | None = None
    days: tuple[str, ...] | None = None

    @property
    def sense(self) -> Sense:
        return "min" if self.threshold is None else "decide"

    def features(self) -> frozenset[str]:
        used = {
            "absent": any(None in row for row in self.processing),
            "mean": self.aggregate == "mean",
            "threshold": self.threshold is not None,
        }
        return frozenset(feature for feature in FEATURES if used[feature])

    def parameters(self) -> dict[str, Any]:
        """Beside `n`, `q`, `p_max` and `K`: the `jobs` of positive length, the most of them on one day (`width`),
        the `pairs` that share a day, the `tick` of which every length is a multiple, and their sum in `ticks`."""
        days = [list(filter(None, row)) for row in self.processing]
        lengths = list(chain(*days))
        scale = common_denominator(lengths)
        common = math.gcd(*(lengths if scale == 1 else (int(length * scale) for length in lengths)))
        tick, thresholds = ratio(common or 1, scale), self.thresholds()
        return {
            "n": len(self.clients),
            "q": len(days),
            "p_max": max(lengths, default=0),
            "K": max(thresholds) if thresholds else self._value_of_alternating(),
            "jobs": len(lengths),
            "width": max(map(len, days)),
            "pairs": sum(math.comb(len(day), 2) for day in days),
            "tick": tick,
            "ticks": sum(lengths) // tick,
            "threshold_count": len(set(thresholds)),
        }

    def _value_of_alternating(self) -> Rational:
        """The largest cost when the clients go in listed order and in reverse by turns, empty jobs first."""
        totals = [-amount for amount in self.deductions()]
        for day, row in enumerate(self.processing):
            clock: Rational = 0
            for client in range(len(row))[:: -1 if day % 2 else 1]:
                if length := row[client]:
                    clock += length
                    totals[client] += clock
        if self.aggregate == "sum":
            return simplest(max(totals))
        worst = {divisor: total for total, divisor in sorted(zip(totals, self.divisors()))}
        return max(ratio(total, divisor) for divisor, total in worst.items())

    def thresholds(self) -> tuple[Rational, ...]:
        """One for each client, or none at all."""
        if isinstance(self.threshold, tuple):
            return self.threshold
        return () if self.threshold is None else (self.threshold,) * len(self.clients)

    def deductions(self) -> list[Rational]:
        """For each client, what its objective takes off the sum of its completion times."""
        if self.objective == "completion":
            return [0] * len(self.clients)
        if self.objective == "waiting":
            return [sum(filter(None, column)) for column in zip(*self.processing)]
        columns = zip(zip(*self.processing), zip(*self.due or ()))
        return [sum(date or 0 for length, date in zip(*column) if length is not None) for column in columns]

    def divisors(self) -> list[int]:
        """For each client, what its aggregate divides that by."""
        if self.aggregate == "sum":
            return [1] * len(self.clients)
        return [len(column) - column.count(None) for column in zip(*self.processing)]

    def to_dict(self) -> dict[str, Any]:
        keys = ("problem", "objective", "aggregate", "clients", "days", "processing", "due", "threshold")
        return {"format": FORMAT} | {key: to_json(getattr(self, key)) for key in keys if getattr(self, key) is not None}


def parse(raw: Mapping[str, Any]) -> RepetitiveInstance:
    data = fields.record(raw, (), ("clients", "processing"), ("objective", "due", "aggregate", "threshold", "days"))
    objective = fields.choice(data.get("objective", "completion"), ("objective",), OBJECTIVES)
    clients = fields.names(data["clients"], ("clients",))
    rows = fields.items(data["processing"], ("processing",))
    processing = tuple(_row(row, ("processing", day), len(clients), least=0) for day, row in enumerate(rows))
    if all(None in row for row in processing):
        for client, column in enumerate(zip(*processing)):
            if column.count(None) == len(column):
                raise InstanceError(f"{clients[client]!r} has no job on any day", ("clients", client))
    return RepetitiveInstance(
        objective=objective,
        clients=clients,
        processing=processing,
        due=_due_dates(data, objective, processing),
        aggregate=fields.choice(data.get("aggregate", "sum"), ("aggregate",), ("sum", "mean")),
        threshold=_threshold(data["threshold"], len(clients)) if "threshold" in data else None,
        days=fields.names(data["days"], ("days",), length=len(rows), each="day") if "days" in data else None,
    )


def _row(raw: object, place: Place, clients: int, least: int | None) -> Row:
    cells = fields.items(raw, place, length=clients, each="client")
    if fields.plain_integers(cells, least):
        return tuple(cells)
    return tuple(None if c is None else fields.rational(c, (*place, j), least=least) for j, c in enumerate(cells))


def _due_dates(data: Mapping[str, Any], objective: str, processing: tuple[Row, ...]) -> tuple[Row, ...] | None:
    if "due" not in data:
        if objective == "lateness":
            raise InstanceError("is missing: the lateness objective needs due dates", ("due",))
        return None
    rows = fields.items(data["due"], ("due",), length=len(processing), each="day")
    due = tuple(_row(row, ("due", day), len(processing[0]), least=None) for day, row in enumerate(rows))
    for day, (lengths, dates) in enumerate(zip(processing, due)):
        for client, (length, date) in enumerate(zip(lengths, dates)):
            if date is None and length is not None and objective == "lateness":
                raise InstanceError("is missing: every job needs a due date", ("due", day, client))
    return due


def _threshold(raw: object, clients: int) -> Rational | tuple[Rational, ...]:
    if isinstance(raw, list | tuple) or getattr(raw, "ndim", None):
        return fields.rationals(raw, ("threshold",), length=clients, each="client")
    return fields.rational(raw, ("threshold",))


def sample(draw: Draw) -> dict[str, Any]:
    rng, clients, days = draw.rng, min(draw.size, 5), draw.rng.randint(1, 3)
    absence = 0.3 if "absent" in draw.features else 0
    processing = [[None if rng.random() < absence else draw.number() for _ in range(clients)] for _ in range(days)]
    data: dict[str, Any] = {
        "problem": "repetitive",
        "objective": draw.objective,
        "clients": [f"c{j}" for j in range(clients)],
        "processing": processing,
    }
    if draw.objective == "lateness":
        data["due"] = [[None if p is None else 2 * draw.number() - draw.number() for p in row] for row in processing]
    if "mean" in draw.features:
        data["aggregate"] = "mean"
    if "threshold" in draw.features:
        limits = [sum(draw.number() for _ in range(rng.randint(1, clients * days))) for _ in range(clients)]
        data["threshold"] = limits if rng.random() < 0.5 else limits[0]
    return data


def summarize(instance: RepetitiveInstance, result: Result) -> Summary:
    measure = "lateness" if instance.objective == "lateness" else f"{instance.objective} time"
    outcome = f"{'mean' if instance.aggregate == 'mean' else 'total'} {measure}"
    worst = max(result.outcomes.values(), default=None)
    columns = {"threshold": dict(zip(instance.clients, instance.thresholds()))} if instance.sense == "decide" else {}
    return Summary(
        party="client",
        outcome=outcome,
        goal=f"largest {outcome}",
        machine="day",
        worst_off=tuple(client for client, cost in result.outcomes.items() if cost == worst),
        columns=columns,
        yardstick="threshold" if columns else "bound",
    )


PROBLEMS = (
    Problem(
        name="repetitive", parse=parse, objectives=OBJECTIVES, features=FEATURES, sample=sample, summarize=summarize
    ),
)
