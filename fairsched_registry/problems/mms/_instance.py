"""A `mms` instance: its data, validation, features and parameters."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from itertools import chain, repeat
from typing import ClassVar, TypedDict

from attrs import frozen

from fairsched_registry import (
    FORMAT,
    InstanceError,
    JsonMapping,
    JsonObject,
    Sense,
    fields,
)
from fairsched_registry.numbers import (
    INF,
    Number,
    Rational,
    Spelling,
    common_divisor,
    ratio,
    to_json,
)
from fairsched_registry.problems._clock import Clocked
from fairsched_registry.problems.mms._job import Job, parse_job
from fairsched_registry.problems.mms._parameters import Sizes, largest_scaled, load_range, timed_unlike

_RELAXATIONS = ("min_ratio", "max_shortfall")
OBJECTIVES = ("multiplicative", "additive", "welfare", "targets", "penalty", "shares")
FEATURES = ("deadline", "group", "rejection_budget", "targets", "not_for", "capacity", "weights", *_RELAXATIONS)

_OPTIONAL_KEYS = ("rejection_budget", "targets", "capacity", "weights", *_RELAXATIONS)
_SENSES: dict[str, Sense] = {"multiplicative": "max", "targets": "decide", "shares": "shares"}


class Solution(TypedDict):
    """Each agent's jobs. A job in no bundle is left out."""

    bundles: dict[str, list[str]]


