"""`verify` proves a result exactly when every field that it states is true, as exhaustive search has it."""

import json
from fractions import Fraction
from itertools import islice
from math import inf
from random import Random

import pytest

from fairsched_registry import Rejected, load, solve, solver, verify
from fairsched_registry._kit.instances import instances_for
from fairsched_registry._registry import registry, verifier_of
from fairsched_registry.numbers import to_json, to_number
from tests.core.oracles import TRUTH
from tests.core.support import EXAMPLE, FAIREST, fairsched, saved
from tests.mms import exhaustive as mms

SIGNATURES = [
    (problem.name, objective)
    for problem in registry().problems.values()
    if any(each.problem == problem.name for each in registry().solvers.values())
    for objective in problem.objectives
]
NUMBERS = ("value", "bound")
NUMBERS_BY_NAME = ("outcomes", "shares", "share_bounds")

# Everyone's share is 2, yet someone gets less than 0: Feige, Sapir and Tauber's goods, and one chore for each agent.
GOODS = [[1, 16, 23, 26, 4, 10, 12, 19, 9], [1, 16, 22, 26, 4, 9, 13, 20, 9], [1, 15, 23, 25, 4, 10, 13, 20, 9]]
NEGATIVE = {
    "problem": "mms",
    "agents": ["x", "y", "z"],
    "jobs": [{"name": f"g{j}", "values": [4 * value for value in values]} for j, values in enumerate(zip(*GOODS))]
    + [{"name": f"c{j}", "values": [-158] * 3, "processing": 1, "deadline": 1} for j in range(3)],
}
TWO_GOODS = {"problem": "mms", "agents": ["x", "y"], "jobs": [{"name": name, "values": [1, 1]} for name in "ab"]}
ONE_EACH = {"status": "feasible", "solution": {"bundles": {"x": ["a"], "y": ["b"]}}, "shares": {"x": 1, "y": 1}}


class Oracle:
    def __init__(self, instance):
        self.instance, self.verifier, self.shares = instance, verifier_of(instance), None
        if instance.problem == "mms":
            self.status, self.value, self.shares = mms.answer(instance)
        elif instance.problem in TRUTH:
            self.status, self.value = TRUTH[instance.problem](instance)
        else:  # its changes are real numbers, which no search can list
            result = solve(instance, certify=True)
            assert result.verification.claim == "proved"
            self.status, self.value = result.status, result.value

    def evaluate(self, solution, shares):
        fixes = shares and self.instance.sense != "shares"
        return self.verifier.evaluate(
            self.verifier.shares.fix(self.instance, shares) if fixes else self.instance, solution
        )

    def bounds(self, bound):
        if self.instance.sense not in ("min", "max"):
            return False
        return self.value is None or (bound <= self.value if self.instance.sense == "min" else bound >= self.value)

    def is_true(self, result):
        value, bound = (None if result.get(key) is None else to_number(result[key]) for key in NUMBERS)
        outcomes, shares, share_bounds = (
            {name: to_number(number) for name, number in (result.get(key) or {}).items()} for key in NUMBERS_BY_NAME
        )
        status, solution = result["status"], result.get("solution")
        if (shares or share_bounds) and not self._shares_hold(status, shares, share_bounds):
            return False
        if (status == "infeasible" and self.status != "infeasible") or (bound is not None and not self.bounds(bound)):
            return False
        answer = shares if self.instance.sense == "shares" else solution
        if status in ("optimal", "feasible") and not answer:
            return False
        if solution is None:
            return value is None and not outcomes and not result.get("timeline")
        try:
            self.evaluate(solution, self.shares)
            own = self.evaluate(solution, shares or self.shares)
        except Rejected:
            return False
        if value not in (None, own.value) or any(own.outcomes.get(name) != x for name, x in outcomes.items()):
            return False
        if status == "optimal" and (own.value != self.value or bound not in (None, own.value)):
            return False
        sign = 1 if self.instance.sense == "min" else -1
        return bound is None or sign * bound <= sign * own.value

    def _shares_hold(self, status, shares, share_bounds):
        if self.instance.problem != "mms" or self.instance.targets is not None:
            return False
        if any(stated and tuple(stated) != self.instance.agents for stated in (shares, share_bounds)):
            return False
        if self.shares is None:
            return not shares
        if shares and (status == "optimal" or not share_bounds) and shares != self.shares:
            return False
        reached = all(-inf < share <= self.shares[agent] for agent, share in shares.items())
        return reached and all(self.shares[agent] <= limit for agent, limit in share_bounds.items())


def near(number):
    number = 1 if number is None else to_number(number)
    finite = [0, 1, -1] if isinstance(number, float) else [number + 1, number - 1, number + Fraction(1, 7)]
    return to_json([*finite, inf, -inf])


def alterations(result, rng):
    """The result with one field changed."""
    yield from (result | {"status": status} for status in ("optimal", "feasible", "infeasible", "unknown"))
    for key in NUMBERS:
        yield from (result | {key: number} for number in near(result[key]))
    for key in NUMBERS_BY_NAME:
        stated = result.get(key) or result.get("shares") or result["outcomes"] or {"nobody": 0}
        name = rng.choice(list(stated))
        yield from (result | {key: stated | {name: number}} for number in near(stated[name]))
        yield result | {key: stated | {"nobody": 0}}
    yield from (result | {key: None} for key in result if key != "status")


def with_open_shares(oracle, result):
    """A true result that leaves the shares open, and has no certificate."""
    low = {agent: share - 1 for agent, share in oracle.shares.items()}
    opened = result | {"status": "feasible", "shares": low, "certificate": None, "bound": None}
    opened["share_bounds"] = {agent: share + 1 for agent, share in oracle.shares.items()}
    if result["solution"]:
        opened["value"] = oracle.evaluate(result["solution"], low).value
    return to_json(opened | {"status": result["status"]} if result["status"] == "infeasible" else opened)


