"""What a family may add beside its solvers: instance generators, and the price of fairness."""

from collections.abc import Callable
from typing import Any

from attrs import frozen

from fairsched_registry._numbers import Number, to_json


@frozen(kw_only=True)
class Generator:
    name: str
    make: Callable[..., dict[str, Any]]
    """`make(rng, *, n=10, ...)`: an instance's JSON form. Every setting has a default. Raises InstanceError."""


@frozen(kw_only=True)
class Price:
    """The best total of any schedule, and the best and worst totals among the fairest ones."""

    efficient: Number | None
    fair_best: Number | None
    fair_worst: Number | None
    exact: tuple[str, ...]
    """Which of the three are exact. The others are bounds."""
    total: str
    """What is totalled: "total completion time"."""
    notes: tuple[str, ...] = ()
    """Sentences that say which way each bound points."""

    def to_dict(self) -> dict[str, Any]:
        keys = ("efficient", "fair_best", "fair_worst", "exact", "total", "notes")
        return {key: to_json(getattr(self, key)) for key in keys}


@frozen(kw_only=True)
class Pricer:
    problem: str
    price: Callable[[Any, float, int], Price]
    """(instance, time limit, seed). It runs in the caller's process. Raises InstanceError where there is no price."""
