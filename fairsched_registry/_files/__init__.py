"""Reading instances, and other JSON documents, from files."""

import os
from typing import Any

from fairsched_registry._declare.hooks import hookimpl
from fairsched_registry._declare.reader import Reader, Source
from fairsched_registry._declare.table import TableLayout
from fairsched_registry._errors import InstanceError
from fairsched_registry._files.content import name_of, read_content
from fairsched_registry._files.json_reader import looks_like_json, parse_object, read_json
from fairsched_registry._files.limits import MAX_RESULT_DIGITS, MAX_RESULT_NESTING
from fairsched_registry._files.places import in_file
from fairsched_registry._files.spliddit import looks_like_spliddit, read_spliddit
from fairsched_registry._files.tables import looks_like_table, looks_like_workbook, read_table
from fairsched_registry._files.tables.layouts import LAYOUTS
from fairsched_registry._files.taillard import looks_like_taillard, read_taillard
from fairsched_registry._files.text import decode
from fairsched_registry._files.workload import looks_like_workload, read_workload


@hookimpl
def fairsched_readers() -> list[Reader]:
    return [
        Reader(name="json", suffixes=(".json",), read=read_json, recognizes=looks_like_json),
        Reader(name="taillard", suffixes=(".fsp",), read=read_taillard, recognizes=looks_like_taillard),
        Reader(name="spliddit", suffixes=(".instance",), read=read_spliddit, recognizes=looks_like_spliddit),
        Reader(name="swf", suffixes=(".swf",), read=read_workload, recognizes=looks_like_workload),
        Reader(name="xlsx", suffixes=(".xlsx", ".xlsm"), read=read_table, recognizes=looks_like_workbook),
        Reader(name="tsv", suffixes=(".tsv",), read=read_table),
        Reader(name="csv", suffixes=(".csv",), read=read_table, recognizes=looks_like_table),
    ]


@hookimpl
def _fairsched_tables() -> list[TableLayout]:
    return LAYOUTS


def read_json_document(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A result, or the source of a reduction, from a path or "-". Decimals come back as exact fractions."""
    name = name_of(path)
    try:
        return parse_object(decode(Source(name=name, data=read_content(path))), MAX_RESULT_DIGITS, MAX_RESULT_NESTING)
    except InstanceError as error:
        raise in_file(error, name) from None
