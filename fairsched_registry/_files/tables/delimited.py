"""CSV and TSV. The separator is the one under which the header fits best, whatever the file's suffix."""

import csv
import io
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from fairsched_registry._declare.reader import Source
from fairsched_registry._files.places import FileError
from fairsched_registry._files.tables.grid import Grid, Row, check_cells
from fairsched_registry._files.text import decode

_SEPARATORS = ",;\t|"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,; \t]*$', re.IGNORECASE | re.MULTILINE)
_OPENING_ROWS = 200


def read_delimited(source: Source, fit: Callable[[Grid], tuple[int, ...]]) -> Grid:
    text = decode(source)
    if (hint := _EXCEL_HINT.match(text)) and hint[1] != '"':
        separator, text = hint[1], text[hint.end() :]
    else:
        check_cells(max(map(text.count, _SEPARATORS)))
        present = [mark for mark in _SEPARATORS if mark in text] or [","]
        separator = max(present, key=lambda mark: fit(Grid(_opening_rows(text, mark))))
    check_cells(text.count(separator) + text.count("\n"))
    try:
        return Grid(_rows(text, separator), separator=separator)
    except FileError:
        # The csv module passes over spaces before an opening quote, but not over those after a closing one.
        return Grid(_rows(re.sub(rf'" +(?={re.escape(separator)}|\n|\Z)', '"', text), separator), separator=separator)


def _opening_rows(text: str, separator: str) -> list[Row]:
    rows = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(text[: 2**22].lstrip("\n")), delimiter=separator, skipinitialspace=True)
        for row in islice(reader, _OPENING_ROWS):
            rows.append(list(map(str.strip, row)))
    return rows


def _rows(text: str, separator: str) -> list[Row]:
    """Strictly, or else a quote that is never closed would swallow the rows below it."""
    rows: list[Row] = []
    try:
        for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True):
            rows.append(list(map(str.strip, row)))
    except csv.Error as error:
        if "field limit" in str(error):
            cause = f"a cell has more than {csv.field_size_limit():,} characters, or a quote is not closed"
        elif "end of data" in str(error):
            cause = 'a quote (") is not closed, or the file is cut off'
        else:
            cause = 'text follows a closing quote; put the whole cell in quotes, and double ("") each quote inside it'
        raise FileError(cause, f"row {len(rows) + 1}") from None
    return rows
