"""Recorded searches for budgets and rescheduling prove each optimum, and nothing false."""

import time
from contextlib import suppress
from fractions import Fraction
from random import Random

import pytest
from attrs import evolve

from fairsched_registry import Best, Context, Rejected, generate, load, solve
from fairsched_registry.numbers import common_divisor
from fairsched_registry.proofs import pack_steps, unpack_steps
from fairsched_utility_variants.search.last_overdue import bound_by_last_overdue
from fairsched_utility_variants.search.orders import cheapest_order, moved_forward
from fairsched_utility_variants.search.overload import earliest_affordable_end
from fairsched_utility_variants.search.promises import Promises
from fairsched_utility_variants.search.relay import relayed
from fairsched_utility_variants.solvers import budget_provers, reschedule_provers
from tests.utility_variants.exhaustive import best_level, earliest_ends, earliest_ends_by_sets, small_instances
from tests.utility_variants.running import find, run, solvers_for, verifier_of


def proof(prover, instance, solver=None):
    exact = solver or next(each for each in solvers_for(instance) if each.kind == "exact")
    answer, evaluation, _ = run(exact, instance)
    best = Best(solution=answer.solution, value=evaluation and evaluation.value)
    return prover(instance, Context(deadline=time.monotonic() + 60, best=best))


def shown(instance, certificate):
    return verifier_of(instance).check_certificate(instance, certificate)


def suited(prover, name, count):
    for instance in small_instances(name, count):
        if "block" in prover.name and (instance.guarantee != "aggregate" or instance.parameters()["ticks"] > 1000):
            continue
        if "network" not in prover.name or 0 < instance.parameters()["ticks"] < 100:
            yield instance


@pytest.mark.parametrize("prover", [budget_provers.budget_prefix_prover, budget_provers.budget_network_prover])
def test_every_best_level_is_proved_and_no_lower_one(prover):
    for instance in suited(prover, "utility-budget", 120):
        certificate, level = proof(prover, instance).certificate, best_level(instance)
        assert shown(instance, certificate) == level, instance
        if "steps" in certificate:
            with pytest.raises(Rejected):
                shown(instance, certificate | {"level": level - Fraction(1, 10**6)})
            for neighbour in (evolve(instance, budget=instance.budget + 1), evolve(instance, signed=True)):
                with suppress(Rejected):
                    assert shown(neighbour, certificate) >= best_level(neighbour)


def test_a_search_is_no_proof_where_nothing_is_spent():
    instance = generate("utility-budget", n=4)
    certificate = proof(budget_provers.budget_prefix_prover, instance).certificate
    with pytest.raises(Rejected, match="something to spend"):
        shown(evolve(instance, budget=0), certificate)


@pytest.mark.parametrize(
    "prover",
    [
        reschedule_provers.reschedule_prefix_prover,
        reschedule_provers.reschedule_network_prover,
        reschedule_provers.reschedule_block_prover,
    ],
)
def test_the_earliest_ends_are_proved_and_no_later_ones(prover):
    for instance in suited(prover, "utility-reschedule", 400 if "block" in prover.name else 120):
        certificate, ends = proof(prover, instance).certificate, earliest_ends(instance)
        assert shown(instance, certificate) == ("infeasible" if ends is None else tuple(ends)), instance
        tick = common_divisor(job.processing for job in instance.jobs)
        for stage in range(len(ends or ())):
            later = [end + (index == stage) * tick for index, end in enumerate(ends)]
            with pytest.raises(Rejected):
                shown(instance, certificate | {"ends": later})
        richer = evolve(instance, budget=2 * abs(instance.budget) + 5)
        with suppress(Rejected):
            assert ends is None or list(shown(richer, certificate)) <= earliest_ends(richer)


def test_a_prover_refutes_a_heuristics_answer():
    instance = generate("utility-budget-tardiness", n=8, seed=0)
    better = proof(budget_provers.budget_prefix_prover, instance, "budget-greedy").solution
    assert verifier_of(instance).evaluate(instance, better).value > run("budget-greedy", instance)[1].value


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("utility-budget", {"n": 14}),
        ("utility-budget", {"n": 14, "adjust": "slopes"}),
        ("utility-budget", {"n": 12, "adjust": "slopes", "signed": True}),
        ("utility-reschedule", {"n": 14, "urgent": 2}),
        ("utility-reschedule", {"n": 14, "urgent": 2, "guarantee": "aggregate"}),
    ],
)
def test_a_solve_of_everyday_size_is_proved(name, settings):
    verification = solve(generate(name, **settings), proof_time=30).verification
    assert (verification.claim, verification.method) == ("proved", "certificate")


