"""A reduction: a map from one problem to another that keeps the answer."""

from collections.abc import Callable, Mapping
from typing import Any

from attrs import frozen


@frozen(kw_only=True)
class Reduction:
    name: str
    source: str
    target: str
    instance: Callable[[Any], Mapping[str, Any]]
    """The JSON form of the target, from the source."""
    backward: Callable[[Any, Any], Any]
    """(source, the target's solution): the source's solution."""
    precondition: Callable[[Any], Any] | None = None
    keeps_value: bool = False
    """Whether solutions correspond one to one with equal values, so that the target's solvers can serve the source."""
