import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from attrs import evolve

from fairsched_registry import Answer, InstanceError, explain, register, solve, solver, verify
from tests.core.support import EXAMPLE, FAIREST, POOR, SHARING

pytestmark = pytest.mark.usefixtures("own_registry")


def added(name, answer=None, **declaration):
    def function(instance, context):
        return answer(instance, context) if callable(answer) else answer

    register(solver(**{"problem": "repetitive", "name": name} | declaration)(function))


def choices(instance):
    return {choice.solver: choice for choice in explain(instance).candidates}


def test_a_cheap_exact_solver_runs_alone():
    result = solve(EXAMPLE)
    assert [attempt.solver for attempt in result.route] == [explain(EXAMPLE).candidates[0].solver]
    assert (result.status, result.value, result.verification.claim) == ("optimal", 9, "proved")
    assert pickle.loads(pickle.dumps(result)).timeline == result.timeline


def test_the_order_comes_from_kind_and_cost_and_not_from_loading():
    added("dear", kind="exact", cost=1e12)
    added("quick-b", kind="heuristic", cost=5)
    added("quick-a", kind="heuristic", cost=5)
    added("cheap", kind="exact", cost=1e6)
    mine = [name for name in choices(EXAMPLE) if name in ("dear", "quick-a", "quick-b", "cheap")]
    assert mine == ["cheap", "quick-a", "quick-b", "dear"]


def test_each_refusal_has_its_reason():
    added("plain")
    added("picky", features=["mean"], requires=lambda parameters: f"n is {parameters['n']}")
    added("broken", features=["mean"], cost=lambda parameters: parameters["nonsense"])
    found = choices(EXAMPLE | {"aggregate": "mean"})
    assert [found[name].reason for name in ("plain", "picky")] == ["it does not handle mean", "n is 3"]
    assert "KeyError" in found["broken"].reason
    assert not any(found[name].can_run for name in ("plain", "picky", "broken"))
    with pytest.raises(InstanceError, match="cannot run on this instance: n is 3"):
        solve(EXAMPLE, solver="picky")


def test_a_solver_of_lateness_answers_completion_through_a_reduction():
    added(
        "late", lambda instance, _: instance.due and Answer(FAIREST, "optimal"), objectives=["lateness"], kind="exact"
    )
    assert "through the reduction" in choices(EXAMPLE)["late"].reason
    result = solve(EXAMPLE, solver="late", certify=True)
    assert (result.status, result.value, result.verification.claim) == ("optimal", 9, "proved")


def test_a_later_solver_starts_from_the_best_so_far():
    added("first", Answer(POOR), kind="exact", cost=0)
    added("second", lambda _, context: Answer(FAIREST if context.best.value == 12 else POOR), kind="exact", cost=1)
    progress = []
    solve(EXAMPLE, on_progress=progress.append)
    assert [step.value for step in progress if step.solver == "second"] == [12, 9]


def test_a_report_survives_a_crash():
    def report_then_fail(instance, context):
        context.report(Answer({"orders": np.array(FAIREST["orders"])}, bound=np.int64(7)))
        raise RuntimeError("late failure")

    added("fragile", report_then_fail)
    result = solve(EXAMPLE, solver="fragile")
    assert (result.status, result.solution, result.bound) == ("feasible", FAIREST, 7)
    assert (result.verification.claim, result.route[0].outcome) == ("unproved", "error")


def test_options_reach_the_solver_as_exact_numbers():
    added("tuned", lambda _, context: Answer(POOR, bound=context.options["floor"]), options={"floor": 1})
    assert solve(EXAMPLE, solver="tuned").bound == 1
    assert solve(EXAMPLE, solver="tuned", options={"floor": 0.1}).bound == Fraction(1, 10)
    with pytest.raises(InstanceError, match="did you mean 'floor'"):
        solve(EXAMPLE, options={"flor": 2})


def test_a_plugin_that_knows_nothing_of_shares_is_measured_against_the_true_ones():
    best = solve(SHARING)
    added("sharer", Answer(best.solution, "optimal"), problem="mms", kind="exact", cost=0)
    alone = solve(SHARING, solver="sharer")
    assert (alone.status, alone.share_bounds is not None) == ("feasible", True)
    routed = solve(SHARING)
    assert (routed.status, routed.value, routed.shares) == ("optimal", best.value, best.shares)
    assert routed.route[0].outcome == "optimal"


@pytest.mark.parametrize("setting", [{"time_limit": -1}, {"time_limit": float("nan")}, {"seed": "a"}, {"threads": 0}])
def test_bad_settings_are_refused(setting):
    with pytest.raises(InstanceError, match="must be"):
        solve(EXAMPLE, **setting)


def test_no_time_gives_no_answer():
    result = solve(EXAMPLE, time_limit=0)
    assert (result.status, result.solution, result.verification.claim) == ("unknown", None, "unproved")


def test_threads_solve_side_by_side():
    added("echo", Answer(FAIREST))
    with ThreadPoolExecutor(3) as threads:
        assert set(threads.map(lambda _: solve(EXAMPLE, solver="echo").value, range(9))) == {9}


def test_a_script_needs_no_main_guard_and_may_use_a_pool(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        f"""
import multiprocessing
from fairsched_registry import Answer, register, solve, solver, verify

@solver(problem="repetitive")
def mine(instance, context):
    return Answer({FAIREST})

def value(_):
    return solve({EXAMPLE}, solver="mine").value

register(mine)
print(value(0))
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(value, range(2)))
print(value(0))
"""
    )
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert ran.stdout.splitlines() == ["9", "[9, 9]", "9"], ran.stderr


def test_a_certificate_check_that_never_ends_is_broken_off(own_registry):
    def endless(instance, certificate):
        while True:
            pass

    added("wordy", Answer(FAIREST, certificate={"kind": "long"}))
    assert solve(EXAMPLE, solver="wordy").route[0].outcome == "invalid"
    own_registry.verifiers["repetitive"] = evolve(own_registry.verifiers["repetitive"], check_certificate=endless)
    result = solve(EXAMPLE, time_limit=1, solver="wordy")
    assert (result.value, result.verification.claim, result.route[0].outcome) == (9, "unproved", "timeout")
    report = verify(EXAMPLE, {"status": "optimal", "solution": FAIREST, "certificate": {}}, time_limit=0)
    assert (report.solution, report.claim) == ("valid", "unproved")
