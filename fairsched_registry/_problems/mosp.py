"""`mosp`: organizations pool their machines."""

import heapq
import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import repeat
from operator import itemgetter
from typing import Any, ClassVar, NamedTuple

from attrs import frozen

from fairsched_registry._declare.problem import Draw, Problem, Sense, Summary
from fairsched_registry._errors import InstanceError, Place, brief, suggestion
from fairsched_registry._numbers import INF, Number, Rational, common_denominator, ratio, simplest, to_json
from fairsched_registry._problems import fields
from fairsched_registry._result import FORMAT, Result

OBJECTIVES = ("makespan", "gain", "additive-gain")
FEATURES = ("alpha", "local_makespan")


class Organization(NamedTuple):
    name: str
    machines: int
    local_makespan: Rational | None = None


class Job(NamedTuple):
    name: str
    organization: str
    processing: Rational


@frozen(kw_only=True, slots=False)
class MospInstance:
    problem: ClassVar[str] = "mosp"

    objective: str
    organizations: tuple[Organization, ...]
    jobs: tuple[Job, ...]
    alpha: Number = 0

    @property
    def sense(self) -> Sense:
        return "min" if self.objective == "makespan" else "max"

    @cached_property
    def _lengths(self) -> dict[str, list[Rational]]:
        """Each organization's processing times, in the order of `jobs`."""
        lengths: dict[str, list[Rational]] = {organization.name: [] for organization in self.organizations}
        for _, organization, processing in self.jobs:
            lengths[organization].append(processing)
        return lengths

    @cached_property
    def _local_makespans(self) -> dict[str, Rational]:
        """Of the organizations that have a say: those with both machines and jobs."""
        return {
            name: _longest_first(self._lengths[name], machines) if given is None else given
            for name, machines, given in self.organizations
            if machines and self._lengths[name]
        }

    def features(self) -> frozenset[str]:
        used = {
            "alpha": self.alpha != 0 and self.objective == "makespan",
            "local_makespan": any(owner.local_makespan is not None for owner in self.organizations),
        }
        return frozenset(feature for feature in FEATURES if used[feature])

    def parameters(self) -> dict[str, Any]:
        distinct = [set(lengths) for lengths in self._lengths.values()]
        lengths = set().union(*distinct)
        scale = common_denominator(lengths)
        given = [
            ratio(local, _longest_first(self._lengths[name], machines))
            for name, machines, local in self.organizations
            if local is not None and machines and self._lengths[name]
        ]
        return {
            "n": len(self.jobs),
            "m": sum(owner.machines for owner in self.organizations),
            "N": len(self.organizations),
            "p_min": min(lengths),
            "p_max": max(lengths),
            "p_count": len(lengths),
            "P": simplest(sum(map(sum, self._lengths.values()))),
            "unit": ratio(math.gcd(*(int(length * scale) for length in lengths)), scale),
            "job_kinds": sum(map(len, distinct)),
            "alpha": self.alpha,
            # Below 1, some given local makespan is less than what longest job first reaches.
            "local_reach": min([1, *given]),
        }

    def to_dict(self) -> dict[str, Any]:
        owners = [{key: x for key, x in owner._asdict().items() if x is not None} for owner in self.organizations]
        return {
            "format": FORMAT,
            "problem": self.problem,
            "objective": self.objective,
            **({"alpha": to_json(self.alpha)} if self.alpha else {}),
            "organizations": to_json(owners),
            "jobs": [{"name": name, "organization": owner, "processing": to_json(p)} for name, owner, p in self.jobs],
        }


def _longest_first(lengths: Sequence[Rational], machines: int) -> Rational:
    ordered = sorted(lengths, reverse=True)
    loads = ordered[: min(machines, len(ordered))][::-1]
    for length in ordered[len(loads) :]:
        heapq.heapreplace(loads, loads[0] + length)
    return simplest(max(loads))


