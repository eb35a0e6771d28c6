"""A reader: turns one kind of file into the JSON form of an instance."""

from collections.abc import Callable, Mapping
from typing import Any

from attrs import field, frozen


@frozen(kw_only=True)
class Source:
    """A file's content, and what the user said about it."""

    name: str
    data: bytes
    """Already unpacked, if the file was gzipped."""
    problem: str | None = None
    columns: Mapping[str, str] = field(factory=dict)
    machines: int | Mapping[str, int] | None = None
    first: int | None = None


@frozen(kw_only=True)
class Reader:
    name: str
    suffixes: tuple[str, ...]
    read: Callable[[Source], Mapping[str, Any]]
    """Raises InstanceError."""
