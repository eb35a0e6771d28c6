from fractions import Fraction
from functools import cache
from random import Random

import pytest

from fairsched_registry import explain, generate, load, solve
from fairsched_repetitive import fairsched_solvers, timed_solvers
from fairsched_repetitive.search.packed_totals import undominated
from fairsched_repetitive.solvers.balancing import balance_clients
from fairsched_repetitive.solvers.branch_and_bound import branch_and_bound
from fairsched_repetitive.solvers.cases import cases
from fairsched_repetitive.solvers.few_clients import few_clients
from fairsched_repetitive.solvers.greedy import greedy
from fairsched_repetitive.solvers.local_search import local_search
from fairsched_repetitive.solvers.n_fold import n_fold
from fairsched_repetitive.solvers.two_days import two_days
from fairsched_verifiers.repetitive.certificates import check_certificate
from fairsched_verifiers.repetitive.solution import evaluate
from tests.repetitive.exhaustive import context, draw, truth


@cache
def case(seed):
    data = draw(seed)
    return load(data), truth(data)


def can_run(solver, instance):
    return any(each["solver"] == solver.name and each["can_run"] for each in explain(instance).to_dict()["candidates"])


def check(solver, instance, expected, threads=1):
    answer = solver(instance, context(threads))
    value = None if answer.solution is None else evaluate(instance, answer.solution).value
    shown = answer.certificate and check_certificate(instance, answer.certificate)
    if isinstance(expected, str):
        assert answer.status == expected or (solver.kind != "exact" and answer.status == "unknown")
        assert (answer.solution is not None) == (answer.status == "feasible")
    else:
        assert value >= expected
        assert all(bound <= expected for bound in (answer.bound, shown) if bound is not None)
        assert answer.status == "optimal" or solver.kind != "exact"
        assert answer.status != "optimal" or value == expected
    return shown


@pytest.mark.parametrize(
    "solver",
    [
        each
        for each in fairsched_solvers()
        if each.role == "solver" and each not in (*timed_solvers.ALL, balance_clients)
    ],
    ids=lambda solver: solver.name,
)
def test_agrees_with_exhaustive_search(solver):
    chosen = [case(seed) for seed in range(200) if solver is cases or can_run(solver, case(seed)[0])]
    assert len(chosen) > 15
    for instance, expected in chosen[: None if solver in (few_clients, branch_and_bound, greedy) else 50]:
        check(solver, instance, expected)


def test_two_days_proves_every_answer():
    ran = 0
    for seed in range(150):
        data = draw(seed, shapes=((1, 2), (3, 2), (4, 2)), objectives=("completion",))
        instance, expected = load(data), truth(data)
        if can_run(two_days, instance):
            ran += 1
            assert check(two_days, instance, expected) == (None if expected == "feasible" else expected)
    assert ran >= 50


def test_lawlers_rule_solves_and_proves_one_day():
    for seed in range(60):
        data = draw(seed, shapes=((5, 1),))
        expected = truth(data)
        assert check(greedy, load(data), expected) == (None if expected == "feasible" else expected)


@pytest.mark.parametrize("seed", range(12))
def test_compiled_search_agrees_with_the_dynamic_program(seed):
    n, q = Random(seed).choice(((4, 7), (5, 4), (6, 3)))
    objective = ("completion", "waiting", "lateness")[seed % 3]
    data = generate("repetitive", seed, n=n, q=q, objective=objective, absence=seed % 2 / 10).to_dict()
    data["aggregate"] = "mean" if seed % 4 == 1 else "sum"
    instance = load(data)
    best = evaluate(instance, few_clients(instance, context()).solution).value
    check(branch_and_bound, instance, best, threads=2)
    check(branch_and_bound, load(data | {"threshold": best}), "feasible", threads=2)
    check(branch_and_bound, load(data | {"threshold": best - 1e-6}), "infeasible", threads=2)


def test_threads_share_a_large_tree_without_losing_nodes():
    instance = generate("repetitive", 3, n=9, q=4)
    alone = branch_and_bound(instance, context())
    assert alone.status == "optimal"
    check(branch_and_bound, instance, alone.bound, threads=2)


def test_branch_and_bound_is_exact_past_64_bits():
    instance = generate("repetitive", 1, n=4, q=4, p_max=10**30)
    check(branch_and_bound, instance, few_clients(instance, context()).bound)


@pytest.mark.parametrize("seed", range(1, 5))
def test_n_fold_counts_identical_clients_together(seed):
    rng = Random(seed)
    rows = [[rng.randint(1, 2)] * 3 + [rng.randint(0, 3)] * 2 for _ in range(3)]
    instance = load({"problem": "repetitive", "objective": "waiting", "clients": list("abcde"), "processing": rows})
    check(n_fold, instance, few_clients(instance, context()).bound)


def test_undominated_states_across_blocks(monkeypatch):
    monkeypatch.setattr("fairsched_repetitive.search.packed_totals._BLOCK", 7)
    rng = Random(0)
    states = {tuple(rng.randint(0, 6) for _ in range(4)) for _ in range(150)}
    beaten = {one for one in states for other in states if one != other and all(map(int.__le__, other, one))}
    assert undominated(list(states), context().time_left) == sorted(states - beaten)


def test_local_search_reaches_the_weights_bound():
    instance = generate("repetitive", 0, n=30, q=12, p_max=4)
    answer = local_search(instance, context())
    assert evaluate(instance, answer.solution).value == check_certificate(instance, answer.certificate)
    assert answer.certificate["kind"] == "weights"


def test_a_clinic_is_settled_by_those_who_share_a_day():
    result = solve(generate("repetitive-clinic", 0, n=120, q=12, returning=0.25))
    assert (result.status, result.verification.claim) == ("optimal", "proved")
    assert result.certificate["kind"] == "last-in-line"


@pytest.mark.parametrize("solver", [few_clients, branch_and_bound, local_search, cases], ids=lambda solver: solver.name)
def test_numbers_beyond_the_range_of_floats(solver):
    huge = 10**900
    rows = [[huge, 1, 2, 3 * huge], [Fraction(1, huge), 4, 2 * huge, huge + 1]]
    data = {"problem": "repetitive", "objective": "lateness", "clients": list("abcd"), "processing": rows}
    data["due"] = [[0, -huge, 7, 10**999]] * 2
    check(solver, load(data), truth(data))


def test_sorting_by_deadlines_solves_and_proves_one_day(monkeypatch):
    monkeypatch.setattr("fairsched_repetitive.tuning.MOST_LAWLER_GROUPS", 1)
    for seed in range(60):
        data = draw(seed, shapes=((5, 1),)) | {"weights": Random(seed).choices(range(1, 9), k=5)}
        data.pop("threshold", None)
        assert check(greedy, load(data), truth(data)) == truth(data)
