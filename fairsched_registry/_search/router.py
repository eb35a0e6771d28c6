"""The router: which solvers can run, in what order, and why."""

import math
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, lru_cache, partial

from attrs import evolve, field, frozen

from fairsched_registry import fields
from fairsched_registry._declare.reduction import Reduction
from fairsched_registry._declare.solver import STEPS_PER_SECOND, Kind, Role, Solver, When
from fairsched_registry._declare.types import Instance, JsonMapping, JsonObject, TieRule
from fairsched_registry._errors import located
from fairsched_registry._load import parse_instance
from fairsched_registry._registry import registry
from fairsched_registry._search.costs import Costs

CHEAP = 1e8
"""Steps up to which an exact solver runs first, with no heuristic before it."""
PROMISING = 1e11
"""Steps up to which a solver may well finish, so that earlier ones leave it a good part of the time."""
_UNDECLARED_COST = {"exact": 1e10, "approximation": 1e7, "heuristic": 1e7}
_STAGES: dict[When, str] = {
    "before-heuristics": "exact and cheap, so it needs no head start",
    "with-heuristics": "finds a solution or a bound to start from",
    "after-heuristics": "searches on from there, for the time that is left",
    "last": "for whatever time the others leave",
    "on-request": "runs only when it is asked for by name",
}
_INSTANT = 1e6
_MAX_COST = 1e300


@frozen(kw_only=True)
class Candidate:
    declared: Solver
    built_in: bool
    refusal: str | None = None
    cost: float = math.inf
    declared_cost: float = math.inf
    """The solver's own estimate, which alone is a limit on an inline run."""
    is_fitted: bool = False
    when: When = "on-request"
    inline: bool = False
    parameters: JsonMapping = field(factory=dict)
    reduction: Reduction | None = None
    reduced: Instance | None = None
    """What the solver is given, where it is reached through a reduction."""

    @property
    def solver(self) -> str:
        return self.declared.name

    @property
    def kind(self) -> Kind:
        return self.declared.kind

    @property
    def can_run(self) -> bool:
        return self.refusal is None

    @property
    def is_inline(self) -> bool:
        """Whether a short run may stay in the caller's process."""
        return self.inline and self.reduction is None

    @property
    def is_instant(self) -> bool:
        """Whether it is over so soon that even a timer would slow it."""
        return self.built_in and self.is_inline and self.declared_cost <= _INSTANT

    @property
    def is_routed(self) -> bool:
        return self.can_run and self.when != "on-request"

    @property
    def stage(self) -> int:
        return list(_STAGES).index(self.when) if self.can_run else len(_STAGES)

    @property
    def reason(self) -> str:
        if self.refusal is not None:
            return self.refusal
        if self.declared.alias_of:
            return f"another name for {self.declared.alias_of}"
        why = (
            "declared to run first"
            if self.declared.when and self.stage == 0 and self.cost > CHEAP
            else _STAGES[self.when]
        )
        estimate = (
            "no cost declared" if self.declared.cost is None else f"about {self.cost:.0e} steps, {_duration(self.cost)}"
        )
        if self.is_fitted:
            estimate = f"about {_duration(self.cost)}, by the calibrated costs"
        through = f", through the reduction {self.reduction.name}" if self.reduction else ""
        return f"{why}{through} ({estimate})"


def read_options(instance: Instance, options: JsonMapping | None) -> JsonObject:
    """Options that some solver of this problem declares, with their numbers made exact."""
    if not options:
        return {}
    solvers = [each for each in registry().all_solvers().values() if each.problem == instance.problem]
    defaults = {key: default for each in solvers for key, default in each.options.items()}
    fields.record(options, ("options",), (), defaults)
    numeric = {key for key in options if type(defaults[key]) in (int, float, Fraction)}
    return {key: fields.number(raw, ("options", key)) if key in numeric else raw for key, raw in options.items()}


