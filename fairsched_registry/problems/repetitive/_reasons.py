"""Why no `repetitive` schedule is better, or none exists, in words."""

from collections.abc import Sequence

from fairsched_registry import JobSubsets, JsonMapping, TimeWords
from fairsched_registry.numbers import to_number
from fairsched_registry.problems._words import joined, with_remarks
from fairsched_registry.problems.repetitive._instance import RepetitiveInstance, parse
from fairsched_registry.problems.repetitive._schedule import day_names

_BY_JOB = ("processing", "due", "release", "deadline")
_BY_CLIENT = ("clients", "threshold", "weights", "past", "past_jobs")
_MOST_GROUPS = 3


def explain_certificate(instance: RepetitiveInstance, certificate: JsonMapping, times: TimeWords) -> str | None:
    kind, days = certificate["kind"], day_names(instance)
    if kind == "weights":
        return _weighted_clients(instance, certificate["weights"])
    if kind == "no-wait":
        return f"{certificate['client']} does no better even if it never waits."
    if kind == "overload":
        return _overload(instance, certificate["day"], certificate["clients"], times)
    if kind == "kept-states":
        return f"{_who_shares_which_day(instance)}No choice of an order for each day {_aim(instance)}."
    if kind in ("pair-tree", "diagram-tree"):
        return _who_goes_first(instance)
    if kind == "machine-prices":
        return "With a price on each period of machine time, any better schedule would need more time than there is."
    if kind == "cases":
        used = sorted({step["day"] for step in certificate["steps"]})
        where = f" on {joined([days[day] for day in used])}" if used else ""
        return f"Every way to do better was followed up, case by case. In each, some job{where} cannot end in time."
    if kind not in ("last-in-line", "two-days") or "machines" in instance.features():
        return None
    day, group = certificate["day"], certificate["clients"]
    lengths = dict(zip(instance.clients, instance.processing[day]))
    total = times.duration(sum(lengths[client] or 0 for client in group))
    if len(group) == 1:
        said = f"On {days[day]}, the job of {group[0]} alone takes {total}."
    else:
        said = f"{joined(group)} share {days[day]}, and take {total} together. One of them must come last."
    if kind == "last-in-line":
        return f"{said} That client does no better even if it is first on all its other days."
    return f"{said} That client also waits for each other client, on the one day or on the other."


def _who_goes_first(instance: RepetitiveInstance) -> str:
    return (
        f"{_who_shares_which_day(instance)}Whoever goes first delays the others. "
        f"Who goes before whom was followed up case by case, and no case {_aim(instance)}."
    )


def _aim(instance: RepetitiveInstance) -> str:
    return "keeps everyone within the threshold" if instance.thresholds() else "does better for the worst off"


def _who_shares_which_day(instance: RepetitiveInstance) -> str:
    """A sentence and a space, or nothing. Days with the same clients are named together."""
    days_of: dict[tuple[str, ...], list[str]] = {}
    for day, lengths in zip(day_names(instance), instance.processing):
        group = tuple(client for client, length in zip(instance.clients, lengths) if length is not None)
        if len(group) > 1:
            days_of.setdefault(group, []).append(day)
    said = [f"{joined(group, 5)} share {joined(days, 5)}" for group, days in days_of.items()]
    rest = "; and so on" if len(said) > _MOST_GROUPS else ""
    return f"{'; '.join(said[:_MOST_GROUPS])}{rest}. " if said else ""


def _overload(instance: RepetitiveInstance, day: int, group: Sequence[str], times: TimeWords) -> str:
    position = {job: position for position, job in enumerate(_jobs(instance))}
    jobs = _describe(instance, [position[day, instance.clients.index(name)] for name in group], times)
    fails = "cannot meet its deadline" if len(jobs) == 1 else "cannot all meet their deadlines"
    return f"{joined(jobs)} {fails}{', around the breaks' if instance.breaks else ''}."


def _weighted_clients(instance: RepetitiveInstance, weights: Sequence[object]) -> str:
    weight = [to_number(each) for each in weights]
    group = sorted((client for client, each in enumerate(weight) if each), key=lambda client: -weight[client])
    names = [instance.clients[client] for client in group]
    if len(group) == 1:
        return f"{names[0]} does no better even if it is first on every day."
    shared = [
        day
        for day, lengths in zip(day_names(instance), instance.processing)
        if sum(lengths[client] is not None for client in group) > 1
    ]
    who = f"All {len(names):,} clients" if len(names) == len(instance.clients) > 3 else joined(names)
    days = "the days that they share" if len(shared) == len(instance.processing) > 1 else joined(shared)
    where = f" compete for the early places on {days}" if shared else " each have their own jobs"
    average = "average" if len({weight[client] for client in group}) == 1 else "weighted average"
    return f"{who}{where}. No order lowers their {average} any further, and one of them bears at least that."


def _jobs(instance: RepetitiveInstance) -> list[tuple[int, int]]:
    rows = enumerate(instance.processing)
    return [(day, client) for day, lengths in rows for client, length in enumerate(lengths) if length is not None]


def _keep(instance: RepetitiveInstance, positions: Sequence[int]) -> RepetitiveInstance:
    jobs = _jobs(instance)
    kept = {jobs[position] for position in positions}
    clients = sorted({client for _, client in kept})
    data = {
        key: value for key, value in instance.to_dict().items() if key not in ("format", "problem", "unit", "start")
    }
    for key in data.keys() & _BY_JOB:
        rows = enumerate(data[key])
        data[key] = [[row[client] if (day, client) in kept else None for client in clients] for day, row in rows]
    for key in data.keys() & _BY_CLIENT:
        if isinstance(data[key], list):
            data[key] = [data[key][client] for client in clients]
    # One more job can lower a mean, or a total lateness. Then only the deadlines count, and any order that meets them.
    if "threshold" not in data or instance.aggregate == "mean" or instance.objective == "lateness":
        data = {key: value for key, value in data.items() if key not in (*_BY_CLIENT[1:], "due", "aggregate")}
        horizon = sum(length or 0 for lengths in instance.processing for length in lengths)
        waits = [to_number(time) for row in (*data.get("release", ()), *data.get("breaks", ())) for time in row if time]
        latest = max(waits, default=0) + horizon
        data |= {"objective": "completion", "threshold": latest * len(instance.processing)}
    return parse(data)


def _describe(instance: RepetitiveInstance, positions: Sequence[int], times: TimeWords) -> list[str]:
    jobs, days, limits = _jobs(instance), day_names(instance), instance.thresholds()
    described = []
    for day, client in map(jobs.__getitem__, positions):
        remarks = [f"takes {times.duration(instance.processing[day][client] or 0)}"]
        for key, word in ("release", "from"), ("deadline", "by"):
            if (rows := getattr(instance, key, None)) and rows[day][client] is not None:
                remarks.append(f"{word} {times.time(rows[day][client])}")
        if limits and instance.objective != "late-days":
            remarks.append(f"threshold {times.duration(limits[client])}")
        described.append(with_remarks(f"{instance.clients[client]} on {days[day]}", remarks))
    return described


SUBSETS: JobSubsets[RepetitiveInstance] = JobSubsets(
    count=lambda instance: len(_jobs(instance)), keep=_keep, describe=_describe
)
