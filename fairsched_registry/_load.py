"""`load`: from a file or a dict to a validated instance."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import IO, Any, TypeGuard, cast

from attrs import evolve

from fairsched_registry import fields
from fairsched_registry._clock import CLOCK_KEYS, clock_in
from fairsched_registry._collector import collector_paused
from fairsched_registry._declare.reader import Reader, Source
from fairsched_registry._declare.types import Instance, JsonMapping, JsonObject
from fairsched_registry._errors import FairschedWarning, InstanceError, brief, located, suggestion
from fairsched_registry._files.content import Content, File, name_of, read_content, read_open_file
from fairsched_registry._files.origin import Origin, remember
from fairsched_registry._files.places import Traced, held_notes, in_file
from fairsched_registry._files.settings import resolved
from fairsched_registry._files.tables.frames import DataFrame, frame_grid, records_grid
from fairsched_registry._files.tables.grid import Grid
from fairsched_registry._files.tables.reader import read_table
from fairsched_registry._past import Past, with_past
from fairsched_registry._registry import registry
from fairsched_registry._result import FORMAT

_ENVELOPE = ("problem", "format")
Loadable = Instance | JsonMapping | str | os.PathLike[str]
"""An instance, its JSON form, or the path of a file that needs no options."""


def load(
    source: File | JsonMapping | DataFrame | Sequence[JsonMapping] | IO[str] | IO[bytes],
    *,
    problem: str | None = None,
    objective: str | None = None,
    settings: JsonMapping | None = None,
    columns: Mapping[str, str] | None = None,
    machines: int | Mapping[str, int] | None = None,
    first: int | None = None,
    ignore: Iterable[str] = (),
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    options: JsonMapping | None = None,
    unit: str | None = None,
    start: str | None = None,
    chores: bool = False,
    past: Past | None = None,
) -> Instance:
    """Read and validate an instance. Raises InstanceError. What is left out is reported as a FairschedWarning.

    Args:
        source: A path, "-" for standard input, an open file, or the JSON form as a dict; or a table, as a pandas
            DataFrame or a list with a dict for each row.
        problem: Sets the key `problem`. A table needs it.
        objective: Sets the key `objective`.
        settings: Sets any top-level keys; None removes its key.
        columns: For a table: the header under which a field is found.
        machines: What each organization owns: one number for all, or a number by name.
        first: Take only so many jobs of a log.
        ignore: Headers of columns to pass over.
        sheet: A sheet's name, or its number from 1.
        encoding: The encoding of text that is not UTF-8.
        decimal: The decimal mark, "." or ",", where a file leaves it open.
        options: The reading options that a problem's tables declare for themselves.
        unit: Sets the key `unit`: "s", "min", "h" or "d". A table's times are converted to it.
        start: Sets the key `start`, such as "08:30". A table's times of day count from it.
        chores: Read each value of a table as a burden.
        past: An earlier result, or its path. The instance takes over its `carry`.
    """
    keys = {"problem": problem, "objective": objective, "unit": unit, "start": start}
    overrides = dict(settings or {}) | {key: value for key, value in keys.items() if value is not None}
    if isinstance(source, Mapping):
        with collector_paused():
            instance = parse_instance(_overridden(source, overrides))
        return instance if past is None else with_past(instance, past)
    if decimal not in (None, ".", ","):
        raise InstanceError(f"must be '.' or ',', got {brief(decimal)}", ("decimal",))
    instance = _load_file(
        *_opened(source),
        overrides,
        columns=dict(columns or {}),
        machines=machines,
        first=None if first is None else fields.count(first, ("first",), least=1),
        ignore=(ignore,) if isinstance(ignore, str) else tuple(ignore),
        sheet=None if sheet is None else str(sheet),
        encoding=encoding,
        decimal=decimal,
        chores=fields.flag(chores, ("chores",)) or None,
        options=dict(options or {}),
    )
    return instance if past is None else with_past(instance, past)


def parse_instance(data: JsonMapping) -> Instance:
    problems = registry().problems
    if "problem" not in data:
        typos = [key for key in data if suggestion(key, ["problem"]).startswith("did")]
        if typos:
            raise InstanceError(f"unknown key {brief(typos[0])}; did you mean 'problem'?")
        raise InstanceError(f"is missing; expected one of {', '.join(problems)}", ("problem",))
    version = data.get("format", FORMAT)
    if isinstance(version, bool) or version != FORMAT:
        raise InstanceError(f"this version of fairsched reads format {FORMAT}, not {brief(version)}", ("format",))
    problem = problems[fields.choice(data["problem"], ("problem",), problems)]
    return problem.parse({key: value for key, value in data.items() if key not in _ENVELOPE})


def as_instance(given: Loadable) -> Instance:
    """An instance as it is; anything else, loaded."""
    return given if is_instance(given) else load(cast(JsonMapping, given))


def is_instance(given: object) -> TypeGuard[Instance]:
    return isinstance(getattr(given, "problem", None), str)


def _opened(source: object) -> tuple[File, Grid | None]:
    """A file to read; or the name and the cells of a table that is at hand."""
    if isinstance(source, str | os.PathLike | Content):
        return source, None
    if isinstance(source, list | tuple):
        return Content("the records", b""), records_grid(source)
    if isinstance(source, DataFrame):
        return Content("the DataFrame", b""), frame_grid(source)
    if callable(getattr(source, "read", None)):
        return read_open_file(cast(IO[bytes], source)), None
    raise InstanceError(f"expected a path, an open file, a dict, a DataFrame or a list of records, got {brief(source)}")


def _overridden(data: JsonMapping, overrides: JsonMapping) -> JsonMapping:
    if not overrides:
        return data
    overrides = _resolved(overrides, data)
    return {key: value for key, value in {**data, **overrides}.items() if value is not None or key not in overrides}


def _resolved(overrides: JsonMapping, data: JsonMapping) -> JsonObject:
    """The values that were typed, by their keys' types and on the clock that the instance will have."""
    name = overrides.get("problem", data.get("problem"))
    problem = registry().problems.get(name) if isinstance(name, str) else None
    layout = registry().tables.get(problem.name) if problem else None
    if not problem or not layout or not layout.clock:
        return resolved(overrides, problem.settings if problem else {})
    keys = resolved({key: overrides[key] for key in CLOCK_KEYS if key in overrides}, dict.fromkeys(CLOCK_KEYS, "name"))
    return resolved({**overrides, **keys}, problem.settings, clock_in({**data, **keys}))


