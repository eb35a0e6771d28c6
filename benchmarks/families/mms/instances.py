"""Instances beyond those of `fairsched generate mms`."""

from random import Random
from typing import Any


def _instance(m: int, jobs: list[dict[str, Any]], objective: str = "multiplicative") -> dict[str, Any]:
    named = [{"name": f"job{position}", **job} for position, job in enumerate(jobs)]
    return {"problem": "mms", "objective": objective, "agents": [f"agent{i}" for i in range(m)], "jobs": named}


def goods(rng: Random, n: int, m: int, objective: str = "multiplicative", v_max: int = 1000) -> dict[str, Any]:
    """No deadlines, and agents that do not agree."""
    return _instance(m, [{"values": [rng.randint(1, v_max) for _ in range(m)]} for _ in range(n)], objective)


def few_kinds(rng: Random, n: int) -> dict[str, Any]:
    """Three agents, and two deadlines that leave them about 4% of slack."""
    deadlines = (35 * n // 100, 69 * n // 100)
    jobs = [
        {"values": rng.choices(range(-1, 3), k=3), "processing": rng.randint(1, 3), "deadline": rng.choice(deadlines)}
        for _ in range(n)
    ]
    return _instance(3, jobs)


def small_groups(rng: Random, groups: int, size: int = 4, m: int = 2, deadline: int = 4) -> dict[str, Any]:
    jobs = [
        {
            "values": rng.choices(range(4), k=m),
            "processing": rng.randint(1, 2),
            "deadline": deadline,
            "group": f"g{day}",
        }
        for day in range(groups)
        for _ in range(size)
    ]
    return _instance(m, jobs)
