"""`utility-budget`: spend a budget to lift the worst-off."""

from collections.abc import Mapping
from typing import Any, ClassVar

from attrs import frozen

from fairsched_registry._declare.problem import Draw, Problem, Sense, Summary
from fairsched_registry._errors import InstanceError
from fairsched_registry._numbers import Rational
from fairsched_registry._problems import fields
from fairsched_registry._problems.utility_jobs import parse_jobs
from fairsched_registry._problems.utility_kin import lines
from fairsched_registry._result import Result

FEATURES = ("signed", "order")


@frozen(kw_only=True, slots=False)
class BudgetInstance(lines.LineInstance):
    problem: ClassVar[str] = "utility-budget"
    objective: ClassVar[str] = "min"
    sense: ClassVar[Sense] = "max"

    adjust: str
    budget: Rational = 0
    signed: bool = False
    order: tuple[str, ...] | None = None

    def features(self) -> frozenset[str]:
        return frozenset(feature for feature in FEATURES if getattr(self, feature))

    def parameters(self) -> dict[str, Any]:
        return super().parameters() | {"adjust": self.adjust, "budget": self.budget}

    def to_dict(self) -> dict[str, Any]:
        unused = ("budget", "signed") if self.adjust == "area" else ()
        return {key: value for key, value in super().to_dict().items() if key not in unused}


def parse(raw: Mapping[str, Any]) -> BudgetInstance:
    data = fields.record(raw, (), ("jobs", "adjust"), ("budget", *FEATURES))
    jobs = parse_jobs(data["jobs"], lines_only=True)
    adjust = lines.adjustment(data["adjust"], jobs)
    budget = fields.rational(data.get("budget", 0), ("budget",), least=0)
    signed = fields.flag(data.get("signed", False), ("signed",))
    if adjust == "area" and (budget or signed):
        raise InstanceError(
            "with area there is no budget and there are no changes", ("budget" if budget else "signed",)
        )
    if adjust != "area" and "budget" not in data:
        raise InstanceError("is missing", ("budget",))
    order = lines.job_names(data["order"], "order", jobs, (job.name for job in jobs)) if "order" in data else None
    return BudgetInstance(jobs=jobs, adjust=adjust, budget=budget, signed=signed, order=order)


def sample(draw: Draw) -> dict[str, Any]:
    signed = "signed" in draw.features
    adjust = draw.rng.choice(lines.ADJUSTMENTS[:2] if signed else lines.ADJUSTMENTS)
    data: dict[str, Any] = {"problem": "utility-budget", "adjust": adjust, "jobs": lines.sample_jobs(draw, adjust)}
    if adjust != "area":
        data |= {"budget": draw.number(), "signed": signed}
    if "order" in draw.features:
        data["order"] = lines.sample_order(draw, data["jobs"])
    return data


def summarize(instance: BudgetInstance, result: Result) -> Summary:
    return lines.summary(result, "least utility", None if instance.adjust == "area" else "change", "bound")


PROBLEM = Problem(
    name="utility-budget", parse=parse, objectives=("min",), features=FEATURES, sample=sample, summarize=summarize
)