class Router:
    """The order rests on declarations and names alone, never on the order in which plugins loaded."""

    def __init__(self, instance: Instance, options: JsonMapping, costs: Costs | None = None) -> None:
        self._costs = costs or {}
        self._instance, self._options, self._signature = instance, options, _signature(instance)

    def candidates(self) -> list[Candidate]:
        """Every solver of the problem, whether it can run or not, and the plugins that a reduction reaches."""
        return self._placed(list(registry().solvers.values()))

    def route(self) -> list[Candidate]:
        """Those that run unasked. Wording the others' refusals would take a good part of a small solve."""
        solvers, instance = tuple(registry().solvers.values()), self._instance
        suitable = _suitable(solvers, instance.problem, instance.objective, frozenset(self._signature["features"]))
        return [candidate for candidate in self._placed(suitable) if candidate.is_routed]

    def _placed(self, solvers: Iterable[Solver]) -> list[Candidate]:
        found = []
        for declared in solvers:
            is_direct = declared.problem == self._instance.problem
            candidate = _assess(declared, self._signature, self._options) if is_direct else None
            # The built-in solvers cover their problems directly, so only a plugin is worth a reduction's cost.
            if not (candidate and candidate.can_run) and not registry().is_built_in(declared):
                candidate = self._through_reduction(declared) or candidate
            if candidate:
                found.append(self._fitted(candidate))
        return sorted(found, key=_place)

    def _through_reduction(self, declared: Solver) -> Candidate | None:
        for reduction, target in self._reduced_forms:
            if declared.problem == target.problem and (routed := assess(declared, target, self._options)).can_run:
                return evolve(routed, reduction=reduction, reduced=target)
        return None

    @cached_property
    def _reduced_forms(self) -> list[tuple[Reduction, Instance]]:
        forms, instance, problem = [], self._instance, registry().problems[self._instance.problem]
        for _, reduction in sorted(registry().reductions.items()):
            if reduction.keeps_value and reduction.source == instance.problem:
                with suppress(Exception):  # a broken reduction is no route; check-reduction says what is wrong
                    if reduction.unhandled(problem, instance) is None and reduction.unmet(instance) is None:
                        forms.append((reduction, parse_instance(reduction.instance(instance))))
        return forms

    def _fitted(self, candidate: Candidate) -> Candidate:
        fit = self._costs.get(candidate.solver)
        if fit is None or not candidate.can_run or fit.problem not in ("", self._instance.problem):
            return candidate
        cost = min(_MAX_COST, fit.steps(self._signature, candidate.cost))
        return evolve(candidate, cost=cost, is_fitted=True, when=_when(candidate.declared, candidate.parameters, cost))

    def candidates_in(self, role: Role, given: Instance, rule: TieRule | None = None) -> list[Candidate]:
        """The provers, or a rule's tie-breakers. They are `given` the instance, or the same with its shares fixed."""
        signature = self._signature if given is self._instance else self._signature | {"features": given.features()}
        found = [
            _assess(declared, signature, self._options)
            for declared in list(registry().finishers.values())
            if (declared.problem, declared.role) == (given.problem, role) and (rule is None or rule in declared.rules)
        ]
        return sorted(found, key=_place)


def _place(candidate: Candidate) -> tuple[int, float, str]:
    return candidate.stage, candidate.cost, candidate.solver


def candidates(instance: Instance, options: JsonMapping, costs: Costs | None = None) -> list[Candidate]:
    return Router(instance, options, costs).candidates()


def assess(declared: Solver, instance: Instance, options: JsonMapping) -> Candidate:
    """Whether one solver can run on an instance of its own problem, and at what cost."""
    return _assess(declared, _signature(instance), options)


def _signature(instance: Instance) -> JsonObject:
    return {**instance.parameters(), "objective": instance.objective, "features": instance.features()}


def _assess(declared: Solver, signature: JsonMapping, options: JsonMapping) -> Candidate:
    built_in = registry().is_built_in(declared)
    parameters = dict(signature)
    for key, default in declared.options.items():
        parameters[key] = options.get(key, default)
    candidate = partial(Candidate, declared=declared, built_in=built_in, parameters=parameters)
    try:
        if refusal := _refusal(declared, parameters):
            return candidate(refusal=refusal)
        cost = _cost(declared, parameters)
        inline = declared.inline(parameters) if callable(declared.inline) else declared.inline
        return candidate(cost=cost, declared_cost=cost, when=_when(declared, parameters, cost), inline=bool(inline))
    except (Exception, SystemExit) as error:
        return candidate(refusal=f"its declaration failed: {located(error)}")


@lru_cache(64)
def _suitable(solvers: tuple[Solver, ...], problem: str, objective: str, features: frozenset[str]) -> list[Solver]:
    """Those that declare this signature, and every plugin, as a reduction may reach it."""

    def handles(declared: Solver) -> bool:
        return declared.problem == problem and features <= declared.features and objective in _objectives(declared)

    return [each for each in solvers if not each.alias_of and (handles(each) or not registry().is_built_in(each))]


def _objectives(declared: Solver) -> tuple[str, ...]:
    return registry().problems[declared.problem].objectives_of(declared.objectives)


def _refusal(declared: Solver, parameters: JsonMapping) -> str | None:
    if parameters["objective"] not in _objectives(declared):
        return f"it does not handle the objective {parameters['objective']}"
    if unhandled := parameters["features"] - declared.features:
        return f"it does not handle {', '.join(sorted(unhandled))}"
    reason = declared.requires(parameters) if declared.requires else None
    return str(reason) if reason else None


def _cost(declared: Solver, parameters: JsonMapping) -> float:
    if declared.cost is None:
        return _UNDECLARED_COST[declared.kind]
    try:
        cost = float(declared.cost(parameters) if callable(declared.cost) else declared.cost)
    except OverflowError:
        return _MAX_COST
    if not cost >= 0:
        raise ValueError(f"a cost of {cost}")
    return min(cost, _MAX_COST)


def _when(declared: Solver, parameters: JsonMapping, cost: float) -> When:
    when = declared.when(parameters) if callable(declared.when) else declared.when
    if when is None:
        return (
            "with-heuristics"
            if declared.kind != "exact"
            else "before-heuristics"
            if cost <= CHEAP
            else "after-heuristics"
        )
    if when not in _STAGES:
        raise ValueError(f"the unknown stage {when!r}")
    return when


def _duration(steps: float) -> str:
    seconds = steps / STEPS_PER_SECOND
    if seconds < 1:
        return f"{max(1, round(1000 * seconds))} ms"
    return f"{seconds:.0f} s" if seconds < 3600 else "over an hour"