def check_each_alteration(oracle, result, rng):
    verdicts = set()
    for altered in [result, *alterations(result, rng)]:
        report, is_true = verify(oracle.instance, altered), oracle.is_true(altered)
        nothing_claimed = "Nothing is claimed beyond the solution." in report.reasons and report.solution != "invalid"
        assert (report.claim == "proved" or nothing_claimed) == is_true, (oracle.instance.to_dict(), altered, report)
        assert report.proved_bound is None or oracle.bounds(report.proved_bound), (altered, report)
        verdicts.add(is_true)
    assert verdicts == {True, False}


@pytest.mark.parametrize(("problem", "objective"), SIGNATURES)
def test_each_field_in_turn(problem, objective):
    features = set(registry().problems[problem].features) - {"callable"}
    anything = solver(problem=problem, objectives=[objective], features=features)(lambda *_: None)
    for instance, _ in islice(instances_for(anything, seed=1), 1, 7 if problem == "mms" else 4):
        oracle, result, rng = Oracle(instance), solve(instance).to_dict(), Random(0)
        check_each_alteration(oracle, result, rng)
        if oracle.shares:
            check_each_alteration(oracle, with_open_shares(oracle, result), rng)
        if result["timeline"]:
            moved = [result["timeline"][0] | {"end": "1000001/7"}, *result["timeline"][1:]]
            assert verify(instance, result | {"timeline": moved}).claim == "unproved"


def test_a_bound_against_shares_that_are_too_low_says_nothing_of_a_negative_ratio():
    result = solve(NEGATIVE).to_dict()
    assert (result["value"], result["shares"]) == (-1, {"x": 2, "y": 2, "z": 2})
    low = {"status": "feasible", "solution": result["solution"], "shares": {"x": 1, "y": 1, "z": 1}, "value": -2}
    for evidence in ({}, {"certificate": result["certificate"]}):
        report = verify(NEGATIVE, low | evidence | {"bound": -2, "share_bounds": result["shares"]})
        assert report.claim == "refuted" and (report.proved_bound is None or report.proved_bound >= -1)
    assert verify(NEGATIVE, low | {"bound": None, "share_bounds": result["shares"]}).claim == "proved"


def test_share_bounds_are_checked_even_beside_optimal():
    assert verify(TWO_GOODS, ONE_EACH | {"status": "optimal", "share_bounds": {"x": 0, "y": 0}}).claim == "refuted"
    assert verify(TWO_GOODS, ONE_EACH | {"share_bounds": {"x": "inf", "y": "inf"}}).claim == "proved"


@pytest.mark.parametrize("share_bounds", [None, {"x": 9, "y": 9}])
def test_a_solution_that_misses_the_true_shares_is_invalid(share_bounds):
    result = {"solution": {"bundles": {"x": ["a", "b"]}}, "shares": {"x": 0, "y": 0}, "share_bounds": share_bounds}
    assert verify(TWO_GOODS | {"objective": "targets"}, result).solution == "invalid"


def test_a_solution_may_stand_beside_the_claims():
    assert verify(EXAMPLE, FAIREST | {"status": "optimal"}).claim == "proved"
    assert verify(EXAMPLE, {"orders": [["a", "nobody"]], "bound": 1}).solution == "invalid"
    assert verify(EXAMPLE, {"bound": 1, "tool": "mine"}).claim == "proved"


def test_optimal_means_that_value_and_bound_are_equal():
    report = verify(EXAMPLE, {"status": "optimal", "solution": FAIREST, "bound": 1})
    assert report.claim == "unproved" and "value and bound are equal" in report.reasons[-1]


@pytest.mark.parametrize("huge", ["1e4400", "-1e4400", "1e-4400"])
def test_a_number_of_any_length_gets_a_verdict(huge):
    positive = to_number(huge) > 1
    assert verify(EXAMPLE, {"solution": FAIREST, "bound": huge}).claim == ("refuted" if positive else "proved")
    assert verify(EXAMPLE, {"solution": FAIREST, "value": huge}).solution == "invalid"
    for key in ("shares", "share_bounds"):
        expected = "proved" if positive and key == "share_bounds" else "refuted"
        assert verify(TWO_GOODS, ONE_EACH | {key: {"x": huge, "y": 1}}).claim == expected


def test_a_slow_certificate_is_broken_off():
    jobs = [{"name": f"j{j}", "values": [1, 2, 3], "processing": 2**j, "deadline": 2**15 - 1} for j in range(16)]
    agents = ["x", "y", "z"]
    slow = {"certificate": {"kind": "group-prices", "bound": 1, "weights": ["1/3", "1/7", "1/11"]}}
    result = {"status": "unknown", "certificate": {"shares": dict.fromkeys(agents, slow)}}
    report = verify(load({"problem": "mms", "agents": agents, "jobs": jobs}), result, time_limit=0)
    assert report.claim == "unproved" and "A check ran out of time." in report.reasons


@pytest.mark.parametrize(
    ("solution", "code"), [(FAIREST, 0), ({"orders": [["a", "b", "x"]] * 2}, 1), ({"order": []}, 1)]
)
def test_a_bare_solution_is_checked_as_one(tmp_path, solution, code):
    done = fairsched("verify", saved(tmp_path, EXAMPLE), saved(tmp_path, solution, "solution.json"), "--json")
    assert (done.returncode, json.loads(done.stdout)["solution"]) == (code, "invalid" if code else "valid")