@frozen(kw_only=True, init=False)
class MmsInstance(Clocked):
    """Jobs with deadlines, to be shared out. Bad arguments raise InstanceError.

    Args:
        agents: Their names.
        jobs: Each a `Job`, or its JSON form.
        objective: "multiplicative", "additive", "welfare", "targets", "penalty" or "shares".
        rejection_budget: The most that the penalties of the jobs left out may sum to.
        targets: One number for each agent, in place of its maximin share.
        capacity: The most jobs that an agent may take: one number for all, or one for each. It is kept as one for each.
        weights: Each agent's entitlement, above 0.
        min_ratio: For "targets" and "penalty": the ratio to its share that every agent must have, in place of 1.
        max_shortfall: For the same: by how much each agent may miss its share, in place of 0.
    """

    problem: ClassVar[str] = "mms"

    objective: str
    agents: tuple[str, ...]
    jobs: tuple[Job, ...]
    rejection_budget: Number | None
    targets: tuple[Rational, ...] | None
    capacity: tuple[int, ...] | None
    weights: tuple[Rational, ...] | None
    min_ratio: Rational | None
    max_shortfall: Rational | None

    def __init__(
        self,
        *,
        agents: Sequence[str],
        jobs: Sequence[Job | JsonMapping],
        objective: str = "multiplicative",
        rejection_budget: Spelling | None = None,
        targets: Sequence[Spelling] | None = None,
        capacity: Spelling | Sequence[Spelling] | None = None,
        weights: Sequence[Spelling] | None = None,
        min_ratio: Spelling | None = None,
        max_shortfall: Spelling | None = None,
    ) -> None:
        objective = fields.choice(objective, ("objective",), OBJECTIVES)
        agents = fields.names(agents, ("agents",))
        listed = fields.items(jobs, ("jobs",))
        known = dict.fromkeys(agents)
        valid_jobs = tuple(parse_job(job, ("jobs", position), known) for position, job in enumerate(listed))
        fields.unique([job.name for job in valid_jobs], ("jobs",), "name")
        budget: Number | None = INF if objective == "penalty" else None
        if rejection_budget is not None:
            budget = fields.number(rejection_budget, ("rejection_budget",), least=0)
        if targets is not None and objective == "shares":
            raise InstanceError("replaces the shares, so the shares objective cannot take it", ("targets",))
        for key, given in zip(_RELAXATIONS, (min_ratio, max_shortfall)):
            if given is not None and objective not in ("targets", "penalty"):
                raise InstanceError(f"is for the objectives targets and penalty, not {objective}", (key,))
        owed = None if targets is None else fields.rationals(targets, ("targets",), length=len(agents), each="agent")
        self.__attrs_init__(
            objective=objective,
            agents=agents,
            jobs=valid_jobs,
            rejection_budget=budget,
            targets=owed,
            capacity=None if capacity is None else _capacity(capacity, len(agents)),
            weights=None if weights is None else _weights(weights, len(agents)),
            min_ratio=None if min_ratio is None else fields.rational(min_ratio, ("min_ratio",), positive=True),
            max_shortfall=None
            if max_shortfall is None
            else fields.rational(max_shortfall, ("max_shortfall",), least=0),
        )

    def with_targets(self, targets: Sequence[Rational]) -> MmsInstance:
        """The same instance, measured against these `targets`, one for each agent. Nothing is validated again."""
        measured = copy(self)
        object.__setattr__(measured, "targets", tuple(targets))
        object.__setattr__(measured, "valuations", self.valuations)  # a copy leaves out what is cached
        return measured

    def owed(self, share: Rational) -> Rational:
        """The least value that "targets" and "penalty" accept for an agent with this `share`."""
        limits = [] if self.max_shortfall is None else [share - self.max_shortfall]
        if self.min_ratio is not None:
            limits.append(share * self.min_ratio if share > 0 else ratio(share, self.min_ratio))
        return max(limits, default=share)

    @property
    def sense(self) -> Sense:
        """What is asked."""
        return _SENSES.get(self.objective, "min")

    @cached_property
    def valuations(self) -> tuple[tuple[Rational, ...], ...]:
        """For each agent, its value of each job."""
        return tuple(zip(*(job.values for job in self.jobs)))

    @cached_property
    def position_of(self) -> dict[str, int]:
        """Each job's position in `jobs`, by its name."""
        return {job.name: position for position, job in enumerate(self.jobs)}

    def unplaceable_jobs(self) -> list[Job]:
        """The jobs that no agent can take, even alone, and that may not be left out. Any one makes it infeasible."""
        budget = self.rejection_budget
        available = {agent for agent, most in zip(self.agents, self.capacity or repeat(1)) if most}
        return [
            job
            for job in self.jobs
            if job.processing > job.deadline or (len(job.not_for) >= len(available) and available <= set(job.not_for))
            if budget is None or job.penalty is None or job.penalty > budget
        ]

    def features(self) -> frozenset[str]:
        """The optional features in use."""
        used = {
            "deadline": any(job.deadline != INF for job in self.jobs),
            "group": any(job.group is not None for job in self.jobs),
            "rejection_budget": self.rejection_budget is not None and any(job.penalty is not None for job in self.jobs),
            "targets": self.targets is not None,
            "not_for": any(job.not_for for job in self.jobs),
            "capacity": self.capacity is not None,
            "weights": self.weights is not None,
            "min_ratio": self.min_ratio is not None,
            "max_shortfall": self.max_shortfall is not None,
        }
        return frozenset(feature for feature in FEATURES if used[feature])

    def parameters(self) -> Sizes:
        """The numbers that solvers are routed by."""
        _, _, lengths, deadlines, groups, penalties, *_ = zip(*self.jobs)
        values = set(chain.from_iterable(self.valuations))
        charges = [] if self.rejection_budget is None else [charge for charge in penalties if charge is not None]
        timed = Counter(group for group, deadline in zip(groups, deadlines) if deadline != INF)
        scaled = [largest_scaled(numbers) for numbers in ({*values, *(self.targets or ())}, {*lengths}, {*charges})]
        if self.weights and self.targets is None and self.objective in ("additive", "welfare"):
            # A shortfall is counted in the fractions of a value that weighted shares can have.
            tick = common_divisor(self.weights)
            scaled[0] *= math.lcm(*(weight // tick for weight in self.weights))
        return {
            "n": len(self.jobs),
            "m": len(self.agents),
            "p_max": max(lengths),
            "v_max": max(max(values), -min(values)),
            "v_min": min(values),
            "d_count": len(set(deadlines)),
            "g_max": max(Counter(groups).values()),
            "w_max": max(charges, default=0),
            "job_kinds": len({job[1:] for job in self.jobs}),
            "valuations": len(set(self.valuations)),
            "rejectable": len(charges),
            "bundle_max": min(len(self.jobs), max(self.capacity or [len(self.jobs)])),
            "unplaceable": len(self.unplaceable_jobs()),
            "timed": timed.total(),
            "timed_max": max(timed.values(), default=0),
            "timed_unlike": timed_unlike(self.jobs) if len(timed) > 1 else timed.total(),
            "load_range": load_range(self.jobs, len(self.agents), bool(charges)) // common_divisor({*lengths}),
            "v_ticks": largest_scaled(values),
            "v_scaled": scaled[0],
            "scaled_max": max(scaled),
        }

    def to_dict(self) -> JsonObject:
        """The JSON form."""
        keys = ("problem", "objective", "agents", *_OPTIONAL_KEYS)
        settings = {key: to_json(getattr(self, key)) for key in keys if getattr(self, key) is not None}
        if self.capacity and len(set(self.capacity)) == 1:
            settings["capacity"] = self.capacity[0]
        return {"format": FORMAT, **settings, **self._clock_keys(), "jobs": [job.to_dict() for job in self.jobs]}


def parse(raw: JsonMapping) -> MmsInstance:
    return MmsInstance(**fields.record(raw, (), ("agents", "jobs"), ("objective", *_OPTIONAL_KEYS)))


def _capacity(raw: object, agents: int) -> tuple[int, ...]:
    if not isinstance(raw, list | tuple | range) and not getattr(raw, "ndim", 0):
        return (fields.count(raw, ("capacity",)),) * agents
    listed = fields.items(raw, ("capacity",), length=agents, each="agent")
    return tuple(fields.count(most, ("capacity", agent)) for agent, most in enumerate(listed))


def _weights(raw: object, agents: int) -> tuple[Rational, ...]:
    listed = fields.items(raw, ("weights",), length=agents, each="agent")
    return tuple(fields.rational(weight, ("weights", agent), positive=True) for agent, weight in enumerate(listed))


def share_ratio(value: Rational, share: Rational) -> Number:
    """How much of its `share` an agent has with this `value`: the definition behind the multiplicative objective."""
    if share > 0:
        return ratio(value, share)
    if value >= 0:
        return INF
    return ratio(share, value) if share < 0 else -INF
