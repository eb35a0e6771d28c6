"""The route runs an exact solver beside a heuristic, pauses what has stalled, and waits for no compiler."""

import os
import sys
import time

import pytest

from fairsched_registry import Answer, register, solve, solver
from fairsched_registry._search import contender, side_by_side
from fairsched_registry._workers import wait_for
from fairsched_registry._workers.task import Task
from fairsched_registry.workers import note_compiling
from tests.core.support import EXAMPLE, FAIREST, POOR


@pytest.fixture(autouse=True)
def no_other_solver(own_registry):
    own_registry.solvers.clear()


def added(name, function, **declaration):
    register(solver(problem="repetitive", name=name, **declaration)(function))


def routed(**options):
    result = solve(EXAMPLE, time_limit=120, tie_time=0, proof_time=0, **options)
    return result, {turn.solver: turn for turn in result.route}


def endless(answer):
    def run(instance, context):
        context.report(answer)
        while True:
            time.sleep(0.01)

    return run


def test_an_exact_solver_hears_of_what_a_heuristic_beside_it_finds(tmp_path):
    def improver(instance, context):
        context.report(Answer(POOR))
        while not (tmp_path / "listening").exists():
            time.sleep(0.01)
        endless(Answer(FAIREST))(instance, context)

    def closer(instance, context):
        (tmp_path / "listening").touch()
        while not ((best := context.best.newer()) and best.value == 9):
            time.sleep(0.01)
        return Answer(status="optimal")

    added("improver", improver)
    added("closer", closer, kind="exact")
    result, turns = routed(threads=2)
    assert (result.status, result.value, result.solver) == ("optimal", 9, "improver")
    assert turns["improver"].ran[0][0] < turns["closer"].ran[0][0] < turns["improver"].ran[-1][1]


def test_with_one_thread_a_stalled_search_is_paused_and_goes_on_where_it_was(tmp_path, monkeypatch):
    monkeypatch.setattr(contender, "_PROMISING_PATIENCE", 0.002)

    def patient(instance, context):
        with (tmp_path / "starts").open("a") as starts:
            starts.write("x")
        while not (tmp_path / "second").exists():
            time.sleep(0.01)
        return Answer(FAIREST, "optimal")

    def second(instance, context):
        (tmp_path / "second").touch()
        endless(Answer(POOR))(instance, context)

    added("patient", patient, kind="exact", cost=1e9)
    added("second", second, kind="exact", cost=2e9)
    result, turns = routed(threads=1)
    assert (result.solver, (tmp_path / "starts").read_text()) == ("patient", "x")
    assert len(turns["patient"].ran) > 1 and turns["patient"].seconds < result.seconds


def test_a_solver_that_compiles_holds_up_nobody_and_then_goes_on(tmp_path):
    def compiled(instance, context):
        note_compiling(True)
        while not (tmp_path / "answered").exists():
            time.sleep(0.01)
        note_compiling(False)
        return Answer(FAIREST, "optimal")

    def plain(instance, context):
        (tmp_path / "answered").touch()
        return Answer(POOR)

    added("compiled", compiled, kind="exact", cost=1e9)
    added("plain", plain, kind="exact", cost=2e9)
    result, turns = routed(threads=1)
    assert (result.solver, list(turns), len(turns["compiled"].ran)) == ("compiled", ["compiled", "plain"], 1)


@pytest.mark.skipif(sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs two cores to share out")
def test_others_keep_off_one_core_only_while_a_solver_compiles(tmp_path):
    cores = len(os.sched_getaffinity(0))

    def compiled(instance, context):
        note_compiling(True)
        while not (tmp_path / "spared").exists():
            time.sleep(0.01)
        note_compiling(False)
        endless(Answer(POOR))(instance, context)

    def other(instance, context):
        for expected in (cores - 1, cores):
            while len(os.sched_getaffinity(0)) != expected:
                time.sleep(0.01)
            (tmp_path / "spared").touch()
        return Answer(FAIREST, "optimal")

    added("compiled", compiled, kind="exact", cost=1e9)
    added("other", other, kind="exact", cost=2e9)
    assert routed(threads=2)[0].solver == "other"


def test_no_worker_starts_when_it_could_not_answer_in_time(monkeypatch):
    monkeypatch.setattr(side_by_side, "_ROUND_TRIP", 10**9)

    def slow(instance, context):
        context.report(Answer(POOR))
        time.sleep(0.6)

    added("slow", slow, inline=True, cost=1)
    added("late", lambda instance, context: Answer(FAIREST, "optimal"), kind="exact", cost=1e9)
    result = solve(EXAMPLE, time_limit=1.1, tie_time=0, proof_time=0)
    assert (result.status, {turn.solver for turn in result.route}) == ("feasible", {"slow"})


def test_a_gap_ends_the_search_once_it_is_met():
    def close_enough(instance, context):
        context.report(Answer(POOR, certificate={"kind": "weights", "weights": [0, 0, 1]}))
        endless(Answer(FAIREST))(instance, context)

    added("close-enough", close_enough)
    result, _ = routed(gap=0.4)
    assert (result.status, result.value, result.bound) == ("feasible", 9, 6)


def test_built_in_work_that_is_asked_to_stop_keeps_its_worker():
    def spin():
        from fairsched_engines.kernels import alarm
        from fairsched_registry._workers.mailbox import send_home

        with alarm(600) as stop:
            send_home("spinning")
            while not stop[0]:
                time.sleep(0.01)

    task = Task(spin, ())
    assert task.receive(time.monotonic() + 60) == ("sent", "spinning")
    task.end(kill=False)
    wait_for("spin", time.monotonic() + 60)
    assert task.worker.alive
