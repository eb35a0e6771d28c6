"""A result as an xlsx workbook: the timetable for people; then the schedule, the parties, the verdict and the route."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import cast

from fairsched_registry._collector import collector_paused
from fairsched_registry._declare.verifier import Slot
from fairsched_registry._files.schedules import SHEETS
from fairsched_registry._views import wording
from fairsched_registry._views.digest import Digest
from fairsched_registry._views.explanation import why
from fairsched_registry._views.text import DIGITS, Cell, capital, exact_text, is_numeric, number, plural
from fairsched_registry._views.times import DAY
from fairsched_registry._views.timetable import Column, cell_texts, timetable
from fairsched_registry._views.xlsx import Sheet, SheetColumn, Value, xlsx

Rows = Sequence[Sequence[Cell]]

# What a spreadsheet can hold.
_MOST_ROWS = 2**20 - 1
_MOST_DIGITS = 15
_LARGEST = 10**300

_WHOLE_LIMIT = 10**_MOST_DIGITS
_TWIN_FORMAT = "0.000"


@collector_paused()
def workbook(digest: Digest) -> bytes:
    result, tables = digest.result, []
    if result.timeline:
        tables.append(Sheet(SHEETS[0], [_for_people(digest, each) for each in timetable(digest, result.timeline)]))
        tables.append(Sheet(SHEETS[1], _exact(Slot._fields, list(zip(*result.timeline)))))
    if digest.parties:
        title = re.sub(r"[^\w -]", "", capital(plural(digest.summary.party)))[:25]
        cells = [[column.get(party) for party in digest.parties] for column in digest.columns.values()]
        tables.append(Sheet(title, _exact(digest.headings, [digest.parties, *cells])))
    tables.append(Sheet("Summary", _exact(("key", "value"), list(zip(*_verdict(digest))))))
    route: Rows = [(a.solver, Fraction(f"{a.seconds:.3f}"), a.outcome, a.detail) for a in result.route]
    tables.append(Sheet("Route", _exact(("solver", "seconds", "outcome", "detail"), list(zip(*route)) or [()] * 4)))
    return xlsx([page for table in tables for page in _pages(table)])


def _verdict(digest: Digest) -> Rows:
    result, verification, origin = digest.result, digest.result.verification, digest.origin
    later = [
        ("how good", wording.badge(digest)[0]),
        ("today", result.today and wording.today(digest)),
        ("ties", wording.ties(digest)),
        ("why", " ".join(why(digest))),
        ("unit", digest.clock.unit),
        ("start", None if digest.clock.start is None else digest.times.time(0)),
        *(("note", note) for note in (*digest.summary.notes, *origin.notes)),
    ]
    return [
        ("answer", wording.headline(digest)),
        ("problem", digest.instance.problem),
        ("objective", digest.instance.objective),
        ("status", result.status),
        ("value", result.value),
        ("bound", result.bound),
        ("claim", verification.claim),
        ("proved_bound", verification.proved_bound),
        ("method", verification.method),
        ("proof", " ".join(wording.proof(digest))),
        ("worst off", ", ".join(digest.summary.worst_off)),
        ("left out", ", ".join(digest.summary.left_out)),
        *([("solution", digest.bare_solution)] if digest.bare_solution else []),
        ("solver", result.solver),
        ("seconds", Fraction(f"{result.seconds:.3f}")),
        *((key, text) for key, text in later if text),
    ]


def _pages(table: Sheet) -> Iterator[Sheet]:
    """A table too long for one sheet goes on in the next."""
    for page, first in enumerate(range(0, max(1, len(table.columns[0].values)), _MOST_ROWS)):
        columns = [column._replace(values=column.values[first : first + _MOST_ROWS]) for column in table.columns]
        yield Sheet(f"{table.title} {page + 1}" if page else table.title, columns)


def _column(heading: str, values: Sequence[Value], number_format: str | None = None) -> SheetColumn:
    longest = max(
        len(value) if isinstance(value, str) else len(f"{value or 0:.9g}") for value in (heading, *values[:200])
    )
    return SheetColumn(heading, values, max(10, min(longest, 80) + 3), number_format)


def _for_people(digest: Digest, column: Column) -> SheetColumn:
    """Times of day as the spreadsheet's own, and other numbers rounded, with their unit in the cell's format."""
    times, cells = digest.times, column.cells
    if all(cell is None or isinstance(cell, str) for cell in cells):
        return _column(column.header, cast(Sequence[Value], cells))
    if column.kind == "time" and not times.is_plain:
        moments = [None if cell is None or isinstance(cell, str) else times.seconds_of_day(cell) for cell in cells]
        known = [moment for moment in moments if moment is not None]
        if len(known) + cells.count(None) < len(cells) or not 0 <= min(known) <= max(known) < DAY:
            return _column(column.header, cell_texts(digest, column))
        code = "hh:mm:ss" if any(moment % 60 for moment in known) else "hh:mm"
        return _column(column.header, [None if each is None else float(each) / DAY for each in moments], code)
    if column.kind == "exact":
        return _column(column.header, list(map(_exact_value, cells)), "General")
    if column.kind == "plain" or not times.unit:
        return _column(column.header, list(map(_few_digits, cells)), "General")
    scaled = (cell if cell is None or isinstance(cell, str) else times.scaled(cell) for cell in cells)
    return _column(column.header, list(map(_few_digits, scaled)), f'General" {times.unit}"')


def _few_digits(cell: Cell) -> Value:
    if cell is None or isinstance(cell, str) or (type(cell) is int and -_WHOLE_LIMIT < cell < _WHOLE_LIMIT):
        return cell
    if isinstance(cell, float) or (rounded := _rounded(cell)) is None or abs(rounded) >= _WHOLE_LIMIT:
        return number(cell)
    return round(rounded) if abs(rounded) >= 10 ** (DIGITS - 1) else float(f"{rounded:.{DIGITS}g}")


def _exact(headings: Sequence[str], columns: Sequence[Sequence[Cell]]) -> list[SheetColumn]:
    """A number such as 10/3 can only be kept as text, so its column gets a twin that can be sorted and charted."""
    kept, twins = [], []
    for heading, cells in zip(headings, columns):
        values = list(map(_exact_value, cells))
        kept.append(_column(heading, values))
        became_text = (type(value) is str and not isinstance(cell, str | float) for cell, value in zip(cells, values))
        if is_numeric(cells) and any(became_text):
            twins.append(_column(f"{heading} (rounded)", list(map(_rounded, cells)), _TWIN_FORMAT))
    return kept + twins


def _rounded(cell: Cell) -> float | None:
    """To the digits that a cell holds. None for what lies beyond its range."""
    if cell is None or isinstance(cell, str | float):
        return None
    size, denominator = abs(cell.numerator), cell.denominator
    if size and not (denominator < size * _LARGEST and size < denominator * _LARGEST):
        return None
    return float(f"{cell.numerator / denominator:.{_MOST_DIGITS}g}")


def _exact_value(cell: Cell) -> Value:
    if cell is None or isinstance(cell, str) or (type(cell) is int and -_WHOLE_LIMIT < cell < _WHOLE_LIMIT):
        return cell
    rounded = _rounded(cell)
    if rounded is None or isinstance(cell, float):
        return exact_text(cell)
    is_exact = Decimal(repr(rounded)).as_integer_ratio() == cell.as_integer_ratio()
    return rounded if is_exact else exact_text(cell)
