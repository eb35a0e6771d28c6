"""`--set KEY=VALUE`: an instance's top-level keys, or a generator's settings, typed on a command line."""

from collections.abc import Iterable
from typing import Any

from fairsched_registry._errors import InstanceError, brief
from fairsched_registry._files.json_reader import parse_json
from fairsched_registry._files.spellings import read_clock
from fairsched_registry._numbers import MAX_DIGITS, to_number

# A job may be named 7, and a list may have one entry, so the text alone does not tell these keys' types.
_NAMES = ("agent",)
_NAME_LISTS = ("agents", "baseline", "clients", "days", "order", "priority", "target")
_NUMBER_LISTS = ("targets",)
_WORDS = {"true": True, "false": False, "null": None}


def parse_settings(assignments: Iterable[str], *, of_instance: bool = False) -> dict[str, Any]:
    """A value is JSON, a list with commas, a number, h:mm:ss or a word. The keys `of_instance` have known types."""
    settings: dict[str, Any] = {}
    for assignment in assignments:
        key, equals, text = (part.strip() for part in assignment.partition("="))
        if not key or not equals:
            raise InstanceError(f"--set takes KEY=VALUE, got {brief(assignment)}")
        if key in settings:
            raise InstanceError(f"--set gives the key {brief(key)} twice")
        try:
            settings[key] = _value(text, key if of_instance else None)
        except InstanceError as error:
            raise InstanceError(f"--set {key}: {error}") from None
    return settings


def _value(text: str, key: str | None) -> Any:
    if text.startswith(("[", "{", '"')) or text == "null":
        return parse_json(text)
    if key in _NAMES:
        return text
    parts = [part.strip() for part in text.split(",")] if text else []
    if key in _NAME_LISTS:
        return parts
    return [_scalar(part) for part in parts] if len(parts) > 1 or key in _NUMBER_LISTS else _scalar(text)


def _scalar(text: str) -> Any:
    if (seconds := read_clock(text)) is not None:
        return seconds
    try:
        return to_number(text, MAX_DIGITS)
    except ValueError:
        return _WORDS.get(text.lower(), text)
