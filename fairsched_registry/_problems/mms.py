"""`mms`: maximin shares of jobs with deadlines."""

import math
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from itertools import chain
from typing import Any, ClassVar, NamedTuple

from attrs import frozen

from fairsched_registry._declare.problem import Draw, Problem, Sense, Summary
from fairsched_registry._errors import InstanceError, Place
from fairsched_registry._numbers import INF, Number, Rational, common_denominator, ratio, to_json
from fairsched_registry._problems import fields
from fairsched_registry._result import FORMAT, Result

OBJECTIVES = ("multiplicative", "additive", "welfare", "targets", "penalty", "shares")
FEATURES = ("deadline", "group", "rejection_budget", "targets")

_SENSES: dict[str, Sense] = {"multiplicative": "max", "targets": "decide", "shares": "shares"}
_GOALS = {
    "multiplicative": "least ratio of value to {}",
    "additive": "largest shortfall from a {}",
    "welfare": "total shortfall from the {}s",
    "targets": "every agent has its {}",
    "penalty": "penalties paid so that every agent has its {}",
    "shares": "maximin {}s",
}


class Job(NamedTuple):
    name: str
    values: tuple[Rational, ...]
    processing: Rational = 0
    deadline: Number = INF
    group: str | None = None
    penalty: Rational | None = None

    def to_dict(self) -> dict[str, Any]:
        defaults = self._field_defaults
        return {key: to_json(item) for key, item in zip(self._fields, self) if item != defaults.get(key)}


@frozen(kw_only=True)
class MmsInstance:
    problem: ClassVar[str] = "mms"

    objective: str
    agents: tuple[str, ...]
    jobs: tuple[Job, ...]
    rejection_budget: Number | None = None
    targets: tuple[Rational, ...] | None = None

    @property
    def sense(self) -> Sense:
        return _SENSES.get(self.objective, "min")

    @cached_property
    def _valuations(self) -> tuple[tuple[Rational, ...], ...]:
        """For each agent, its value of each job."""
        return tuple(zip(*(job.values for job in self.jobs)))

    @cached_property
    def _job_positions(self) -> dict[str, int]:
        return {job.name: position for position, job in enumerate(self.jobs)}

    def features(self) -> frozenset[str]:
        used = {
            "deadline": any(job.deadline != INF for job in self.jobs),
            "group": any(job.group is not None for job in self.jobs),
            "rejection_budget": self.rejection_budget is not None and any(job.penalty is not None for job in self.jobs),
            "targets": self.targets is not None,
        }
        return frozenset(feature for feature in FEATURES if used[feature])

    def parameters(self) -> dict[str, Any]:
        _, _, lengths, deadlines, groups, penalties = zip(*self.jobs)
        values: set[Any] = set(chain.from_iterable(self._valuations))
        charges = [] if self.rejection_budget is None else [charge for charge in penalties if charge is not None]
        timed = Counter(group for group, deadline in zip(groups, deadlines) if deadline != INF)
        whole = [_largest_whole(numbers) for numbers in ({*values, *(self.targets or ())}, {*lengths}, {*charges})]
        return {
            "n": len(self.jobs),
            "m": len(self.agents),
            "p_max": max(lengths),
            "v_max": max(map(abs, values)),
            "d_count": len(set(deadlines)),
            "g_max": max(Counter(groups).values()),
            "w_max": max(charges, default=0),
            "job_kinds": len({job[1:] for job in self.jobs}),
            "rejectable": len(charges),
            "timed": timed.total(),
            "timed_max": max(timed.values(), default=0),
            "v_scaled": whole[0],
            "scaled_max": max(whole),
        }

    def to_dict(self) -> dict[str, Any]:
        keys = ("problem", "objective", "agents", "rejection_budget", "targets")
        settings = {key: to_json(getattr(self, key)) for key in keys if getattr(self, key) is not None}
        return {"format": FORMAT, **settings, "jobs": [job.to_dict() for job in self.jobs]}


def _largest_whole(numbers: set[Any]) -> int:
    """The largest size among these numbers, counted in the coarsest unit that makes them all whole."""
    scale = common_denominator(numbers)
    whole = numbers if scale == 1 else {number * scale for number in numbers}
    return int(max(map(abs, whole), default=0)) // (math.gcd(*map(int, whole)) or 1)


