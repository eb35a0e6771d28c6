"""Why no `utility` schedule is better, or none exists, in words."""

from collections.abc import Sequence

from attrs import evolve

from fairsched_registry import JobSubsets, JsonMapping, TimeWords
from fairsched_registry.numbers import INF, to_number
from fairsched_registry.problems._words import joined, with_remarks
from fairsched_registry.problems.utility._instance import UtilityInstance
from fairsched_registry.problems.utility._jobs import Job, Line

_INDIFFERENT = Line(0, 0)


def explain_certificate(instance: UtilityInstance, certificate: JsonMapping, times: TimeWords) -> str | None:
    if instance.machines > 1 and certificate["kind"] == "smith-order":
        return "The machines can do no better than a single one that is as fast as all of them together."
    if instance.machines > 1 and len(names := certificate.get("jobs", ())) > 1:
        return f"Even spread evenly over the machines, {joined(names, 5)} cannot all end early enough."
    aim = "For everyone to do better, each job would have to end by a certain time. " if "level" in certificate else ""
    late = f"more than {instance.max_late} of the jobs are" if instance.max_late else "some job is"
    match certificate["kind"]:
        case "last-job":
            return _last_job(instance, certificate["jobs"], times)
        case "late-jobs" | "left-out" | "deadline-prices":
            return f"{aim}In any order, {late} too late."
        case "overload" if len(certificate["steps"]) == 1:
            first, last = (times.time(to_number(time)) for time in certificate["steps"][0][:2])
            return f"{aim}The jobs that must run between {first} and {last} do not fit there."
        case "workload":
            first, last = (times.time(to_number(time)) for time in certificate["window"])
            if certificate["window"][0] == certificate["window"][1]:
                return f"{aim}Even with a machine for each, {late} too late."
            return f"{aim}The work that must fall between {first} and {last} does not fit on the machines."
        case "overload":
            return f"{aim}Whichever jobs go first, some stretch of time has more work than fits in it."
        case "prefixes" | "multipliers":
            return _by_search([job.name for job in instance.jobs], certificate)
        case "smith-order":
            order = joined(certificate["order"], 3)
            return f"The total is highest when jobs that lose the most for their length go first: {order}."
        case "forest":
            return "The total is highest when chains of jobs that lose the most for their length go first."
        case "machine-prices":
            return "With a price on each stretch of time, no job nets more than at its best time, which caps the total."
    return None


def _by_search(names: Sequence[str], certificate: JsonMapping) -> str:
    """For the certificates that record a search over the orders of one machine."""
    jobs = joined(names, 5)
    aim = "does better" if "level" in certificate else "meets every condition"
    if certificate["kind"] == "multipliers":
        return f"The times at which {jobs} could end were ruled out one after another. No order is left that {aim}."
    end = "last" if certificate.get("backwards") else "first"
    return f"The orders of {jobs} were built up from the {end} job on, and each was dropped: none {aim}."


def _last_job(instance: UtilityInstance, names: Sequence[str], times: TimeWords) -> str:
    group = set(names)
    jobs = sorted((job for job in instance.jobs if job.name in group), key=lambda job: job.release)
    end = jobs[0].release
    for job in jobs:
        end = max(end, job.release) + job.processing
    if len(jobs) == 1:
        return f"{jobs[0].name} cannot end before {times.time(end)}."
    return f"Whichever of {joined(names, 5)} is the last of them cannot end before {times.time(end)}."


def _keep(instance: UtilityInstance, positions: Sequence[int]) -> UtilityInstance | None:
    jobs = [instance.jobs[position] for position in positions]
    if len(jobs) <= instance.max_late:
        return None
    names = {job.name for job in jobs}
    kept = [job._replace(utility=_INDIFFERENT, after=tuple(filter(names.__contains__, job.after))) for job in jobs]
    return evolve(instance, jobs=kept, objective="min")


def _describe(instance: UtilityInstance, positions: Sequence[int], times: TimeWords) -> list[str]:
    return [with_remarks(instance.jobs[each].name, _remarks(instance.jobs[each], times)) for each in positions]


def _remarks(job: Job, times: TimeWords) -> list[str]:
    remarks = [f"takes {times.duration(job.processing)}"]
    if job.release:
        remarks.append(f"released at {times.time(job.release)}")
    if job.due is not None and job.due != INF:
        remarks.append(f"due at {times.time(job.due)}{', before its release' if job.due < job.release else ''}")
    if job.after:
        remarks.append(f"after {joined(job.after, 3)}")
    return remarks


SUBSETS: JobSubsets[UtilityInstance] = JobSubsets(
    count=lambda instance: len(instance.jobs), keep=_keep, describe=_describe
)
