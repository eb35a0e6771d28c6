"""Reads anyone's result into the things that it asserts."""

from collections.abc import Mapping
from typing import Any

from attrs import frozen

from fairsched_registry._errors import InstanceError, brief
from fairsched_registry._numbers import Number, to_number
from fairsched_registry._problems import fields
from fairsched_registry._result import FORMAT, Result

_STATUSES = ("optimal", "feasible", "infeasible", "unknown")


@frozen
class Claims:
    status: str | None
    solution: Any
    value: Number | None
    bound: Number | None
    shares: dict[str, Number] | None
    share_bounds: dict[str, Number] | None
    certificate: Any
    outcomes: dict[str, Number] | None


def read_claims(result: Result | Mapping[str, Any]) -> Claims:
    """A missing key counts as null. Raises InstanceError where the result cannot be read at all."""
    if not isinstance(result, Result | Mapping):
        raise InstanceError(f"expected an object, got {brief(result)}", ("result",))

    def get(key: str) -> Any:
        return result.get(key) if isinstance(result, Mapping) else getattr(result, key, None)

    if get("format") not in (None, FORMAT):
        raise InstanceError(f"this version reads format {FORMAT}, not {brief(get('format'))}", ("result", "format"))
    status = get("status")
    return Claims(
        status=None if status is None else fields.choice(status, ("result", "status"), _STATUSES),
        solution=get("solution"),
        value=None if get("value") is None else _number(get("value"), "value"),
        bound=None if get("bound") is None else _number(get("bound"), "bound"),
        shares=_numbers(get("shares"), "shares"),
        share_bounds=_numbers(get("share_bounds"), "share_bounds"),
        certificate=get("certificate"),
        outcomes=_numbers(get("outcomes"), "outcomes"),
    )


def _number(raw: object, *place: str) -> Number:
    try:
        return to_number(raw)
    except ValueError as error:
        raise InstanceError(str(error), ("result", *place)) from None


def _numbers(raw: object, key: str) -> dict[str, Number] | None:
    if raw is None:
        return None
    if not isinstance(raw, Mapping):
        raise InstanceError(f"expected an object, got {brief(raw)}", ("result", key))
    return {name: _number(value, key, name) for name, value in raw.items()} or None
