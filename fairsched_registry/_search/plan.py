"""`explain`: the route that a solve would take."""

from collections.abc import Mapping
from typing import Any

from attrs import asdict, frozen

from fairsched_registry._declare.solver import Kind
from fairsched_registry._load import as_instance
from fairsched_registry._numbers import to_json
from fairsched_registry._search.router import candidates, read_options


@frozen(kw_only=True)
class Choice:
    """One solver's place in a plan."""

    solver: str
    kind: Kind
    can_run: bool
    reason: str


@frozen(kw_only=True)
class Plan:
    """How an instance would be solved."""

    signature: Mapping[str, Any]
    parameters: Mapping[str, Any]
    candidates: tuple[Choice, ...]
    hardness: tuple[str, ...]
    """Why the instance's class is hard, by the reductions that show it."""

    def to_dict(self) -> dict[str, Any]:
        return to_json(asdict(self))


def explain(instance: Any, *, options: Mapping[str, Any] | None = None) -> Plan:
    """The solvers of an instance's problem, in the order in which they would be tried. Solves nothing."""
    from fairsched_registry._reducing import hardness

    instance = as_instance(instance)
    return Plan(
        signature={
            "problem": instance.problem,
            "objective": instance.objective,
            "features": sorted(instance.features()),
        },
        parameters=dict(instance.parameters()),
        candidates=tuple(
            Choice(solver=each.solver, kind=each.kind, can_run=each.can_run, reason=each.reason)
            for each in candidates(instance, read_options(instance, options))
        ),
        hardness=tuple(hardness(instance)),
    )