def _resolved_early(overrides: JsonMapping) -> JsonObject:
    """For a reader. The file may yet state the unit, so a time that needs it is left out for now."""
    always = {key: overrides[key] for key in ("problem", *CLOCK_KEYS) if key in overrides}
    settings = _resolved(always, {})
    for key in overrides:
        with suppress(InstanceError), held_notes():
            settings[key] = _resolved({**always, key: overrides[key]}, {})[key]
    return settings


@collector_paused()
def _load_file(path: File, grid: Grid | None, overrides: JsonMapping, **options: Any) -> Instance:
    try:
        with held_notes() as notes:
            instance, origin = _read_instance(path, grid, overrides, **options)
    finally:
        for message in notes:
            warnings.warn(f"{name_of(path)}: {message}", FairschedWarning, stacklevel=4)
    remember(instance, evolve(origin, notes=tuple(notes)))
    return instance


def _read_instance(path: File, grid: Grid | None, overrides: JsonMapping, **options: Any) -> tuple[Instance, Origin]:
    name, problem = name_of(path), overrides.get("problem")
    if problem is not None:
        fields.choice(problem, ("problem",), registry().problems)
    try:
        settings = _resolved_early(overrides)
        source = Source(name=name, data=read_content(path), problem=problem, settings=settings, **options)
        data = read_table(source, grid) if grid else _read(source)
    except InstanceError as error:
        raise in_file(error, name) from None
    try:
        return parse_instance(_overridden(data, overrides)), data.origin if isinstance(data, Traced) else Origin()
    except InstanceError as error:
        if error.place and error.place[0] in overrides:
            raise in_file(error, name) from None
        raise in_file(error, name, data.locate(error.place) if isinstance(data, Traced) else None) from None


def _read(source: Source) -> JsonMapping:
    reader = _reader_for(source)
    if registry().is_built_in(reader):
        return reader.read(source)
    try:
        data = reader.read(source)
    except InstanceError:
        raise
    except (Exception, SystemExit) as error:
        raise InstanceError(f"the reader {reader.name!r} failed: {located(error)}") from None
    if not isinstance(data, Mapping):
        raise InstanceError(f"the reader {reader.name!r} returned {brief(data)}, not the JSON form of an instance")
    return data


def _recognizes(reader: Reader, source: Source) -> bool:
    with suppress(Exception):  # a plugin's reader that chokes on the content does not recognize it
        return bool(reader.recognizes and reader.recognizes(source))
    return False


def _reader_for(source: Source) -> Reader:
    """The reader with the longest matching suffix; failing that, the first that recognizes the content."""
    readers = registry().readers.values()
    name = source.name.lower()
    for reader in readers:
        if name.removesuffix(".gz").endswith(reader.shares_suffixes) and _recognizes(reader, source):
            return reader
    by_suffix = {suffix.lower(): reader for reader in reversed(readers) for suffix in reader.suffixes}
    matching = [suffix for suffix in by_suffix if name.endswith((suffix, f"{suffix}.gz"))]
    if matching:
        return by_suffix[max(matching, key=len)]
    for reader in sorted(readers, key=lambda reader: (reader.last_resort, registry().is_built_in(reader))):
        if _recognizes(reader, source):
            return reader
    suffixes = ", ".join(suffix for reader in readers for suffix in reader.suffixes)
    raise InstanceError(f"its format is not known; for a table give --problem, or end the name with one of {suffixes}")