def test_blocks_prove_what_pouring_cannot_and_need_every_state():
    searched = 0
    for seed in range(12):
        instance = generate("utility-reschedule", n=7, p_max=20, urgent=2, guarantee="aggregate", seed=seed)
        certificate = proof(reschedule_provers.reschedule_block_prover, instance).certificate
        assert list(shown(instance, certificate)) == earliest_ends_by_sets(instance)
        first, second = certificate["searches"]
        ends_tried, *steps = unpack_steps(second["steps"])
        if second["kind"] == "blocks" and any(steps):
            searched += 1
            (tried,) = ends_tried
            for fewer in ([(tried,), *[()] * tried], [(0,)], [(tried,), *steps[:-1]]):
                with pytest.raises(Rejected):
                    shown(instance, certificate | {"searches": [first, second | {"steps": pack_steps(fewer)}]})
    assert searched


def test_the_overdue_jobs_never_rule_out_an_end_that_z3_reaches():
    bounds = 0
    for seed in range(24):
        guarantee = "minimum" if seed % 4 == 0 else "individual"
        instance = generate("utility-reschedule", n=6, p_max=9, urgent=1 + seed % 2, guarantee=guarantee, seed=seed)
        first = earliest_ends_by_sets(instance)[0]
        for unit, rates in ((1, 3), (1, 40), (Fraction(5, 2), 4)):
            with pytest.raises(Rejected, match="no more than the budget"):
                shown(instance, {"kind": "overdue", "end": first + 1, "unit": unit, "rates": rates})
        for slopes in ([], range(11), [Fraction(5, 2), 10**30]):
            with pytest.raises(Rejected, match="no more than the budget"):
                shown(instance, {"kind": "last-overdue", "end": first + 1, "slopes": list(slopes)})
        promises = Promises(instance)
        if found := bound_by_last_overdue(promises, first // promises.tick):
            bounds += 1
            assert find(verifier_of(instance).encode(instance), *shown(instance, found[1])) is None
    assert bounds > 10


def test_a_relay_and_the_overdue_jobs_narrow_the_gap_on_many_jobs():
    instance = generate("utility-reschedule", n=1000)
    promises = Promises(instance)
    order = moved_forward(promises, relayed(promises, cheapest_order(promises)))
    value = verifier_of(instance).evaluate(instance, promises.paid(order)).value
    (bound,) = shown(instance, bound_by_last_overdue(promises, value)[1])
    inserted = run("reschedule-insertion", instance)[1].value
    assert earliest_affordable_end(promises, value) < bound <= value < inserted
    assert bound > 0.95 * value
    assert shown(instance, {"kind": "overdue", "end": bound * 3 // 4, "unit": 1, "rates": 10}) == (bound * 3 // 4,)


def test_the_last_overdue_job_never_rules_out_an_end_that_some_order_reaches():
    bounds = 0
    for seed in range(200):
        rng = Random(seed)
        data = generate("utility-reschedule", n=rng.randint(2, 7), p_max=rng.choice([3, 20]), seed=seed).to_dict()
        for job in data["jobs"]:
            job["processing"] *= rng.choice([0, 1, 1, 1, 1, Fraction(1, 2)])
            job["utility"]["slope"] *= rng.choice([0, 1, 1, 1, 1, Fraction(1, 3)])
        data.pop("baseline", None)
        instance = load(data | {"budget": rng.randint(1, 60), "guarantee": rng.choice(["individual", "minimum"])})
        first, promises = earliest_ends_by_sets(instance)[0], Promises(instance)
        with pytest.raises(Rejected, match="no more than the budget"):
            shown(instance, {"kind": "last-overdue", "end": first + promises.tick, "slopes": list(range(11))})
        if found := bound_by_last_overdue(promises, sum(promises.processing)):
            bounds += 1
            assert shown(instance, found[1]) == (found[0] * promises.tick,) <= (first,)
    assert bounds > 40
