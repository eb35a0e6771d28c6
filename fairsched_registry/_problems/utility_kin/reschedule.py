"""`utility-reschedule`: fit urgent jobs into a promised schedule."""

from collections.abc import Mapping
from typing import Any, ClassVar

from attrs import frozen

from fairsched_registry._declare.problem import Draw, Problem, Sense, Summary
from fairsched_registry._errors import InstanceError
from fairsched_registry._numbers import Rational
from fairsched_registry._problems import fields
from fairsched_registry._problems.utility_jobs import parse_jobs
from fairsched_registry._problems.utility_kin import lines
from fairsched_registry._problems.utility_kin.greedy_order import greedy_order
from fairsched_registry._result import Result

GUARANTEES = ("individual", "minimum", "aggregate")


@frozen(kw_only=True, slots=False)
class RescheduleInstance(lines.LineInstance):
    problem: ClassVar[str] = "utility-reschedule"
    objective: ClassVar[str] = "urgent-completion"
    sense: ClassVar[Sense] = "min"

    priority: tuple[str, ...]
    guarantee: str
    budget: Rational
    baseline: tuple[str, ...]

    def features(self) -> frozenset[str]:
        return frozenset(["budget"] if self.budget else [])

    def parameters(self) -> dict[str, Any]:
        return super().parameters() | {"urgent": len(self.priority), "guarantee": self.guarantee, "budget": self.budget}


def parse(raw: Mapping[str, Any]) -> RescheduleInstance:
    data = fields.record(raw, (), ("jobs", "priority", "guarantee"), ("budget", "baseline"))
    jobs = parse_jobs(data["jobs"], lines_only=True)
    priority = lines.job_names(data["priority"], "priority", jobs)
    guarantee = fields.choice(data["guarantee"], ("guarantee",), GUARANTEES)
    budget = fields.rational(data.get("budget", 0), ("budget",))
    if budget < 0 and guarantee != "aggregate":
        raise InstanceError("may be negative only under the aggregate guarantee", ("budget",))
    urgent = set(priority)
    others = [job for job in jobs if job.name not in urgent]
    if "baseline" in data:
        baseline = lines.job_names(data["baseline"], "baseline", jobs, (job.name for job in others), empty=True)
    else:
        baseline = tuple(others[position].name for position in greedy_order(others))
    return RescheduleInstance(jobs=jobs, priority=priority, guarantee=guarantee, budget=budget, baseline=baseline)


def sample(draw: Draw) -> dict[str, Any]:
    rng, jobs = draw.rng, lines.sample_jobs(draw)
    priority, guarantee = lines.sample_order(draw, jobs)[: rng.choice((1, 1, 2, 3))], rng.choice(GUARANTEES)
    data: dict[str, Any] = {"problem": "utility-reschedule", "priority": priority, "guarantee": guarantee, "jobs": jobs}
    if "budget" in draw.features:
        data["budget"] = draw.number() * draw.number() - (draw.number() if guarantee == "aggregate" else 0)
    if rng.random() < 0.5:
        data["baseline"] = [
            name for name in lines.sample_order(draw, jobs) if name not in priority or rng.random() < 0.3
        ]
    return data


def summarize(instance: RescheduleInstance, result: Result) -> Summary:
    payment = None if instance.guarantee == "aggregate" else "payment"
    return lines.summary(result, f"completion time of {instance.priority[0]}", payment)


PROBLEM = Problem(
    name="utility-reschedule",
    parse=parse,
    objectives=("urgent-completion",),
    features=("budget",),
    sample=sample,
    summarize=summarize,
)
