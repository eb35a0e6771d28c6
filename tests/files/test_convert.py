"""The reading options, as typed on a command line."""

import json

import pytest

from fairsched_registry._cli.app import run

TABLE = "Job;Team;Länge;Notes\n7;A, Inc;1,200;x\n8;b;3;y\n"
OPTIONS = ["--problem", "mosp", "--column", "name=Job", "--column", "organization=Team", "--column", "processing=Länge"]


@pytest.fixture
def convert(tmp_path, capsys):
    def call(*options):
        path = tmp_path / "jobs.csv"
        path.write_text(TABLE, encoding="cp1252")
        return run(["convert", str(path), *OPTIONS, *options]), *capsys.readouterr()

    return call


def test_every_option_reaches_the_reader(convert):
    settled = ["--decimal", ",", "--encoding", "cp1252", "--ignore", "Notes"]
    code, out, err = convert("--machines", "b=1, A, Inc=2", "--set", "alpha=0.5", *settled)
    data = json.loads(out)
    assert (code, data["alpha"]) == (0, "1/2") and "jobs.csv" not in err
    assert data["organizations"] == [{"name": "b", "machines": 1}, {"name": "A, Inc", "machines": 2}]
    assert data["jobs"][0] == {"name": "7", "organization": "A, Inc", "processing": "6/5"}


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--machines", "2"], "cell C2 (row 2, column 'Länge'): '1,200' is ambiguous"),
        (["--machines", "two"], "--machines takes"),
        (["--machines", "b=1,b=2"], "'b' twice"),
        (["--machines", "b=1,c"], "--machines takes"),
        (["--column", "name"], "FIELD=HEADER"),
        (["--decimal", ";"], "decimal"),
        (["--encoding", "klingon"], "unknown encoding"),
        (["--first", "0"], "first"),
        (["--machines", "2", "--decimal", ".", "--set", "alfa=1"], "did you mean 'alpha'"),
    ],
)
def test_bad_options_exit_2(convert, options, expected):
    code, out, err = convert(*options)
    assert (code, out) == (2, "") and expected in err
