"""Why no `mms` allocation is better, or none exists, in words."""

from collections.abc import Sequence

from attrs import evolve

from fairsched_registry import JobSubsets, JsonMapping, TimeWords
from fairsched_registry.numbers import INF, to_number
from fairsched_registry.problems._words import joined, with_remarks
from fairsched_registry.problems.mms._instance import MmsInstance
from fairsched_registry.problems.mms._job import Job


def explain_certificate(instance: MmsInstance, certificate: JsonMapping, times: TimeWords) -> str | None:
    if certificate["kind"] == "unplaceable":
        return f"No agent can take {_describe(instance, [instance.position_of[certificate['job']]], times)[0]}."
    if certificate["kind"] in ("bundle-tree", "load-table"):
        return _by_cases(instance, certificate)
    if certificate["kind"] == "bundle-prices":
        return f"With a price on each job, bundles that suit {joined(instance.agents)} better cost more than all jobs."
    if certificate["kind"] not in ("prices", "group-prices"):
        return None
    weights = zip(instance.agents, certificate.get("weights", ()))
    agents = [agent for agent, weight in weights if to_number(weight)]
    deadlines = [
        times.time(to_number(entry["deadline"])) + (f" in {entry['group']}" if entry.get("group") else "")
        for entry in certificate.get("time", ())
    ]
    scarce = f" Time is short before {joined(deadlines, 3)}." if deadlines else ""
    full = [agent for agent, price in zip(instance.agents, certificate.get("capacity", ())) if to_number(price)]
    scarce += f" The capacity of {joined(full)} is a limit." if full else ""
    if not agents:
        return f"The jobs need more {'time' if deadlines else 'room'} than the agents have.{scarce}" if scarce else None
    if len(agents) == 1:
        return f"{agents[0]} gets no more even with first pick of all the jobs.{scarce}"
    return f"However the jobs are split, there is not enough for {joined(agents)} all to get more.{scarce}"


def _by_cases(instance: MmsInstance, certificate: JsonMapping) -> str:
    agents, jobs = joined(instance.agents), joined([job.name for job in instance.jobs], 5)
    aim = "does better" if "bound" in certificate else "meets every condition"
    if certificate["kind"] == "load-table":
        return f"The jobs {jobs} were dealt to {agents} one at a time, in every way that could help, and none {aim}."
    return f"The bundles that could suit {agents} were listed. No way to share out {jobs} in such bundles {aim}."


def _keep(instance: MmsInstance, positions: Sequence[int]) -> MmsInstance:
    """With nothing of value and nothing owed, all that is asked is whether the jobs can be placed."""
    nothing = (0,) * len(instance.agents)
    jobs = [instance.jobs[position]._replace(values=nothing) for position in positions]
    return evolve(instance, jobs=jobs, objective="targets", targets=nothing)


def _describe(instance: MmsInstance, positions: Sequence[int], times: TimeWords) -> list[str]:
    return [with_remarks(instance.jobs[each].name, _remarks(instance.jobs[each], times)) for each in positions]


def _remarks(job: Job, times: TimeWords) -> list[str | None]:
    barred = getattr(job, "not_for", ())
    return [
        job.group,
        f"takes {times.duration(job.processing)}" if job.processing else None,
        None if job.deadline == INF else f"by {times.time(job.deadline)}",
        f"not for {joined(barred)}" if barred else None,
    ]


SUBSETS: JobSubsets[MmsInstance] = JobSubsets(count=lambda instance: len(instance.jobs), keep=_keep, describe=_describe)
