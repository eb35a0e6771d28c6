import json

import cvc5
import pytest

from fairsched_registry import InstanceError, solve, verify
from fairsched_registry._proof.smt2 import smt2_text
from tests.core.support import EXAMPLE, FAIREST, POOR, SHARING


def verdict(instance, result, **options):
    report = verify(instance, result, **options)
    return report.solution, report.claim


def test_a_saved_result_is_proved_by_its_certificate():
    report = verify(EXAMPLE, json.loads(json.dumps(solve(EXAMPLE).to_dict())))
    assert (report.solution, report.claim, report.method, report.proved_bound) == ("valid", "proved", "certificate", 9)


def test_z3_proves_a_claim_that_has_no_certificate():
    report = verify(EXAMPLE, {"status": "optimal", "solution": FAIREST, "value": 9})
    assert (report.claim, report.method, report.proved_bound) == ("proved", "z3", 9)


@pytest.mark.parametrize(
    "wrong",
    [
        {"solution": {"orders": [["a", "b"], ["c", "b", "a"]]}},
        {"solution": {"orders": [["a", "b", "b"], ["c", "b", "a"]]}},
        {"solution": "junk"},
        {"value": 8},
        {"outcomes": {"a": 1}},
    ],
)
def test_an_invalid_solution_is_never_proved(wrong):
    solution, claim = verdict(EXAMPLE, solve(EXAMPLE).to_dict() | wrong)
    assert solution == "invalid"
    assert claim != "proved"


@pytest.mark.parametrize(
    "result",
    [
        {"status": "optimal", "solution": POOR, "value": 12, "bound": 12},
        {"status": "optimal", "solution": POOR, "value": 12, "bound": 7},
        {"status": "feasible", "solution": POOR, "bound": "19/2"},
        {"status": "infeasible"},
        {"status": "unknown", "bound": "inf"},
    ],
)
def test_a_false_claim_is_refuted_by_a_checked_counterexample(result):
    report = verify(EXAMPLE, result)
    assert report.claim == "refuted"
    assert verdict(EXAMPLE, {"solution": report.counterexample})[0] == "valid"


@pytest.mark.parametrize("certificate", [{"kind": "weights", "weights": [-1, 0, 9]}, {"kind": "trust me"}, 12, []])
def test_a_forged_certificate_proves_nothing(certificate):
    report = verify(EXAMPLE, {"status": "optimal", "solution": POOR, "certificate": certificate})
    assert (report.claim, report.proved_bound) == ("refuted", None)
    assert any("certificate is rejected" in reason for reason in report.reasons)


def test_a_true_certificate_does_not_cover_a_stronger_claim():
    report = verify(EXAMPLE, {"status": "optimal", "solution": POOR, "certificate": solve(EXAMPLE).certificate})
    assert (report.claim, report.proved_bound) == ("refuted", 9)


def test_a_time_out_is_no_proof():
    assert verdict(EXAMPLE, {"status": "optimal", "solution": FAIREST}, time_limit=0) == ("valid", "unproved")


@pytest.mark.parametrize("result", [{}, {"status": "optimal"}, {"status": "optimal", "value": 9, "bound": 9}])
def test_an_answer_without_a_solution_is_not_proved(result):
    assert verdict(EXAMPLE, result) == ("absent", "unproved")


def test_yes_and_no():
    assert verdict(EXAMPLE | {"threshold": 9}, {"status": "feasible", "solution": FAIREST}) == ("valid", "proved")
    assert verdict(EXAMPLE | {"threshold": 9}, {"status": "feasible", "solution": POOR})[0] == "invalid"
    assert verdict(EXAMPLE | {"threshold": 9}, {"status": "infeasible"}) == ("absent", "refuted")
    assert verdict(EXAMPLE | {"threshold": 8}, {"status": "infeasible"}) == ("absent", "proved")


@pytest.mark.parametrize("result", [[], {"status": "great"}, {"value": "nine"}, {"format": 2}])
def test_an_unreadable_result_is_bad_input(result):
    with pytest.raises(InstanceError, match="result"):
        verify(EXAMPLE, result)


def bare(instance):
    result = solve(instance).to_dict()
    return {key: result[key] for key in ("status", "solution", "value", "bound", "shares")}


def test_shares_are_worked_out_where_a_result_has_none():
    result = bare(SHARING)
    assert result["shares"] == {"x": 6, "y": 5}
    assert verdict(SHARING, result) == ("valid", "proved")
    assert verdict(SHARING, result | {"shares": None}) == ("valid", "proved")
    assert verdict(SHARING, result | {"shares": None, "value": 1})[0] == "invalid"


@pytest.mark.parametrize("shares", [{"x": 7, "y": 5}, {"x": "6000001/1000000", "y": 5}, {"x": 6, "y": 4}, {"x": 6}])
def test_a_wrong_share_is_refuted(shares):
    assert verdict(SHARING | {"objective": "shares"}, {"status": "optimal", "shares": shares})[1] == "refuted"


def test_shares_between_bounds_are_a_weaker_claim():
    result = {"status": "feasible", "shares": {"x": 5, "y": 5}, "share_bounds": {"x": 7, "y": 5}}
    assert verdict(SHARING | {"objective": "shares"}, result)[1] == "proved"
    assert verdict(SHARING | {"objective": "shares"}, result | {"status": "optimal"})[1] == "refuted"


def cvc5_says(text):
    solver = cvc5.Solver(cvc5.TermManager())
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "claim")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said += command.invoke(solver, parser.getSymbolManager())
    return said.strip()


def test_cvc5_agrees_on_the_written_formula():
    named = EXAMPLE | {"clients": ["a|b", ") (assert false", "é"]}
    assert cvc5_says(smt2_text(named, solve(named))) == "unsat"
    assert cvc5_says(smt2_text(EXAMPLE, {"status": "optimal", "solution": POOR})) == "sat"
    assert cvc5_says(smt2_text(EXAMPLE | {"threshold": 8}, {"status": "infeasible"})) == "unsat"
    assert cvc5_says(smt2_text(SHARING, bare(SHARING))) == "unsat"
    assert cvc5_says(smt2_text(SHARING | {"objective": "shares"}, {"shares": {"x": 5, "y": 5}})) == "sat"
