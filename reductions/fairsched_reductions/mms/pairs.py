"""Instances with two agents who agree on every value, and the witness maps for one job for each item."""

from typing import Any

from fairsched_reductions.items import item_names, items_in, parts_among

AGENTS = ("x", "y")


def two_agents(jobs: list[dict[str, Any]], target: Any) -> dict[str, Any]:
    """Asks whether both agents can reach `target`, which is also whether their shares do."""
    return {"problem": "mms", "objective": "targets", "agents": list(AGENTS), "targets": [target] * 2, "jobs": jobs}


def job(name: str, value: Any, processing: Any, deadline: Any, **group: str) -> dict[str, Any]:
    return {"name": name, "values": [value] * 2, "processing": processing, "deadline": deadline, **group}


def forward(source: Any, solution: Any) -> dict[str, Any]:
    return {"bundles": {agent: items_in(source, solution, part) for part, agent in enumerate(AGENTS)}}


def backward(source: Any, solution: Any) -> dict[str, Any]:
    return parts_among(item_names(source), [solution["bundles"].get(agent, ()) for agent in AGENTS])
