"""Why no `mosp` schedule is better, or none exists, in words."""

from collections.abc import Sequence

from attrs import evolve

from fairsched_registry import JobSubsets, JsonMapping, TimeWords
from fairsched_registry.numbers import to_number
from fairsched_registry.problems._words import joined
from fairsched_registry.problems.mosp._instance import MospInstance


def explain_certificate(instance: MospInstance, certificate: JsonMapping, times: TimeWords) -> str | None:
    aim = "To keep every promise" if certificate.get("bound") == "infeasible" else "To do better"
    machines = sum(owner.machines for owner in instance.organizations)
    pool = "the one machine" if machines == 1 else f"the {machines:,} machines"
    match certificate["kind"]:
        case "longest":
            job = next(job for job in instance.jobs if job.name == certificate["job"])
            return f"The job {job.name} of {job.organization} alone takes {times.duration(job.processing)}."
        case "load":
            time = times.time(to_number(certificate["time"]))
            return f"{aim}, more work would have to be done by {time} than {pool} can do."
        case "counting":
            jobs = f"the {certificate['jobs']:,} longest jobs"
            return f"{aim}, {pool} would have to share out {jobs} so that none is overloaded, and they cannot."
        case "weights":
            jobs = joined(sorted(certificate["weights"], key=lambda name: -to_number(certificate["weights"][name])))
            return f"{aim}, {pool} would have to end {jobs} sooner than any way of packing them allows."
        case "tree" | "pairs":
            jobs = joined(certificate["jobs"], 5)
            return f"{aim}, {pool} would have to end {jobs} in time. Case by case, every way of packing them fails."
        case "no-say":
            return "No organization has both machines and jobs, so none can lose by pooling."
    return None


def _keep(instance: MospInstance, positions: Sequence[int]) -> MospInstance:
    """Each organization keeps the promise that it had with all its jobs."""
    alone = instance.local_makespans
    owners = [owner._replace(local_makespan=alone.get(owner.name)) for owner in instance.organizations]
    return evolve(instance, organizations=owners, jobs=[instance.jobs[position] for position in positions])


def _describe(instance: MospInstance, positions: Sequence[int], times: TimeWords) -> list[str]:
    alone = instance.local_makespans
    return [
        f"{name} (takes {times.duration(length)}; {owner}"
        + (f" ends at {times.time(alone[owner])} alone)" if owner in alone else ")")
        for name, owner, length in map(instance.jobs.__getitem__, positions)
    ]


SUBSETS: JobSubsets[MospInstance] = JobSubsets(
    count=lambda instance: len(instance.jobs), keep=_keep, describe=_describe
)