def parse(raw: Mapping[str, Any]) -> MmsInstance:
    data = fields.record(raw, (), ("agents", "jobs"), ("objective", "rejection_budget", "targets"))
    objective = fields.choice(data.get("objective", "multiplicative"), ("objective",), OBJECTIVES)
    agents = fields.names(data["agents"], ("agents",))
    listed = fields.items(data["jobs"], ("jobs",))
    jobs = tuple(_job(job, ("jobs", position), len(agents)) for position, job in enumerate(listed))
    fields.unique([job.name for job in jobs], ("jobs",), "name")
    budget: Number | None = INF if objective == "penalty" else None
    if "rejection_budget" in data:
        budget = fields.number(data["rejection_budget"], ("rejection_budget",), least=0)
    targets = None
    if "targets" in data:
        if objective == "shares":
            raise InstanceError("replaces the shares, so the shares objective cannot take it", ("targets",))
        targets = fields.rationals(data["targets"], ("targets",), length=len(agents), each="agent")
    return MmsInstance(objective=objective, agents=agents, jobs=jobs, rejection_budget=budget, targets=targets)


def _job(raw: object, place: Place, agents: int) -> Job:
    job = fields.record(raw, place, ("name", "values"), ("processing", "deadline", "group", "penalty"))
    return Job(
        fields.name(job["name"], (*place, "name")),
        fields.rationals(job["values"], (*place, "values"), length=agents, each="agent"),
        fields.rational(job["processing"], (*place, "processing"), least=0) if "processing" in job else 0,
        fields.number(job["deadline"], (*place, "deadline"), least=0) if "deadline" in job else INF,
        fields.name(job["group"], (*place, "group")) if "group" in job else None,
        fields.rational(job["penalty"], (*place, "penalty"), least=0) if "penalty" in job else None,
    )


def share_ratio(value: Rational, share: Rational) -> Number:
    """How much of its share an agent has: the definition behind the multiplicative objective."""
    if share > 0:
        return ratio(value, share)
    if value >= 0:
        return INF
    return ratio(share, value) if share < 0 else -INF


def sample(draw: Draw) -> dict[str, Any]:
    rng, agents = draw.rng, draw.rng.randint(1, 3)
    signs = rng.choice([(1,), (1,), (-1,), (1, -1)])
    jobs = []
    for position in range(min(draw.size, 7)):
        job: dict[str, Any] = {
            "name": f"j{position}",
            "values": [rng.choice(signs) * draw.number() for _ in range(agents)],
        }
        if "deadline" in draw.features and rng.random() < 0.85:
            job["processing"] = draw.number()
            job["deadline"] = job["processing"] * (rng.random() < 0.95) + draw.number() + draw.number()
        if "group" in draw.features and rng.random() < 0.85:
            job["group"] = rng.choice(["mon", "tue"])
        if "rejection_budget" in draw.features and rng.random() < 0.7:
            job["penalty"] = draw.number()
        jobs.append(job)
    names = [f"a{agent}" for agent in range(agents)]
    data: dict[str, Any] = {"problem": "mms", "objective": draw.objective, "agents": names, "jobs": jobs}
    if "rejection_budget" in draw.features:
        data["rejection_budget"] = "inf" if rng.random() < 0.2 else draw.number() + draw.number()
    if "targets" in draw.features and draw.objective != "shares":
        data["targets"] = [rng.choice(signs) * (draw.number() + draw.number() * rng.randint(0, 1)) for _ in names]
    return data


def summarize(instance: MmsInstance, result: Result) -> Summary:
    owed = "share" if instance.targets is None else "target"
    shares: Mapping[str, Any] = (
        dict(zip(instance.agents, instance.targets)) if instance.targets else result.shares or {}
    )
    values: Mapping[str, Any] = result.outcomes
    columns: dict[str, Mapping[str, Any]] = {owed: shares} if shares else {}
    if result.share_bounds and result.share_bounds != shares:
        columns["share at most"] = result.share_bounds
    standing: Mapping[str, Number] = {}
    if shares and values:
        columns["ratio"] = standing = {agent: share_ratio(values[agent], shares[agent]) for agent in instance.agents}
        if instance.objective in ("additive", "welfare"):
            columns["shortfall"] = {agent: max(shares[agent] - values[agent], 0) for agent in instance.agents}
            standing = {agent: -short for agent, short in columns["shortfall"].items() if short}
    if result.solution:
        bundles = result.solution["bundles"]
        columns["bundle"] = {agent: ", ".join(bundles.get(agent, ())) for agent in instance.agents}
    worst = min(standing.values(), default=None)
    return Summary(
        party="agent",
        outcome="value of its bundle",
        goal=_GOALS[instance.objective].format(owed),
        machine="agent",
        worst_off=tuple(agent for agent, level in standing.items() if level == worst),
        columns=columns,
        yardstick=owed if shares else None,
    )


PROBLEMS = (
    Problem(name="mms", parse=parse, objectives=OBJECTIVES, features=FEATURES, sample=sample, summarize=summarize),
)
