"""`load`: from a file or a dict to a validated instance."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fairsched_registry._declare.problem import Instance
from fairsched_registry._declare.reader import Source
from fairsched_registry._errors import InstanceError
from fairsched_registry._problems import fields
from fairsched_registry._registry import registry


def load(
    source: str | os.PathLike[str] | Mapping[str, Any],
    *,
    problem: str | None = None,
    objective: str | None = None,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    machines: int | Mapping[str, int] | None = None,
    first: int | None = None,
) -> Instance:
    """Read an instance from a path ("-" is standard input) or from its JSON form. Raises InstanceError."""
    if not isinstance(source, Mapping):
        source = registry().readers["json"].read(Source(name=str(source), data=Path(source).read_bytes()))
    return parse_instance({**source, **({"objective": objective} if objective else {}), **(settings or {})})


def parse_instance(data: Mapping[str, Any]) -> Instance:
    if "problem" not in data:
        raise InstanceError("is missing", ("problem",))
    problems = registry().problems
    problem = problems[fields.choice(data["problem"], ("problem",), problems)]
    return problem.parse({key: value for key, value in data.items() if key not in ("problem", "format")})


def as_instance(given: Any) -> Instance:
    """An instance as it is; a path or a dict, loaded."""
    return load(given) if isinstance(given, str | os.PathLike | Mapping) else given
