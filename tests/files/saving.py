"""The example tables, and ways to save a table."""

import csv
import io
import warnings
from pathlib import Path

import openpyxl

from fairsched_registry import FairschedWarning, InstanceError, load

EXAMPLES = Path(__file__).parents[2] / "examples" / "tables"
OPTIONS = {
    "clinic-week": {"problem": "repetitive", "objective": "lateness"},
    "delivery-rounds": {"problem": "repetitive"},
    "print-shop": {"problem": "utility"},
    "shifts": {"problem": "mms"},
    "shared-cluster": {"problem": "mosp", "machines": 2},
}


def example_rows(name):
    return list(csv.reader((EXAMPLES / f"{name}.csv").read_text(encoding="utf-8").splitlines()))


def delimited(rows, separator=",", end="\n", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end, **dialect).writerows(rows)
    return text.getvalue()


def workbook(rows, edit=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if edit:
        edit(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def read(path, content, **options):
    """The JSON form of a file with this content, and the notes that reading it gave."""
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        data = load(path, **options).to_dict()
    notes = [str(w.message) for w in caught if w.category is FairschedWarning and str(path) in str(w.message)]
    return data, "\n".join(notes)


def refusal(path, content, **options):
    """The message with which a file is refused."""
    try:
        data, _ = read(path, content, **options)
    except InstanceError as error:
        assert str(error).startswith(f"{path}: ")
        return str(error).removeprefix(f"{path}: ")
    raise AssertionError(f"read as {data}")
