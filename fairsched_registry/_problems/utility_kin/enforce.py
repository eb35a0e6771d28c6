"""`utility-enforce`: make a scheduler choose a given order."""

from collections.abc import Mapping
from typing import Any, ClassVar

from attrs import frozen

from fairsched_registry._declare.problem import Draw, Problem, Sense, Summary
from fairsched_registry._problems import fields
from fairsched_registry._problems.utility_jobs import parse_jobs
from fairsched_registry._problems.utility_kin import lines
from fairsched_registry._result import Result

FOLLOWERS = ("fair", "sum")
ADJUSTMENTS = ("intercepts", "slopes")


@frozen(kw_only=True, slots=False)
class EnforceInstance(lines.LineInstance):
    problem: ClassVar[str] = "utility-enforce"
    objective: ClassVar[str] = "total-change"
    sense: ClassVar[Sense] = "min"

    target: tuple[str, ...]
    follower: str
    adjust: str
    signed: bool

    def features(self) -> frozenset[str]:
        return frozenset(["signed"] if self.signed else [])

    def parameters(self) -> dict[str, Any]:
        return super().parameters() | {"follower": self.follower, "adjust": self.adjust}


def parse(raw: Mapping[str, Any]) -> EnforceInstance:
    data = fields.record(raw, (), ("jobs", "target", "adjust"), ("follower", "signed"))
    jobs = parse_jobs(data["jobs"], lines_only=True)
    follower = fields.choice(data.get("follower", "fair"), ("follower",), FOLLOWERS)
    if follower == "sum":
        lines.check_lengths(jobs, "for a sum follower")
    return EnforceInstance(
        jobs=jobs,
        target=lines.job_names(data["target"], "target", jobs, (job.name for job in jobs)),
        follower=follower,
        adjust=lines.adjustment(data["adjust"], jobs, ADJUSTMENTS),
        signed=fields.flag(data.get("signed", False), ("signed",)),
    )


def sample(draw: Draw) -> dict[str, Any]:
    adjust, follower = draw.rng.choice(ADJUSTMENTS), draw.rng.choice(FOLLOWERS)
    jobs = lines.sample_jobs(draw, adjust, positive=follower == "sum")
    return {
        "problem": "utility-enforce",
        "target": lines.sample_order(draw, jobs),
        "follower": follower,
        "adjust": adjust,
        "signed": "signed" in draw.features,
        "jobs": jobs,
    }


def summarize(instance: EnforceInstance, result: Result) -> Summary:
    return lines.summary(result, f"total change of the {instance.adjust}")


PROBLEM = Problem(
    name="utility-enforce",
    parse=parse,
    objectives=("total-change",),
    features=("signed",),
    sample=sample,
    summarize=summarize,
)
