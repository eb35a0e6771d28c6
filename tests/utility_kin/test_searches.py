"""The searches and their bounds, on instances that are too large for trying every order."""

import os
from fractions import Fraction
from random import Random

import pytest

from fairsched_registry import load
from fairsched_utility_kin import generators
from fairsched_utility_kin.budget import subsets
from fairsched_utility_kin.enforce import network
from fairsched_utility_kin.reschedule.overload import earliest_affordable_end
from fairsched_utility_kin.reschedule.promises import Promises
from tests.utility_kin import exhaustive
from tests.utility_kin.running import run

SCALE = int(os.environ.get("KIN_SCALE", 1))


def scaled(data, time, utility):
    """The same instance in other units."""
    for job in data["jobs"]:
        line = job["utility"]
        job["processing"] *= time
        job["utility"] = {"intercept": line["intercept"] * utility, "slope": line["slope"] * Fraction(utility) / time}
    return data | {"budget": data["budget"] * Fraction(utility) / (time if data.get("adjust") == "slopes" else 1)}


def slopes_instance(seed, n, signed):
    rng = Random(seed)
    data = generators.budget(rng, n=n, p_max=rng.choice((2, 5, 100)), adjust="slopes", signed=signed)
    if signed:  # steep slopes keep the level below the least intercept
        for job in data["jobs"]:
            job["utility"] = {"intercept": rng.randint(0, rng.choice((3, 300))), "slope": 30}
    return load(data)


@pytest.mark.parametrize(
    ("solver", "bounded"), [("budget-refuelling", False), ("budget-subsets", False), ("budget-subsets", True)]
)
def test_no_order_reaches_the_level_of_a_slope_search_for_less(solver, bounded, monkeypatch):
    if bounded:
        monkeypatch.setattr(subsets, "_UNBOUNDED_JOBS", 0)
        monkeypatch.setattr(subsets, "local_step", lambda *_: subsets.Step(None))
    for seed in range(12 * SCALE):
        instance = slopes_instance(seed, 8, signed=solver == "budget-refuelling")
        answer, evaluation, proven = run(solver, instance)
        assert answer.status == "optimal"
        assert proven == evaluation.value or exhaustive.least_need(instance, evaluation.value) == instance.budget, seed


@pytest.mark.parametrize(
    ("adjust", "signed", "exact"),
    [
        ("intercepts", False, "budget-tardiness"),
        ("intercepts", True, "budget-smith"),
        ("slopes", False, "budget-subsets"),
        ("slopes", True, "budget-refuelling"),
    ],
)
def test_the_search_comes_close_and_its_prices_prove_a_bound(adjust, signed, exact):
    for seed in range(2 * SCALE):
        data = generators.budget(Random(seed), n=25, p_max=20, adjust=adjust, signed=signed)
        for job in data["jobs"] if signed else ():
            job["utility"]["slope"] += 30
        instance = load(scaled(data, Fraction(3, 7), Fraction(10**9, 11)) if seed % 2 else data)
        answer, found, proven = run("budget-search", instance)
        best = run(exact, instance)[1].value
        spread = max(job.utility.slope for job in instance.jobs) * instance.total
        assert answer.certificate["kind"] == "time-prices"
        assert best - spread / 100 < found.value <= best < proven < best + spread / 5


def test_a_level_with_too_many_digits_is_rounded_within_its_bound():
    data = generators.budget(Random(0), n=150, adjust="slopes", signed=True) | {"budget": 0}
    for job in data["jobs"]:
        job["utility"]["slope"] += 100
    answer, rounded, _ = run("budget-greedy", load(data))
    exact = run("budget-water-filling", load(data | {"order": answer.solution["order"]}))[1].value
    assert rounded.value.denominator < 10**20 < exact.denominator
    assert 0 < exact - rounded.value < Fraction(3, 10**9)


@pytest.mark.parametrize("guarantee", ["individual", "minimum", "aggregate"])
def test_rescheduling_matches_the_dynamic_program(guarantee):
    for seed in range(8 * SCALE):
        rng = Random(seed)
        urgent = rng.choice((1, 2))
        data = generators.reschedule(rng, n=9 - urgent, p_max=rng.choice((4, 300)), urgent=urgent, guarantee=guarantee)
        data["baseline"] = [job["name"] for job in data["jobs"] if job["name"] not in data["priority"]]
        instance = load(data | {"budget": rng.randint(0, 4 * data["budget"])})
        best = exhaustive.earliest_ends_by_sets(instance)
        answer, found, proven = run(
            "reschedule-blocks" if guarantee == "aggregate" else "reschedule-tardiness", instance
        )
        assert answer.status == "optimal"
        assert list(proven) <= best == [found.value, *found.tiebreak], seed
        if guarantee != "aggregate":
            promises = Promises(instance)
            assert earliest_affordable_end(promises, sum(promises.lengths)) * promises.tick <= best[0], seed


def test_the_reschedule_search_brackets_the_optimum():
    bounds = []
    for seed in range(3 * SCALE):
        instance = load(generators.reschedule(Random(seed), n=20, p_max=20))
        answer, found, _ = run("reschedule-search", instance)
        best = run("reschedule-tardiness", instance)[1].value
        assert answer.bound <= best <= found.value <= best + instance.total / 5
        bounds.append(answer.bound)
    assert max(bounds) > 20  # more than the urgent job's own length


def test_an_even_split_lets_the_urgent_job_start_halfway():
    instance = load(generators.partition(Random(1), n=30))
    _, found, proven = run("reschedule-blocks", instance)
    others = instance.total - 1
    assert (found.value,) == proven == (others - others // 2 + 1,)


@pytest.mark.parametrize("adjust", ["intercepts", "slopes"])
@pytest.mark.parametrize("rising", [False, True])
def test_the_flow_is_exact_whatever_the_network_leaves_out(adjust, rising, monkeypatch):
    monkeypatch.setattr(network, "_NEAREST", 2)
    for seed in range(3 * SCALE):
        data = generators.enforce(Random(seed), n=40, adjust=adjust, signed=True)
        for place, job in enumerate(data["jobs"]):
            if rising:  # no constraint implies another
                job["utility"] = {"intercept": 300 * place + seed, "slope": place}
                data["target"][place] = job["name"]
            job["utility"]["intercept"] += 10**30 * (seed == 1 and place % 2)
        instance = load(data)
        _, found, proven = run("enforce-flow", instance)
        assert found.value == proven == run("enforce-cycle-cancelling", instance)[2] > 0
