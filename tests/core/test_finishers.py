"""Tie-breakers and provers, for a problem of the test's own: split sizes so that the largest load is low."""

import base64
import zlib
from itertools import product
from random import Random
from types import SimpleNamespace

import pytest
from attrs import frozen

from fairsched_registry import (
    Answer,
    Encoding,
    Evaluation,
    InstanceError,
    Problem,
    Rejected,
    TieEncoding,
    TieScores,
    TieVerifier,
    Verifier,
    check_solver,
    fields,
    hookimpl,
    register,
    solve,
    solver,
    verify,
)
from fairsched_registry.proofs import MAX_OPEN_CASES, MAX_TREE_BYTES, pack_steps, replay_tree

LOADS = {"problem": "loads", "sizes": [9, 2, 2]}
UNFAIR, FAIR = [0, 1, 1], [0, 1, 2]


@pytest.fixture(autouse=True)
def loads_problem(own_registry):
    @frozen
    class Loads:
        sizes: tuple
        problem, objective, sense = "loads", "largest", "min"
        features = frozenset
        parameters = dict

        def to_dict(self):
            return {"problem": "loads", "sizes": list(self.sizes)}

    def loads(instance, owners):
        return [sum(size for size, owner in zip(instance.sizes, owners, strict=True) if owner == p) for p in range(3)]

    def evaluate(instance, owners):
        assert set(owners) <= {0, 1, 2}
        return Evaluation(max(loads(instance, owners)), dict(zip("abc", loads(instance, owners))))

    def model(instance):
        import z3

        owners = z3.IntVector("owner", len(instance.sizes))
        terms = [z3.Sum([z3.If(owner == p, size, 0) for size, owner in zip(instance.sizes, owners)]) for p in range(3)]
        return z3, [z3.And(o >= 0, o < 3) for o in owners], lambda m: [m[o].as_long() for o in owners], terms

    def encode(instance):
        z3, valid, decode, terms = model(instance)
        return Encoding(valid, decode, lambda value: z3.And([term < value for term in terms]))

    def encode_ties(instance, value):
        z3, valid, decode, terms = model(instance)
        tied = [*(term <= value for term in terms), z3.Or([term == value for term in terms])]
        return TieEncoding([*valid, *tied], decode, TieScores([-term for term in terms], -terms[0]))

    def scores(instance, owners):
        return TieScores([-load for load in loads(instance, owners)], -loads(instance, owners)[0])

    def check_certificate(instance, certificate):
        def apply(owners, step):
            if step == (1,) and len(owners) < len(instance.sizes):
                return [(*owners, person) for person in range(3)]
            if max(loads(Loads(instance.sizes[: len(owners)]), owners)) < certificate["bound"]:
                raise Rejected("a case is closed too soon")
            return []

        replay_tree(certificate["steps"], (), apply)
        return certificate["bound"]

    problem = Problem(
        name="loads",
        parse=lambda data: Loads(tuple(fields.record(data, (), ["sizes"])["sizes"])),
        objectives=("largest",),
        sample=lambda draw: {"sizes": [draw.rng.randint(1, 5) for _ in range(min(draw.size, 4))]},
    )
    ties = TieVerifier(scores=scores, encode=encode_ties)
    verifier = Verifier(
        problem="loads", evaluate=evaluate, encode=encode, check_certificate=check_certificate, ties=ties
    )

    class Plugin:
        fairsched_problems = hookimpl(lambda self: [problem])
        fairsched_verifiers = hookimpl(lambda self: [verifier])

    register(Plugin())

    def first_best(instance, context):
        everything = map(list, product(range(3), repeat=len(instance.sizes)))
        return Answer(min(everything, key=lambda owners: max(loads(instance, owners))), "optimal")

    register(solver(problem="loads", name="first-best", kind="exact", inline=True, cost=1)(first_best))
    return loads


def added(name, answer, role="tie-breaker", **declaration):
    function = answer if callable(answer) else lambda *_: answer
    declared = solver(problem="loads", name=name, role=role, inline=True, **{"cost": 1} | declaration)(function)
    register(declared)
    return declared


def test_ties_are_broken_by_default_but_not_for_a_named_solver():
    assert solve(LOADS, proof_time=0).ties is None
    added("even", Answer(FAIR, "optimal"))
    result = solve(LOADS, proof_time=0).to_dict()
    assert (result["solution"], result["ties"]) == (FAIR, {"rule": "leximin", "status": "optimal"})
    assert (result["solver"], result["verification"]["ties"]) == ("first-best", "unproved")
    assert [turn["solver"] for turn in result["route"] + result["tie_route"]] == ["first-best", "even"]
    assert solve(LOADS, certify=True).verification.ties == "proved"
    for options in ({"solver": "first-best"}, {"tie_time": 0}):
        assert solve(LOADS, proof_time=0, **options).to_dict()["ties"] is None


def test_a_tie_breaker_may_improve_the_value_and_call_it_the_fairest():
    added("poor", Answer([0, 0, 1]), role="solver", kind="heuristic")
    added("even", Answer(FAIR, "optimal"))
    result = solve(LOADS, solver="poor", tie_time=1, proof_time=0)
    assert (result.value, result.solution) == (9, FAIR)
    assert result.tie_route[0].outcome != "refuted"


