"""Taillard matrices, Spliddit files and workload logs."""

import gzip
from random import Random

import pytest

from benchmarks.readers import READERS
from fairsched_registry import load
from tests.files.saving import read, refusal

CAPTIONED = (
    "number of jobs, number of machines, initial seed :\r\n 3 2 99 7 7\r\nprocessing times :\r\n 1 2 3\r\n 4 5 6\r\n"
)


def job(number, run_time, processors=1, group=1, status=1, requested=-1):
    return f"{number} 0 0 {run_time} {processors} -1 -1 {requested} -1 -1 {status} 5 {group} -1 -1 -1 -1 -1\n"


def summary(data):
    return [(job["name"], job["organization"], job["processing"]) for job in data["jobs"]]


@pytest.mark.parametrize(
    "content", [CAPTIONED, "3 2\n1 2 3\n4 5 6", "3 2\n1 2\n3\n4 5\n6\n", "3\t2\n0 1 1 4\n0 2 1 5\n0 3 1 6\n"]
)
def test_a_taillard_row_is_a_day(tmp_path, content):
    assert read(tmp_path / "a.fsp", content)[0]["processing"] == [[1, 2, 3], [4, 5, 6]]


def test_one_of_several_matrices(tmp_path):
    content = CAPTIONED + CAPTIONED.replace("4 5 6", "7 8 9")
    assert "holds 2 matrices" in read(tmp_path / "a.fsp", content)[1]
    assert read(tmp_path / "a.fsp", content, sheet=2)[0]["processing"][1] == [7, 8, 9]


def test_spliddit_copies_are_jobs(tmp_path):
    data, _ = read(tmp_path / "a.instance", "2 3\r\n\r\n 5\t 0\t 1\r\n 2.5\t 3\t 4\r\n\r\n1 0 2")
    assert data["agents"] == ["agent1", "agent2"]
    jobs = [(job["name"], job["values"]) for job in data["jobs"]]
    assert jobs == [("item1", [5, "5/2"]), ("item3-1", [1, 4]), ("item3-2", [1, 4])]


def test_a_log_counts_what_it_leaves_out(tmp_path):
    lines = [job(1, 10), job(2, 0), job(3, 5, processors=4), job(4, 2.5, group=7), job(5, -1), job(6, 3, -1, -1, 1, 1)]
    content = gzip.compress(("; Computer: Jülich\n\n" + "".join(lines)).encode("latin-1"))
    data, notes = read(tmp_path / "a.swf.gz", content, machines=2)
    assert summary(data) == [("1", "1", 10), ("4", "7", "5/2"), ("6", "unknown", 3)]
    assert "left out 3 jobs: 2 with no run time, 1 not serial" in notes and "1 job with no group" in notes
    data, notes = read(tmp_path / "a.swf.gz", content, machines={7: 1, "1": 3}, first=2)
    assert data["organizations"] == [{"name": "7", "machines": 1}, {"name": "1", "machines": 3}]
    assert len(data["jobs"]) == 2 and "left out 2 jobs" in notes


def test_a_preempted_job_counts_once(tmp_path):
    parts_only = job(1, 4, status=2) + job(2, 9) + job(1, 6, status=3)
    whole_and_parts = job(3, 7) + job(3, 3, status=2) + job(3, 4, status=3)
    data, _ = read(tmp_path / "a.swf", parts_only + whole_and_parts, machines=1)
    assert summary(data) == [("1", "1", 10), ("2", "1", 9), ("3", "1", 7)]
    assert summary(read(tmp_path / "a.swf", parts_only, machines=1, first=1)[0]) == [("1", "1", 10)]


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.fsp", CAPTIONED[:-4], "line 5: the matrix ends after 5 times"),
        ("a.fsp", CAPTIONED + "7 8 9", "line 6: more follows"),
        ("a.fsp", CAPTIONED.replace(" 1 2 3", " 1 2"), "line 4: has 2 times"),
        ("a.fsp", CAPTIONED.replace("5", "x"), "line 5, number 2: expected a number"),
        ("a.fsp", CAPTIONED.replace("5", "-5"), "line 5, number 2: may not be negative"),
        ("a.fsp", "3 2\n1 4\n2 5\n3 6\n", "line 1: expected 2 rows of 3 times"),
        ("a.fsp", "99999999999 99999999999\n1\n", "ends after 1 times"),
        ("a.fsp", "only words", "expected the numbers of jobs"),
        ("a.instance", "2 2\n1 2\n3\n1 1", "line 3: has 1 number"),
        ("a.instance", "2 2\n1 2\n3 4\n", "number of copies"),
        ("a.instance", "1 1\n1\n99999999999", "line 3: the items have 99,999,999,999 copies"),
        ("a.instance", "1 2\n1 inf\n1 1", "line 2, number 2: must be finite"),
        ("a.swf", job(1, 4) + job(2, 4)[:20], "line 2: has 9 fields"),
        ("a.swf", job(1, "x"), "line 1, field 4 (run time): expected a number"),
        ("a.swf", job(1, 4) + job(1, 4), "line 2: job number 1 is repeated from line 1"),
        ("a.swf", job(1, 4, processors=8), "no serial job with a run time (1 not serial)"),
        ("a.swf", job(1, 4), "--machines"),
    ],
)
def test_bad_files_name_the_line(tmp_path, name, content, expected):
    assert expected in refusal(tmp_path / name, content)


def test_a_format_holds_one_problem(tmp_path):
    assert "holds a 'repetitive' instance" in refusal(tmp_path / "a.fsp", CAPTIONED, problem="mms")


@pytest.mark.parametrize("reader", READERS)
def test_the_benchmark_files_have_their_size(tmp_path, reader):
    path, options = READERS[reader](Random(0), 40, tmp_path)
    data = load(path, **options).to_dict()
    assert (len(data["jobs"]) if "jobs" in data else sum(map(len, data["processing"]))) == 40
