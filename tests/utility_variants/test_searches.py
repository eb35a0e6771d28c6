"""The searches and their bounds, on instances that are too large for trying every order."""

import time
from fractions import Fraction
from itertools import accumulate, permutations
from random import Random

import pytest

from fairsched_registry import Context, load
from fairsched_utility_variants import generators, tuning
from fairsched_utility_variants.search import sets
from fairsched_utility_variants.search.costs import Tardiness
from fairsched_utility_variants.search.overload import earliest_affordable_end
from fairsched_utility_variants.search.postponing import order_by_postponing
from fairsched_utility_variants.search.promises import Promises
from fairsched_utility_variants.solvers import shortfalls
from tests.utility_variants import exhaustive
from tests.utility_variants.running import exact_value, run


def scaled(data, tick, utility):
    """The same instance in other units."""
    for job in data["jobs"]:
        line = job["utility"]
        job["processing"] *= tick
        job["utility"] = {"intercept": line["intercept"] * utility, "slope": line["slope"] * Fraction(utility) / tick}
    return data | {"budget": data["budget"] * Fraction(utility) / (tick if data.get("adjust") == "slopes" else 1)}


def slopes_instance(seed, n, signed):
    rng = Random(seed)
    data = generators.budget(rng, n=n, p_max=rng.choice((2, 5, 100)), adjust="slopes", signed=signed)
    if signed:  # steep slopes keep the level below the least intercept
        for job in data["jobs"]:
            job["utility"] = {"intercept": rng.randint(0, rng.choice((3, 300))), "slope": 30}
    return load(data)


@pytest.fixture(params=[None, 200, 3], ids=["no bound", "bound", "coarse bound"])
def lagrangian_bound(request, monkeypatch):
    """Makes the search over sets use its bound on few jobs too."""
    if request.param:
        monkeypatch.setattr(tuning, "UNBOUNDED_JOBS", 0)
        monkeypatch.setattr(tuning, "TICKS_PER_JOB", request.param)


@pytest.mark.usefixtures("lagrangian_bound")
def test_the_search_over_sets_decides_tardiness_to_the_unit():
    for seed in range(15):
        rng = Random(seed)
        size = rng.choice((3, 100, 10**20))
        jobs = {f"j{j}": (rng.randint(0, size), rng.randint(-size, 9 * size), rng.randint(1, 5)) for j in range(7)}
        instance = load(
            {"problem": "utility-budget", "adjust": "intercepts", "budget": 0, "jobs": exhaustive.lines(**jobs)}
        )
        least, (processing, surpluses, slopes) = int(exhaustive.least_need(instance, 0)), zip(*jobs.values())
        for budget in {max(1, least), least + 1}:
            context = Context(deadline=time.monotonic() + 60)
            verdict = sets.cheaper_order(Tardiness(processing, slopes, surpluses, budget), range(7), context)
            assert verdict.impossible == (verdict.order is None) == (budget == least), seed


@pytest.mark.usefixtures("lagrangian_bound")
def test_no_order_reaches_the_best_level_of_unsigned_slopes_for_less():
    check_slope_search("budget-subsets")


def test_no_order_reaches_the_best_level_of_signed_slopes_for_less():
    check_slope_search("budget-refuelling")


def check_slope_search(solver):
    for seed in range(8):
        instance = slopes_instance(seed, 8, signed=solver == "budget-refuelling")
        answer, evaluation, proven = run(solver, instance)
        assert answer.status == "optimal"
        assert proven == evaluation.value or exhaustive.least_need(instance, evaluation.value) == instance.budget, seed


@pytest.mark.parametrize(
    ("adjust", "signed", "exact"),
    [
        ("intercepts", False, "budget-tardiness"),
        ("slopes", False, "budget-subsets"),
        ("slopes", True, "budget-refuelling"),
    ],
)
def test_the_search_comes_close_and_its_prices_prove_a_bound(adjust, signed, exact):
    for seed in range(2):
        data = generators.budget(Random(seed), n=25, p_max=20, adjust=adjust, signed=signed)
        for job in data["jobs"] if signed else ():
            job["utility"]["slope"] += 30
        instance = load(scaled(data, Fraction(3, 7), Fraction(10**9, 11)) if seed % 2 else data)
        answer, found, proven = run("budget-search", instance)
        best = run(exact, instance)[1].value
        spread = max(job.utility.slope for job in instance.jobs) * instance.total
        assert answer.certificate["kind"] == "time-prices"
        assert best - spread / 100 < found.value <= best < proven < best + spread / 5


