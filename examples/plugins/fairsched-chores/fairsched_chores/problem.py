"""`chores`: share out chores so that the longest anyone works is least. `minutes[chore][person]` is a whole number."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from fairsched_registry import Draw, InstanceError, Problem


@dataclass(frozen=True)
class Chores:
    minutes: tuple[tuple[int, ...], ...]
    problem: str = "chores"
    objective: str = "longest"
    sense: Literal["min"] = "min"

    def features(self) -> frozenset[str]:
        return frozenset()

    def parameters(self) -> dict[str, int]:
        return {"n": len(self.minutes), "m": len(self.minutes[0])}

    def to_dict(self) -> dict[str, Any]:
        return {"problem": "chores", "minutes": [list(row) for row in self.minutes]}


def parse(data: Mapping[str, Any]) -> Chores:
    rows = data.get("minutes")
    if set(data) != {"minutes"} or not isinstance(rows, list) or not rows:
        raise InstanceError("the one key is minutes, with a row for each chore")
    for chore, row in enumerate(rows):
        if not isinstance(row, list) or not row or len(row) != len(rows[0]):
            raise InstanceError("needs one number for each person", ("minutes", chore))
        if any(type(minutes) is not int or minutes < 0 for minutes in row):
            raise InstanceError("minutes are whole numbers, at least 0", ("minutes", chore))
    return Chores(tuple(map(tuple, rows)))


def sample(draw: Draw) -> dict[str, Any]:
    people = draw.rng.randint(1, 3)
    return {"minutes": [[int(draw.number()) for _ in range(people)] for _ in range(draw.size)]}


CHORES = Problem(name="chores", parse=parse, objectives=("longest",), sample=sample)