@pytest.mark.parametrize("wrong", [[0, 0, 1], [7, 7, 7], "junk"])
def test_a_tie_breaker_cannot_worsen_the_answer(wrong):
    added("careless", Answer(wrong, "optimal"))
    result = solve(LOADS, proof_time=0)
    assert (result.solution, result.status, result.ties.status) == (UNFAIR, "optimal", "feasible")
    assert result.tie_route[0].outcome == "invalid"


def test_a_false_claim_about_ties_is_refuted_and_is_no_part_of_the_claim():
    lazy = added("lazy", Answer(status="optimal"), kind="exact")
    report = verify(LOADS, solve(LOADS, proof_time=0))
    assert (report.claim, report.ties, sorted(report.counterexample)) == ("proved", "refuted", FAIR)
    result = solve(LOADS, certify=True)
    assert (sorted(result.solution), result.tie_route[0].outcome, result.verification.ties) == (
        FAIR,
        "refuted",
        "proved",
    )
    with pytest.raises(AssertionError, match="but one is better"):
        check_solver(lazy)


@pytest.mark.parametrize("rule", ["leximin", "total"])
def test_z3_judges_ties_as_exhaustive_search_does(rule, loads_problem):
    rng = Random(rule)
    for _ in range(25):
        sizes = SimpleNamespace(sizes=[rng.randint(0, 4) for _ in range(4)])
        everything = [loads_problem(sizes, owners) for owners in product(range(3), repeat=4)]
        owners = [rng.randrange(3) for _ in range(4)]
        own, key = loads_problem(sizes, owners), (lambda x: sorted(x)[::-1]) if rule == "leximin" else (lambda x: x[0])
        is_best = key(own) == min(key(other) for other in everything if max(other) == max(own))
        report = verify(LOADS | vars(sizes), {"solution": owners, "ties": {"rule": rule, "status": "optimal"}})
        assert report.ties == ("proved" if is_best else "refuted")


@pytest.mark.parametrize(
    ("options", "allowed"), [({"ties": "fair"}, "leximin or total"), ({"tie_time": -1}, "at least 0")]
)
def test_a_bad_rule_or_time_is_refused(options, allowed):
    with pytest.raises(InstanceError, match=allowed):
        solve(LOADS, **options)


TREE = {"bound": 9, "steps": pack_steps([(1,), (0,), (0,), (0,)])}


def test_a_prover_comes_before_z3_which_takes_what_is_tiny():
    assert (solve(LOADS, proof_time=60).verification.method, solve(LOADS, proof_time=0).verification.claim) == (
        "z3",
        "unproved",
    )
    added("tree", lambda _, context: Answer(certificate=TREE) if context.best.needs_proof else None, role="prover")
    result = solve(LOADS, proof_time=60)
    assert (result.verification.claim, result.verification.method, result.solver) == (
        "proved",
        "certificate",
        "first-best",
    )


@pytest.mark.parametrize("certificate", [TREE | {"bound": 10}, TREE | {"padding": "x" * 5_000_000}])
def test_a_proof_that_fails_or_does_not_fit_costs_nothing_else(certificate):
    added("tree", Answer(certificate=certificate), role="prover")
    result = solve(LOADS)
    assert (result.status, result.certificate, result.proof_route[0].outcome) == ("optimal", None, "invalid")


def test_a_provers_better_solution_refutes_the_solver():
    added("boaster", Answer([0, 0, 0], "optimal"), role="solver", kind="exact")
    added("finder", Answer(FAIR), role="prover")
    result = solve(LOADS, solver="boaster")
    assert (result.status, result.value, result.verification.counterexample) == ("feasible", 13, FAIR)


@pytest.mark.parametrize(
    ("packed", "cause"),
    [
        (pack_steps([(1,), (0,)]), "leaves a case open"),
        (pack_steps([(0,), (0,)]), "after every case is closed"),
        (pack_steps([(1,)] * MAX_OPEN_CASES), "open at once"),
        (pack_steps([(0,)])[:-8], "not packed"),
        (pack_steps([("x",)]), "not packed"),
        ([[0]], "not packed"),
        (lambda: base64.b64encode(zlib.compress(bytes(MAX_TREE_BYTES + 1), 1)).decode(), "more than 128 MiB"),
    ],
    ids=range(7),
)
def test_a_malformed_deep_or_huge_tree_is_refused(packed, cause):
    with pytest.raises(Rejected, match=cause):
        replay_tree(packed() if callable(packed) else packed, None, lambda case, step: [case] * 2 * step[0])


def test_the_schedule_in_use_is_scored_and_never_beaten_by_a_worse_one():
    added("poor", Answer([0, 0, 0]), role="solver")
    result = solve(LOADS, solver="poor", today=[0, 0, 1])
    assert (result.value, result.today.value, result.today.outcomes) == (11, 11, {"a": 11, "b": 2, "c": 0})
    today = solve(LOADS, today=[5], proof_time=0).to_dict()["today"]
    assert (today["value"], today["outcomes"], len(today["reasons"])) == (None, None, 1)
