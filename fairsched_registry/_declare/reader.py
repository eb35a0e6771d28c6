"""A reader: turns one kind of file into the JSON form of an instance."""

from collections.abc import Callable, Mapping
from typing import Any

from attrs import field, frozen


@frozen(kw_only=True)
class Source:
    """A file's content, and what the user said about it: the arguments of `load`."""

    name: str
    data: bytes = field(repr=False)
    """Already unpacked, if the file was gzipped."""
    problem: str | None = None
    settings: Mapping[str, Any] = field(factory=dict)
    """Top-level keys, the objective among them, that `load` will set in what the reader returns."""
    columns: Mapping[str, str] = field(factory=dict)
    machines: int | Mapping[str, int] | None = None
    first: int | None = None
    ignore: tuple[str, ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None


@frozen(kw_only=True)
class Reader:
    name: str
    suffixes: tuple[str, ...]
    read: Callable[[Source], Mapping[str, Any]]
    """Raises InstanceError. `load` adds the file's name to the message."""
    recognizes: Callable[[Source], bool] | None = None
    """Whether content is in this format. Asked only of standard input, and of files whose suffix no reader has."""
