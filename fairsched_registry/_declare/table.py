"""How one problem is laid out in a table."""

from collections.abc import Callable
from typing import Any

from attrs import frozen


@frozen(kw_only=True)
class TableLayout:
    problem: str
    build: Callable[..., Any]
