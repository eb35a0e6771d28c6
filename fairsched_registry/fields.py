"""Validating the fields of an instance.

Each function takes what the user gave, `raw`, and the `place` where it stands: the keys and list positions that lead
to it. It returns the field in its exact, immutable form, or raises an InstanceError that names the place.
"""

from collections.abc import Collection, Mapping, Sequence

from fairsched_registry._declare.types import JsonMapping, JsonValue
from fairsched_registry._errors import InstanceError, Place, brief, describe, suggestion
from fairsched_registry._numbers import INF, MAX_DIGITS, Number, Rational, readable, to_number

__all__ = [
    "Place",
    "brief",
    "choice",
    "count",
    "describe",
    "flag",
    "items",
    "name",
    "names",
    "number",
    "rational",
    "rationals",
    "record",
    "suggestion",
    "unique",
]

_TOO_LARGE = 10**MAX_DIGITS


def record(raw: object, place: Place, required: Collection[str], optional: Collection[str] = ()) -> JsonMapping:
    """`raw`, at `place`, as an object with all the `required` keys, no others but `optional` ones, and no null.

    A named tuple counts as an object of those fields that differ from their defaults.
    """
    if type(raw) is not dict and not isinstance(raw, Mapping):
        if not isinstance(raw, tuple) or not hasattr(raw, "_asdict") or not hasattr(raw, "_field_defaults"):
            raise InstanceError(f"expected an object, got {brief(raw)}", place)
        defaults = raw._field_defaults
        raw = {key: value for key, value in raw._asdict().items() if key not in defaults or value != defaults[key]}
    for key, value in raw.items():
        if key not in required and key not in optional:
            raise InstanceError(f"unknown key {brief(key)}; {suggestion(key, [*required, *optional])}", place)
        if value is None:
            raise InstanceError("is null; leave out a key that is not set", (*place, key))
    for key in required:
        if key not in raw:
            raise InstanceError("is missing", (*place, key))
    return raw


def items(
    raw: object, place: Place, *, length: int | None = None, each: str = "", empty: bool = False
) -> Sequence[JsonValue]:
    """`raw`, at `place`, as a list, which only with `empty` may be. It may be given as a tuple or a NumPy array.

    With `length`, it holds so many entries: one for `each` of something.
    """
    if not isinstance(raw, list | tuple | range):
        if not getattr(raw, "ndim", 0) or not hasattr(raw, "tolist"):
            raise InstanceError(f"expected a list, got {brief(raw)}", place)
        # tolist would widen a float32, and so change its shortest spelling.
        narrow = str(getattr(raw, "dtype", "")) in ("float16", "float32")
        raw = list(raw) if narrow else raw.tolist()  # type: ignore[call-overload]
    assert isinstance(raw, Sequence)
    if length is not None and len(raw) != length:
        raise InstanceError(f"has {len(raw)} entries, but needs {length}: one for each {each}", place)
    if not raw and not empty:
        raise InstanceError("is empty", place)
    return raw


def number(raw: object, place: Place, *, least: Rational | None = None) -> Number:
    """`raw`, at `place`, as a rational of at `least` so much, or as "inf"."""
    try:
        value = to_number(raw, MAX_DIGITS)
    except ValueError as error:
        raise InstanceError(str(error), place) from None
    if isinstance(value, float):
        if value != INF:
            raise InstanceError("may not be -inf", place)
    elif abs(value.numerator) > _TOO_LARGE or value.denominator > _TOO_LARGE:
        raise InstanceError(f"a number may have at most {MAX_DIGITS} digits", place)
    if least is not None and value < least:
        cause = "may not be negative" if least == 0 else f"must be at least {least}"
        raise InstanceError(f"{cause}, got {readable(value)}", place)
    return value


def rational(raw: object, place: Place, *, least: Rational | None = None, positive: bool = False) -> Rational:
    """`raw`, at `place`, as a finite number of at `least` so much, or a `positive` one."""
    if type(raw) is int and 0 < raw < _TOO_LARGE and not least:
        return raw
    value = number(raw, place, least=least)
    if isinstance(value, float):
        raise InstanceError("must be finite", place)
    if positive and value <= 0:
        raise InstanceError(f"must be greater than 0, got {readable(value)}", place)
    return value


def rationals(
    raw: object, place: Place, *, length: int | None = None, each: str = "", least: Rational | None = None
) -> tuple[Rational, ...]:
    """`raw`, at `place`, as `length` finite numbers of at `least` so much: one for `each` of something."""
    values = items(raw, place, length=length, each=each)
    if plain_integers(values, least):
        return tuple(values)
    return tuple(rational(value, (*place, index), least=least) for index, value in enumerate(values))


def plain_integers(values: Sequence[JsonValue], least: Rational | None) -> bool:
    """Whether all the `values` are valid integers of at `least` so much, and so can skip the far slower checks."""
    if set(map(type, values)) != {int}:
        return False
    return min(values) >= (-_TOO_LARGE if least is None else least) and max(values) <= _TOO_LARGE


def count(raw: object, place: Place, *, least: int = 0) -> int:
    """`raw`, at `place`, as a whole number of at `least` so much."""
    value = rational(raw, place, least=least)
    if not isinstance(value, int):
        raise InstanceError(f"must be a whole number, got {readable(value)}", place)
    return value


def flag(raw: object, place: Place) -> bool:
    """`raw`, at `place`, as true or false."""
    if not isinstance(raw, bool) and (getattr(raw, "dtype", None) != "bool" or getattr(raw, "ndim", 0)):
        raise InstanceError(f"expected true or false, got {brief(raw)}", place)
    return bool(raw)


def choice(raw: object, place: Place, choices: Collection[str]) -> str:
    """`raw`, at `place`, as one of the `choices`."""
    if not isinstance(raw, str) or raw not in choices:
        raise InstanceError(f"unknown value {brief(raw)}; {suggestion(raw, choices)}", place)
    return str(raw)


def name(raw: object, place: Place) -> str:
    """`raw`, at `place`, as non-empty text."""
    if not isinstance(raw, str) or not raw.strip():
        raise InstanceError(f"a name must be non-empty text, got {brief(raw)}", place)
    if not raw.isascii() and any("\ud800" <= letter <= "\udfff" for letter in raw):
        raise InstanceError(f"a name must be valid Unicode, got {brief(raw)}", place)
    return str(raw)


def _are_plain_names(values: Sequence[JsonValue]) -> bool:
    """Whether all the `values` are valid names in ASCII, and so can skip the far slower checks."""
    return set(map(type, values)) == {str} and "".join(values).isascii() and all(map(str.strip, values))


def unique(found: Sequence[str], place: Place, key: str | None = None) -> None:
    """Refuse a repeat among the names `found`. `key` is where each entry of the list at `place` keeps its name."""
    if len(set(found)) == len(found):
        return
    seen: set[str] = set()
    for index, entry in enumerate(found):
        if entry in seen:
            raise InstanceError(f"the name {brief(entry)} is repeated", (*place, index, *([key] if key else [])))
        seen.add(entry)


def names(
    raw: object, place: Place, *, length: int | None = None, each: str = "", empty: bool = False
) -> tuple[str, ...]:
    """`raw`, at `place`, as a list of distinct names. `length`, `each` and `empty` are as for `items`."""
    entries = items(raw, place, length=length, each=each, empty=empty)
    if _are_plain_names(entries):
        found = tuple(entries)
    else:
        found = tuple(name(entry, (*place, index)) for index, entry in enumerate(entries))
    unique(found, place)
    return found