def parse(raw: Mapping[str, Any]) -> MospInstance:
    data = fields.record(raw, (), ("organizations", "jobs"), ("objective", "alpha"))
    listed = fields.items(data["organizations"], ("organizations",))
    organizations = tuple(_organization(entry, ("organizations", index)) for index, entry in enumerate(listed))
    fields.unique([owner.name for owner in organizations], ("organizations",), "name")
    if not any(owner.machines for owner in organizations):
        raise InstanceError("there are no machines: some organization needs at least one", ("organizations",))
    owners = dict.fromkeys(owner.name for owner in organizations)
    listed = fields.items(data["jobs"], ("jobs",))
    jobs = _plain_jobs(listed, owners) or tuple(_job(job, ("jobs", index), owners) for index, job in enumerate(listed))
    fields.unique([job[0] for job in jobs], ("jobs",), "name")
    return MospInstance(
        objective=fields.choice(data.get("objective", "makespan"), ("objective",), OBJECTIVES),
        organizations=organizations,
        jobs=jobs,
        alpha=fields.number(data.get("alpha", 0), ("alpha",), least=0),
    )


def _organization(raw: object, place: Place) -> Organization:
    data = fields.record(raw, place, ("name", "machines"), ("local_makespan",))
    given = data.get("local_makespan")
    return Organization(
        fields.name(data["name"], (*place, "name")),
        fields.count(data["machines"], (*place, "machines")),
        None if given is None else fields.rational(given, (*place, "local_makespan"), least=0),
    )


def _job(raw: object, place: Place, owners: Mapping[str, None]) -> Job:
    data = fields.record(raw, place, Job._fields)
    owner = fields.name(data["organization"], (*place, "organization"))
    if owner not in owners:
        hint = suggestion(owner, list(owners)[:20])
        raise InstanceError(f"unknown organization {brief(owner)}; {hint}", (*place, "organization"))
    length = fields.rational(data["processing"], (*place, "processing"), positive=True)
    return Job(fields.name(data["name"], (*place, "name")), owner, length)


def _plain_jobs(listed: Sequence[Any], owners: Mapping[str, None]) -> tuple[Job, ...] | None:
    """The usual case, checked a column at a time, which is many times faster. None if any job needs a closer look."""
    if set(map(type, listed)) != {dict} or set(map(len, listed)) != {len(Job._fields)}:
        return None
    try:
        names, organizations, lengths = (list(map(itemgetter(key), listed)) for key in Job._fields)
    except KeyError:
        return None
    if set(map(type, names + organizations)) != {str} or not fields.plain_integers(lengths, 1):
        return None
    if not ("".join(names).isascii() and all(map(str.strip, names)) and owners.keys() >= set(organizations)):
        return None
    return tuple(map(tuple.__new__, repeat(Job), zip(names, organizations, lengths)))


def sample(draw: Draw) -> dict[str, Any]:
    rng = draw.rng
    owners: list[dict[str, Any]] = [
        {"name": f"o{i}", "machines": rng.choice((0, 1, 1, 1, 2) if i else (1, 1, 2))} for i in range(rng.randint(1, 3))
    ]
    jobs = [
        {"name": f"j{j}", "organization": rng.choice(owners)["name"], "processing": draw.number() or 1}
        for j in range(draw.size + rng.randint(0, 2))
    ]
    data: dict[str, Any] = {"problem": "mosp", "objective": draw.objective, "organizations": owners, "jobs": jobs}
    if "alpha" in draw.features and draw.objective == "makespan":
        data["alpha"] = rng.choice(("1/10", "1/4", "1/2", 1, "inf"))
    if "local_makespan" in draw.features:
        for owner in rng.sample(owners, rng.randint(1, len(owners))):
            owner["local_makespan"] = sum(draw.number() for _ in range(rng.randint(1, draw.size)))
    return data


def summarize(instance: MospInstance, result: Result) -> Summary:
    alone = instance._local_makespans
    additive = instance.objective == "additive-gain"
    pooled = {name: end for name, end in result.outcomes.items() if name in alone and not isinstance(end, float)}
    gains = {name: alone[name] - end if additive else ratio(alone[name], end) for name, end in pooled.items()}
    least = min(gains.values(), default=INF)
    heading = "time saved" if additive else "gain"
    return Summary(
        party="organization",
        outcome="makespan in the pool",
        goal="pool's makespan" if instance.objective == "makespan" else f"least {heading}",
        worst_off=tuple(name for name, gain in gains.items() if gain == least),
        columns={"makespan alone": alone, heading: gains},
        yardstick="makespan alone",
    )


PROBLEMS = (
    Problem(name="mosp", parse=parse, objectives=OBJECTIVES, features=FEATURES, sample=sample, summarize=summarize),
)
