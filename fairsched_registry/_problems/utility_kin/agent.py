"""`utility-agent`: one owner games the scheduler."""

from collections.abc import Mapping
from typing import Any, ClassVar

from attrs import frozen

from fairsched_registry._declare.problem import Draw, Problem, Sense, Summary
from fairsched_registry._numbers import Rational
from fairsched_registry._problems import fields
from fairsched_registry._problems.utility_jobs import parse_jobs
from fairsched_registry._problems.utility_kin import lines
from fairsched_registry._result import Result


@frozen(kw_only=True, slots=False)
class AgentInstance(lines.LineInstance):
    problem: ClassVar[str] = "utility-agent"
    objective: ClassVar[str] = "agent-utility"
    sense: ClassVar[Sense] = "max"

    agent: str
    adjust: str
    budget: Rational

    def parameters(self) -> dict[str, Any]:
        return super().parameters() | {"adjust": self.adjust, "budget": self.budget}


def parse(raw: Mapping[str, Any]) -> AgentInstance:
    data = fields.record(raw, (), ("jobs", "agent", "adjust", "budget"))
    jobs = parse_jobs(data["jobs"], lines_only=True)
    agent = fields.name(data["agent"], ("agent",))
    if all(job.name != agent for job in jobs):
        raise lines.unknown_job(agent, ("agent",), jobs)
    budget = fields.rational(data["budget"], ("budget",), least=0)
    return AgentInstance(jobs=jobs, agent=agent, adjust=lines.adjustment(data["adjust"], jobs), budget=budget)


def sample(draw: Draw) -> dict[str, Any]:
    adjust = draw.rng.choice(lines.ADJUSTMENTS)
    jobs = lines.sample_jobs(draw, adjust)
    agent, budget = draw.rng.choice(jobs)["name"], draw.rng.randint(1, 5) * draw.number()
    return {"problem": "utility-agent", "agent": agent, "adjust": adjust, "budget": budget, "jobs": jobs}


def summarize(instance: AgentInstance, result: Result) -> Summary:
    return lines.summary(result, f"utility of {instance.agent}")


PROBLEM = Problem(name="utility-agent", parse=parse, objectives=("agent-utility",), sample=sample, summarize=summarize)
