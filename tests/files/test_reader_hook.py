"""Anyone's reader comes through the hook, and cannot break the others."""

from types import SimpleNamespace

import pytest

from fairsched_registry import Reader, hookimpl
from fairsched_registry._registry import Registry
from tests.files.saving import read, refusal


def read_lengths(source):
    lengths = [int(word) for word in source.data.split()[1:]]
    return {"problem": "repetitive", "clients": [f"c{j}" for j in range(len(lengths))], "processing": [lengths]}


@pytest.fixture(autouse=True)
def plugin(monkeypatch):
    readers = [
        Reader(name="lengths", suffixes=(".len",), read=read_lengths, recognizes=lambda s: s.data.startswith(b"LEN")),
        Reader(name="broken", suffixes=(".bad",), read=lambda source: None, recognizes=lambda source: 1 / 0),
    ]
    registry = Registry()
    registry.add_installed()
    registry.add_plugins({"readers": lambda: SimpleModule(fairsched_readers=hookimpl(lambda: readers))})
    monkeypatch.setattr("fairsched_registry._load.registry", lambda: registry)


class SimpleModule(SimpleNamespace):
    __hash__ = object.__hash__


@pytest.mark.parametrize("name", ["week.LEN", "week"])
def test_a_reader_is_chosen_by_suffix_or_content(tmp_path, name):
    assert read(tmp_path / name, "LEN 3 4", problem="repetitive")[0]["processing"] == [[3, 4]]


def test_a_failing_reader_is_named(tmp_path):
    assert "the reader 'lengths' failed: ValueError" in refusal(tmp_path / "a.len", "LEN x")
    assert "the reader 'broken' returned None" in refusal(tmp_path / "a.bad", "x")
    assert read(tmp_path / "week", "day,a\nMon,1", problem="repetitive")[0]["processing"] == [[1]]
