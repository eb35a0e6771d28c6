"""What the reductions to the utility problems share."""

from collections.abc import Callable, Mapping
from typing import Any


def job(name: str, processing: Any, intercept: Any = 0, slope: Any = 0, **times: Any) -> dict[str, Any]:
    return {"name": name, "processing": processing, "utility": {"intercept": intercept, "slope": slope}, **times}


def separator_names(source: Any) -> list[str]:
    return [f"separator {number}" for number in range(1, source.bins)]


def square_cost(source: Any) -> Any:
    """Twice the sum of size × completion time over items that run back to back, which is the same in any order."""
    return sum(size * size for size in source.sizes) + sum(source.sizes) ** 2


def with_releases(objectives: tuple[str, ...], releases: int) -> Callable[[Mapping[str, Any]], bool]:
    """Jobs of equal length are easier, whatever their release dates."""
    return lambda known: known["objective"] in objectives and known["releases"] >= releases and known["lengths"] > 1