def test_the_searches_cope_with_zeros_fractions_and_huge_numbers():
    for seed in range(10):
        rng, style = Random(seed), exhaustive.STYLES[seed % len(exhaustive.STYLES)]
        adjust, signed = rng.choice([("intercepts", False), ("slopes", False), ("slopes", True)])
        least = int(adjust == "slopes")
        jobs = {f"j{j}": (style(rng) or least, 30 * style(rng), style(rng)) for j in range(16)}
        data = {"problem": "utility-budget", "adjust": adjust, "signed": signed, "budget": style(rng) or 1}
        instance = load(data | {"jobs": exhaustive.lines(**jobs)})
        _, found, proven = run("budget-search", instance)
        best = exact_value(instance)
        assert found.value <= best <= (best if proven is None else proven), seed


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
    for seed in range(8):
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
            assert earliest_affordable_end(promises, sum(promises.processing)) * promises.tick <= best[0], seed


def test_the_reschedule_search_brackets_the_optimum():
    bounds = []
    for seed in range(3):
        instance = load(generators.reschedule(Random(seed), n=55, p_max=20))
        answer, found, _ = run("reschedule-search", instance)
        best = run("reschedule-tardiness", instance)[1].value
        assert answer.bound <= best <= found.value <= best + instance.total / 5
        bounds.append(answer.bound)
    assert max(bounds) > 20  # more than the urgent job's own length


def tardiness_of(order, processing, slopes, surpluses):
    ends = accumulate(processing[job] for job in order)
    return sum(max(0, slopes[job] * end - surpluses[job]) for job, end in zip(order, ends))


def test_postponing_keeps_to_its_cutoff_and_nearly_always_finds_the_least_tardiness():
    found = 0
    for seed in range(100):
        rng = Random(seed)
        processing, slopes = ([rng.randint(0, most) for _ in range(6)] for most in (rng.choice((4, 300)), 9))
        terms = processing, slopes, [rng.randint(0, slope * sum(processing)) for slope in slopes]
        timed = [job for job in range(6) if processing[job]]
        least = min(tardiness_of(order, *terms) for order in permutations(timed))
        assert order_by_postponing(least - 1, *terms, 60) is None, seed
        if order := order_by_postponing(least, *terms, 60):
            assert (sorted(order), tardiness_of(order, *terms)) == (timed, least), seed
            found += 1
    assert found > 85


@pytest.mark.parametrize("share", [Fraction(1, 2), Fraction(9, 10)])
def test_postponing_comes_close_to_the_proved_bound_on_many_jobs(share, monkeypatch):
    monkeypatch.setattr(shortfalls, "_try", lambda *_: sets.Verdict(None))
    data = generators.reschedule(Random(1), n=600)
    _, found, (proven,) = run("reschedule-search", load(data | {"budget": int(2 * data["budget"] * share)}))
    assert 0.98 * found.value < proven <= found.value


def test_the_tardiness_search_takes_over_where_the_short_one_gives_up(monkeypatch):
    instances = [load(generators.reschedule(Random(seed), n=26, p_max=10, urgent=2)) for seed in range(3)]
    quick = [run("reschedule-tardiness", instance)[1] for instance in instances]
    monkeypatch.setattr(shortfalls, "cheaper_order_quickly", lambda *_: sets.Verdict(None))
    for instance, expected in zip(instances, quick):
        answer, found, _ = run("reschedule-tardiness", instance)
        assert (answer.status, found.value, found.tiebreak) == ("optimal", expected.value, expected.tiebreak)


def test_an_even_split_lets_the_urgent_job_start_halfway():
    instance = load(generators.partition(Random(1), n=30))
    _, found, proven = run("reschedule-blocks", instance)
    others = instance.total - 1
    assert (found.value,) == proven == (others - others // 2 + 1,)


@pytest.mark.parametrize("adjust", ["intercepts", "slopes"])
@pytest.mark.parametrize("rising", [False, True])
def test_the_flow_is_exact_whatever_the_network_leaves_out(adjust, rising, monkeypatch):
    monkeypatch.setattr(tuning, "FLOW_MOST_PAIRS", 300)
    for seed in range(3):
        data = generators.enforce(Random(seed), n=40, adjust=adjust, signed=True)
        for place, job in enumerate(data["jobs"]):
            if rising:  # no constraint implies another
                job["utility"] = {"intercept": 300 * place + seed, "slope": place}
                data["target"][place] = job["name"]
            job["utility"]["intercept"] += 10**30 * (seed == 1 and place % 2)
        instance = load(data)
        _, found, proven = run("enforce-flow", instance)
        assert found.value == proven == run("enforce-cycle-cancelling", instance)[2] > 0
