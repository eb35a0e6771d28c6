"""`load`: from a file or a dict to a validated instance."""

import gc
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from fairsched_registry._declare.problem import Instance
from fairsched_registry._declare.reader import Reader, Source
from fairsched_registry._errors import InstanceError, brief, describe, suggestion
from fairsched_registry._files.content import Content, File, name_of, read_content
from fairsched_registry._files.places import Traced, in_file
from fairsched_registry._problems import fields
from fairsched_registry._registry import registry
from fairsched_registry._result import FORMAT

_ENVELOPE = ("problem", "format")


def load(
    source: File | Mapping[str, Any],
    *,
    problem: str | None = None,
    objective: str | None = None,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    machines: int | Mapping[str, int] | None = None,
    first: int | None = None,
    ignore: Iterable[str] = (),
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Instance:
    """Read an instance from a path ("-" is standard input) or from its JSON form. Raises InstanceError.

    `problem`, `objective` and `settings` set top-level keys; a setting of None removes its key. The rest is for files:
    `columns` maps fields to a table's headers, and `ignore` lists headers to pass over; `machines` is what each
    organization owns; `first` takes only so many jobs of a log; `sheet` is a sheet's name or number; `encoding` and
    `decimal` ("." or ",") settle what a file leaves open. What is left out is reported as a FairschedWarning.
    """
    overrides = dict(settings or {})
    if problem is not None:
        overrides["problem"] = problem
    if objective is not None:
        overrides["objective"] = objective
    if isinstance(source, Mapping):
        return parse_instance(_overridden(source, overrides))
    if not isinstance(source, str | os.PathLike | Content):
        raise InstanceError(f"expected a path or a dict, got {brief(source)}")
    if decimal not in (None, ".", ","):
        raise InstanceError(f"must be '.' or ',', got {brief(decimal)}", ("decimal",))
    return _load_file(
        source,
        overrides,
        columns=dict(columns or {}),
        machines=machines,
        first=None if first is None else fields.count(first, ("first",), least=1),
        ignore=(ignore,) if isinstance(ignore, str) else tuple(ignore),
        sheet=None if sheet is None else str(sheet),
        encoding=encoding,
        decimal=decimal,
    )


def parse_instance(data: Mapping[str, Any]) -> Instance:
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


def as_instance(given: Any) -> Instance:
    """An instance as it is; a path or a dict, loaded."""
    return load(given) if isinstance(given, str | os.PathLike | Mapping) else given


def _overridden(data: Mapping[str, Any], overrides: Mapping[str, Any]) -> Mapping[str, Any]:
    if not overrides:
        return data
    return {key: value for key, value in {**data, **overrides}.items() if value is not None or key not in overrides}


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes millions of objects and no garbage, so the cycle collector would only walk them again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_collector_paused()
def _load_file(path: File, overrides: Mapping[str, Any], **options: Any) -> Instance:
    name, problem = name_of(path), overrides.get("problem")
    if problem is not None:
        fields.choice(problem, ("problem",), registry().problems)
    try:
        data = _read(Source(name=name, data=read_content(path), problem=problem, settings=overrides, **options))
    except InstanceError as error:
        raise in_file(error, name) from None
    try:
        return parse_instance(_overridden(data, overrides))
    except InstanceError as error:
        if error.place and error.place[0] in overrides:
            raise in_file(error, name) from None
        raise in_file(error, name, data.locate(error.place) if isinstance(data, Traced) else None) from None


def _read(source: Source) -> Mapping[str, Any]:
    reader = _reader_for(source)
    if registry().is_built_in(reader):
        return reader.read(source)
    try:
        data = reader.read(source)
    except InstanceError:
        raise
    except (Exception, SystemExit) as error:
        raise InstanceError(f"the reader {reader.name!r} failed: {describe(error)}") from None
    if not isinstance(data, Mapping):
        raise InstanceError(f"the reader {reader.name!r} returned {brief(data)}, not the JSON form of an instance")
    return data


def _reader_for(source: Source) -> Reader:
    """The reader with the longest matching suffix; failing that, the first that recognizes the content."""
    readers = registry().readers.values()
    name = source.name.lower()
    by_suffix = {suffix.lower(): reader for reader in reversed(readers) for suffix in reader.suffixes}
    matching = [suffix for suffix in by_suffix if name.endswith((suffix, f"{suffix}.gz"))]
    if matching:
        return by_suffix[max(matching, key=len)]
    for reader in sorted(readers, key=registry().is_built_in):  # the last built-in one takes almost any text
        with suppress(Exception):  # a plugin's reader that chokes on the content does not recognize it
            if reader.recognizes and reader.recognizes(source):
                return reader
    suffixes = ", ".join(suffix for reader in readers for suffix in reader.suffixes)
    raise InstanceError(f"its format is not known; for a table give --problem, or end the name with one of {suffixes}")
