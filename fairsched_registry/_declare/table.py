"""How one problem is laid out in a table."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from attrs import frozen

if TYPE_CHECKING:
    from fairsched_registry._files.tables.table import Table


@frozen
class Column:
    field: str
    kind: Literal["text", "number", "time"]
    required: bool = False
    """The column must be there, and none of its cells may be empty."""


@frozen(kw_only=True)
class Form:
    """One way to lay a problem out."""

    columns: tuple[Column, ...]
    others: Column | None = None
    """What every other column stands for, such as an agent. Without it they are ignored, with a note."""
    build: Callable[[Table], Mapping[str, Any]]
    """Makes the JSON form, less its `problem` key."""


@frozen(kw_only=True)
class TableLayout:
    problem: str
    forms: tuple[Form, ...]
    """The one that fits the header best is used."""
    options: tuple[str, ...] = ()
    """Fields of a `Source` that its forms read, beyond those for every table."""
