"""The deep paths, which tiny instances never reach, against solvers that exhaustive search has vouched for."""

import os
from fractions import Fraction
from random import Random

import pytest

from fairsched_registry import load
from fairsched_utility import fairsched_solvers, tuning
from fairsched_utility.generators import heads_and_tails, random_jobs, weighted_tardiness
from fairsched_utility.scaled import scale
from fairsched_utility.search.local_search import LocalSearch
from fairsched_utility.search.packing import pack_from_either_end
from fairsched_utility.search.tardiness import least_tardiness
from fairsched_utility.search.windows import narrowed
from fairsched_utility.solvers import carlier
from fairsched_utility.state import UtilityState
from fairsched_verifiers.utility import VERIFIER
from tests.utility.exhaustive import context, instance_of, line, optimum
from tests.utility.test_solvers import check_answer

SOLVERS = {solver.name.removeprefix("utility-"): solver for solver in fairsched_solvers()}
SEEDS = range(int(os.environ.get("FAIRSCHED_TRIALS", 60)) // 10)


def by_subsets(instance):
    solution = SOLVERS["subsets"](instance, context()).solution
    return solution and VERIFIER.evaluate(instance, solution).value


def tight_windows(rng, count, precedences=0):
    """Heads and tails that leave little slack, so that jobs must be packed."""
    data = random_jobs(rng, n=count, p_min=rng.randint(0, 1), p_max=rng.choice([6, 30]), precedences=precedences)
    total = sum(job["processing"] for job in data["jobs"])
    for job in data["jobs"]:
        job["release"] = rng.randint(0, total // rng.choice([1, 2, 9]))
        tail = rng.choice([rng.randint(0, total // 2), max(0, total - job["release"] - job["processing"])])
        job["utility"] = {"intercept": -tail, "slope": 1}
    return load(data)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("equal-lengths", {"p_min": 5, "p_max": 5, "releases": 9}),
        ("unit-jobs", {"p_max": 1, "releases": 9, "points": 3}),
        ("one-release", {"releases": 1, "p_max": 20, "dues": True}),
        ("moore", {"max_late": 3, "points": 2}),
        ("cp-sat", {"max_late": 2, "releases": 9, "precedences": 3}),
        ("cp-sat", {"max_late": 3, "precedences": 6, "p_min": 0, "p_max": 9}),
        ("one-release-sum", {"objective": "sum", "releases": 1, "p_max": 20}),
        ("equal-lengths-sum", {"objective": "sum", "p_min": 3, "p_max": 3, "releases": 9}),
        ("assignment", {"objective": "sum", "p_max": 1, "releases": 5, "points": 3}),
        ("branch-and-bound", {"objective": "sum", "releases": 9, "p_min": 0, "p_max": 9}),
        ("subset-table", {"objective": "sum", "points": 4, "p_max": 10**6, "precedences": 3, "dues": True}),
        ("dynasearch", {"objective": "sum", "points": 3, "releases": 5, "max_late": 2, "precedences": 2}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_nine_jobs(name, settings):
    for seed in SEEDS:
        instance = load(random_jobs(Random(seed), n=9, **settings))
        check_answer(SOLVERS[name], instance, by_subsets(instance))


@pytest.mark.parametrize(
    "settings",
    [
        {"points": 3},
        {"points": 4, "p_max": 100},
        {"releases": 9},
        {"releases": 9, "p_max": 3, "precedences": 3},
        {"dues": True, "releases": 4},
        {"precedences": 8},
        {"max_late": 3},
        {"max_late": 2, "precedences": 4, "releases": 4, "points": 2},
    ],
    ids=lambda settings: "-".join(settings),
)
@pytest.mark.parametrize("widths", [(1, 1), (1, 10**4), (10**4, 1)], ids=["tracked", "paired", "unpaired"])
def test_sublimation_finds_the_optimum_without_local_search(settings, widths, monkeypatch):
    monkeypatch.setattr(tuning, "FIRST_WIDTH", widths[0])
    for rounds in ("CLOSE_ROUNDS", "PATIENT_ROUNDS"):
        monkeypatch.setattr(tuning, rounds, [(0, 0, 1, widths[1])])
    monkeypatch.setattr(tuning, "LP_ITERATIONS", 2)
    monkeypatch.setattr(LocalSearch, "search", lambda *_: [])
    for seed in SEEDS:
        instance = load(random_jobs(Random(seed), **{"n": 9, "objective": "sum", "p_max": 12} | settings))
        check_answer(SOLVERS["sublimation"], instance, by_subsets(instance))


def test_sublimation_settles_callables_that_return_floats():
    rng = Random(1)
    decays = [(rng.randint(1, 9), rng.randint(5, 40)) for _ in range(8)]
    curves = [lambda end, w=worth, h=half_life: w * 0.5 ** (end / h) for worth, half_life in decays]
    jobs = [{"name": f"j{j}", "processing": rng.randint(1, 9), "utility": curve} for j, curve in enumerate(curves)]
    instance = instance_of(*jobs, objective="sum")
    for name in ("sublimation", "subset-table", "dynasearch"):
        check_answer(SOLVERS[name], instance, by_subsets(instance))


@pytest.mark.parametrize("precedences", [0, 4])
def test_carliers_tree_alone_proves_every_optimum(precedences, monkeypatch):
    monkeypatch.setattr(carlier, "schrage_with_repairs", lambda *_: None)
    monkeypatch.setattr(tuning, "CARLIER_NODES_PER_EFFORT", 10**6)
    kinds = set()
    for seed in range(10 * len(SEEDS)):
        instance = tight_windows(Random(seed), 9, precedences)
        check_answer(SOLVERS["carlier"], instance, by_subsets(instance))
        kinds.add(SOLVERS["carlier"](instance, context()).certificate["kind"])
    assert kinds == {"last-job", "overload"}


@pytest.mark.parametrize("nodes", [12, 10**6], ids=["often mirrored", "forwards"])
def test_packing_decides_the_optimum(nodes):
    for seed in range(10 * len(SEEDS)):
        instance = tight_windows(Random(seed), 9, precedences=seed % 4)
        scaled, best = scale(instance), by_subsets(instance)
        for target in (best, best + 1):
            windows = narrowed(scaled, scaled.releases, scaled.curves.deadlines(target, scaled.dues))
            trial = pack_from_either_end(UtilityState(scaled, context()), windows, nodes)
            assert trial.met == (target == best) or (trial.met is None and nodes == 12)
            assert not trial.met or scaled.value(trial.order) == best


def test_heads_and_tails_are_proved_by_certificate():
    for seed in range(30):
        instance = load(heads_and_tails(Random(seed)))
        answer = SOLVERS["carlier"](instance, context())
        proven = VERIFIER.check_certificate(instance, answer.certificate)
        assert proven == VERIFIER.evaluate(instance, answer.solution).value


def test_two_exact_methods_agree_on_weighted_tardiness():
    for seed in SEEDS[:3]:
        instance = load(weighted_tardiness(Random(seed), n=16, tardiness=Fraction(2 + seed, 5)))
        best = VERIFIER.evaluate(instance, SOLVERS["subset-table"](instance, context()).solution).value
        check_answer(SOLVERS["sublimation"], instance, best)
        check_answer(SOLVERS["dynasearch"], instance, best)


@pytest.mark.parametrize("count", [1, 5, 10, 20])
def test_least_tardiness_decides_a_cutoff(count):
    rng = Random(count)
    processing, weights = ([rng.randint(0, 9) for _ in range(count)] for _ in range(2))
    dues = [Fraction(rng.randint(-9, 6 * count), 2) for _ in range(count)]
    order, cost, bound = least_tardiness(processing, weights, dues, 60)
    completions = {job: sum(processing[other] for other in order[: place + 1]) for place, job in enumerate(order)}
    assert bound == cost == sum(weights[job] * max(0, completions[job] - dues[job]) for job in range(count))
    assert least_tardiness(processing, weights, dues, 60, cutoff=cost).cost == cost
    assert cost - 1 < least_tardiness(processing, weights, dues, 60, cutoff=cost - 1).bound <= cost
    if count <= 5:
        curves = [lambda end, w=w, d=d: -w * max(0, end - d) for w, d in zip(weights, dues)]
        jobs = [line(f"j{j}", processing[j], 0, 0) | {"utility": curves[j]} for j in range(count)]
        assert optimum(instance_of(*jobs, objective="sum")) == -cost
