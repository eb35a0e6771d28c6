"""What `solve` and `verify` return, and their JSON forms."""

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, Literal

from attrs import asdict, field, frozen

from fairsched_registry._declare.solver import Status
from fairsched_registry._declare.verifier import Slot
from fairsched_registry._numbers import Number, to_json

FORMAT = 1


@frozen(kw_only=True)
class Verification:
    """What was established, and how."""

    solution: Literal["valid", "invalid", "absent"]
    claim: Literal["proved", "unproved", "refuted"]
    proved_bound: Number | None = None
    method: Literal["certificate", "z3"] | None = None
    reasons: tuple[str, ...] = ()
    counterexample: Any = None

    def to_dict(self) -> dict[str, Any]:
        return to_json(asdict(self, recurse=False))


@frozen(kw_only=True)
class Attempt:
    """One solver's turn."""

    solver: str
    seconds: float
    outcome: str
    """A status, "bound" (no more than that), "timeout", "interrupted", "error", "crashed", "invalid" or "refuted"."""
    detail: str = ""

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


@frozen(kw_only=True, slots=False)
class Result:
    """A verified answer. Its attributes carry the JSON names, and its numbers are exact."""

    status: Status
    value: Number | None
    bound: Number | None
    solution: Any = field(repr=False)
    outcomes: Mapping[str, Number] = field(repr=False)
    shares: Mapping[str, Number] | None = field(default=None, repr=False)
    share_bounds: Mapping[str, Number] | None = field(default=None, repr=False)
    solver: str | None
    route: tuple[Attempt, ...] = field(repr=False)
    certificate: Any = field(repr=False)
    verification: Verification
    seconds: float
    _lay_out: Callable[[], Iterable[Slot]] = field(default=tuple, repr=False, eq=False)

    @cached_property
    def timeline(self) -> tuple[Slot, ...]:
        """Each job that runs. Built on first use, as it takes longer than many a search."""
        return tuple(self._lay_out())

    def to_dict(self) -> dict[str, Any]:
        shares = {"shares": self.shares, "share_bounds": self.share_bounds}
        return {
            "format": FORMAT,
            "status": self.status,
            "value": to_json(self.value),
            "bound": to_json(self.bound),
            "solution": to_json(self.solution),
            "outcomes": to_json(self.outcomes),
            **{key: to_json(numbers) for key, numbers in shares.items() if numbers is not None},
            "timeline": [
                {"job": job, "owner": owner, "machine": machine, "start": to_json(start), "end": to_json(end)}
                for job, owner, machine, start, end in self.timeline
            ],
            "solver": self.solver,
            "route": [attempt.to_dict() for attempt in self.route],
            "certificate": to_json(self.certificate),
            "verification": self.verification.to_dict(),
            "seconds": self.seconds,
        }


@frozen(kw_only=True)
class Progress:
    """Where a running solve stands."""

    solver: str
    value: Number | None
    bound: Number | None
    time_left: float
