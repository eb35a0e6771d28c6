"""The built-in problems as tables."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from fairsched_registry._declare.table import Column, Form, TableLayout
from fairsched_registry._errors import InstanceError, Place, brief
from fairsched_registry._files.json_reader import parse_json
from fairsched_registry._files.names import tidy
from fairsched_registry._files.places import FileError, Traced, note
from fairsched_registry._files.pool import organizations
from fairsched_registry._files.tables.grid import check_cells

if TYPE_CHECKING:
    from fairsched_registry._files.tables.table import Table

_LIST_SEPARATORS = ("\n", ";", "|", ",", " ")


def _row_for_each_job(table: Table) -> Traced:
    days, clients = table.labels("day"), table.labels("client")
    day_index = {day: index for index, day in enumerate(dict.fromkeys(days))}
    client_index = {client: index for index, client in enumerate(dict.fromkeys(clients))}
    check_cells(len(day_index) * len(client_index), "the matrix of days and clients")
    rows: dict[tuple[int, int], int] = {}
    for row, (day, client) in enumerate(zip(days, clients)):
        if (first := rows.setdefault((day_index[day], client_index[client]), row)) != row:
            cause = f"{brief(client)} is twice on {brief(day)}: here and in cell {table.reference(first, 'client')}"
            advice = "a client has one job a day, so add the two up in one row, or rename one"
            raise FileError(f"{cause}; {advice}", table.where(row, "client"))

    def matrix(values: Sequence[Any]) -> list[list[Any]]:
        cells: list[list[Any]] = [[None] * len(client_index) for _ in day_index]
        for (day, client), value in zip(rows, values):
            cells[day][client] = value
        return cells

    def locate(place: Place) -> str | None:
        match place:
            case (str(field), int(day), int(client)):
                return table.where(rows[day, client], field)
        return None

    data = {"clients": list(client_index), "days": list(day_index), "processing": matrix(table.numbers("processing"))}
    if any(table.texts("due")):
        data["due"] = matrix(table.numbers("due"))
    return Traced(data, locate)


def _row_for_each_day(table: Table) -> Traced:
    processing = list(zip(*map(table.numbers, range(len(table.parties)))))
    if idle := [day for day, lengths in enumerate(processing) if lengths.count(None) == len(lengths)]:
        where, day = table.row_name(idle[0]), brief(table.texts("day")[idle[0]])
        note(table.source, f"{where}: {day} is read as a day with no jobs; delete the row if it is not a day")

    def locate(place: Place) -> str | None:
        match place:
            case ("processing", int(day), int(client)):
                return table.where(day, client)
            case ("days", int(day)):
                return table.where(day, "day")
        return None

    return Traced({"clients": table.parties, "days": table.labels("day"), "processing": processing}, locate)


def _utility(table: Table) -> Traced:
    names = table.names("name")
    lines = [{"intercept": a, "slope": b} for a, b in zip(table.numbers("intercept"), table.numbers("slope"))]
    times = {field: table.numbers(field) for field in ("processing", "release", "due")}
    jobs = _records(name=names, **times, utility=lines, after=_predecessors(table, set(names)))
    return Traced({"jobs": jobs}, _job_locator(table))


def _mms(table: Table) -> Traced:
    numbers = {field: table.numbers(field) for field in ("processing", "deadline", "penalty")}
    values = list(zip(*map(table.numbers, range(len(table.parties)))))
    groups = [group or None for group in table.labels("group")]
    jobs = _records(name=table.names("name"), values=values, group=groups, **numbers)
    return Traced({"agents": table.parties, "jobs": jobs}, _job_locator(table))


def _mosp(table: Table) -> Traced:
    machines = table.source.machines
    owners = table.labels("organization", distinct=machines if isinstance(machines, Mapping) else ())
    jobs = _records(name=table.names("name"), organization=owners, processing=table.numbers("processing"))
    return Traced({"organizations": organizations(table.source, owners), "jobs": jobs}, _job_locator(table))


def _records(**columns: Sequence[Any]) -> list[dict[str, Any]]:
    return [{key: value for key, value in zip(columns, row) if value is not None} for row in zip(*columns.values())]


def _job_locator(table: Table) -> Callable[[Place], str | None]:
    def locate(place: Place) -> str | None:
        match place:
            case ("jobs", int(row), "values", int(agent)):
                return table.where(row, agent)
            case ("jobs", int(row), "utility", str(field)) | ("jobs", int(row), str(field), *_) if field in table:
                return table.where(row, field)
            case ("jobs", int(row), *rest):
                return ", ".join([table.row_name(row), *map(str, rest)])
            case ("organizations", _, *_):
                return "--machines"
        return None

    return locate


def _predecessors(table: Table, jobs: set[str]) -> list[list[str] | None]:
    lists = []
    for row, cell in enumerate(table.texts("after")):
        try:
            lists.append(_job_list(cell, jobs) if cell else None)
        except InstanceError as error:
            raise FileError(error.cause, table.where(row, "after")) from None
    return lists


def _job_list(cell: str, jobs: set[str]) -> list[str]:
    """A name may itself hold a separator, so the cell is split in the one way that gives only jobs' names."""
    splits = [[cell]] + [cell.split(separator) for separator in _LIST_SEPARATORS if separator in cell]
    readings = list(dict.fromkeys(tuple(filter(None, map(tidy, parts))) for parts in splits))
    valid = [names for names in readings if names and jobs.issuperset(names)]
    if len(valid) > 1:
        first, second = (brief(list(names)).replace("'", '"') for names in valid[:2])
        raise InstanceError(f"{brief(cell)} is ambiguous; write {first} or {second}, with the brackets")
    if not valid and cell.startswith("["):
        return [tidy(name) if isinstance(name, str) else str(name) for name in parse_json(cell)]
    return list(valid[0] if valid else max(readings, key=lambda names: len(jobs.intersection(names))))


_DAY, _CLIENT, _NAME, _OWNER = (
    Column(field, "text", required=True) for field in ("day", "client", "name", "organization")
)
_PROCESSING, _DUE = Column("processing", "time", required=True), Column("due", "time")
_LINES = (_NAME, _PROCESSING, Column("intercept", "number", required=True), Column("slope", "number", required=True))

_BY_JOB = Form(columns=(_DAY, _CLIENT, _PROCESSING, _DUE), build=_row_for_each_job)
_BY_DAY = Form(columns=(_DAY,), others=Column("client", "time"), build=_row_for_each_day)
_UTILITY = Form(columns=(*_LINES, Column("release", "time"), _DUE, Column("after", "text")), build=_utility)
_UTILITY_KIN = Form(columns=_LINES, build=_utility)
_MMS = Form(
    columns=(
        _NAME,
        Column("processing", "time"),
        Column("deadline", "time"),
        Column("group", "text"),
        Column("penalty", "number"),
    ),
    others=Column("agent", "number", required=True),
    build=_mms,
)
_MOSP = Form(columns=(_NAME, _OWNER, _PROCESSING), build=_mosp)

LAYOUTS = [
    TableLayout(problem="repetitive", forms=(_BY_JOB, _BY_DAY)),
    TableLayout(problem="utility", forms=(_UTILITY,)),
    *(
        TableLayout(problem=f"utility-{kin}", forms=(_UTILITY_KIN,))
        for kin in ("budget", "agent", "reschedule", "enforce")
    ),
    TableLayout(problem="mms", forms=(_MMS,)),
    TableLayout(problem="mosp", forms=(_MOSP,), options=("machines",)),
]
