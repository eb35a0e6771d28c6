"""A problem: how its instances are read, described and generated for tests."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from random import Random
from typing import TYPE_CHECKING, Any, Literal, Protocol

from attrs import field, frozen

from fairsched_registry._numbers import Number, Rational

if TYPE_CHECKING:
    from fairsched_registry._result import Result

Sense = Literal["min", "max", "decide", "shares"]
"""What is asked: the least or the greatest value, a yes or a no, or only the parties' shares."""


class Instance(Protocol):
    """An immutable, picklable instance. Its other attributes carry the JSON names."""

    @property
    def problem(self) -> str: ...

    @property
    def objective(self) -> str: ...

    @property
    def sense(self) -> Sense: ...

    def features(self) -> frozenset[str]:
        """The optional features in use. A solver gets the instance only if it declares them all."""

    def parameters(self) -> Mapping[str, Any]:
        """The numbers that solvers are routed by. Every solve calls this, so it must be cheap."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""


@frozen(kw_only=True)
class Draw:
    """A request for one small test instance."""

    rng: Random
    size: int
    """About how many jobs or parties, from 1."""
    objective: str
    features: frozenset[str]
    """Use these optional features, as far as they go together, and no other."""
    number: Callable[[], Rational]
    """A number of at least 0, in this instance's style: small, zero-heavy, all equal, fractional or huge."""


@frozen(kw_only=True)
class Summary:
    """A result in the problem's own words, for the terminal, the plot and the report."""

    party: str = "party"
    """Who has an outcome: "client"."""
    outcome: str = "outcome"
    """What an outcome is: "total waiting time"."""
    goal: str = "value"
    """What the value is: "largest client cost"."""
    machine: str = "machine"
    """What a row of the timeline is: "day"."""
    worst_off: tuple[str, ...] = ()
    columns: Mapping[str, Mapping[str, Number | str]] = field(factory=dict)
    """More to show for each party, by heading: its share, its ratio, its bundle."""
    yardstick: str | None = None
    """What to plot outcomes against: a heading of `columns`, "bound" for the result's bound, or nothing."""


@frozen(kw_only=True)
class Problem:
    name: str
    parse: Callable[[Mapping[str, Any]], Instance]
    """Validates the JSON form, less its `problem` and `format` keys. Raises InstanceError."""
    objectives: tuple[str, ...]
    features: tuple[str, ...] = ()
    sample: Callable[[Draw], dict[str, Any]] | None = None
    """Makes the JSON form of a test instance, for `check-solver`. Invalid ones are passed over."""
    summarize: Callable[[Any, Result], Summary] | None = None
