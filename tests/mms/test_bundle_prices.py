"""The configuration LP with deadlines: its dynamic programs and its bound against exhaustive search."""

import time
from fractions import Fraction
from itertools import accumulate, product
from math import inf
from random import Random

import numpy as np
import pytest

from fairsched_mms import tuning
from fairsched_mms.generators import random_jobs
from fairsched_mms.scaled import scale
from fairsched_mms.search import construct, goals, relaxation
from fairsched_mms.search.bundle_prices import bound_by_bundles
from fairsched_mms.search.load_prices import bound_by_loads
from fairsched_mms.search.pricing import MOST_PAID, Pricing
from fairsched_mms.state import GoalState
from fairsched_registry import Context, Rejected, load
from fairsched_verifiers.mms import VERIFIER, bundle_prices, claims
from fairsched_verifiers.mms.trees.demand import in_integers
from tests.mms import exhaustive


def with_targets(seed, objectives=("multiplicative", "additive")):
    rng = Random(seed)
    make = rng.choice([exhaustive.small_instance, exhaustive.team_instance])
    data = make(rng, objective=rng.choice(objectives), scale=1).to_dict()
    return load(data | {"targets": [rng.randint(-12, 20) for _ in data["agents"]]})


def is_on_time(bundle):
    groups = [[job for job in bundle if job.group == group] for group in {job.group for job in bundle}]
    in_order = [sorted(group, key=lambda job: job.deadline) for group in groups]
    return all(
        end <= job.deadline for jobs in in_order for job, end in zip(jobs, accumulate(job.processing for job in jobs))
    )


def test_both_programs_find_the_cheapest_bundle():
    for seed in range(150):
        instance, rng = with_targets(seed, ["additive"]), Random(seed)
        if instance.capacity and not all(instance.capacity):
            continue
        data = scale(instance)
        goal = goals.Additive(data, data.targets)
        prices = np.array([rng.randint(-20, 20) for _ in instance.jobs])
        pricing = Pricing(goal, goal.demand(-3), goal.demand(2))
        conditions = claims.feasible(instance)._replace(thresholds=instance.targets)
        scaled = in_integers(instance, [job.values for job in instance.jobs], conditions)
        groups = bundle_prices._groups(list(zip(scaled.jobs, prices.tolist())))
        for agent, name in enumerate(instance.agents):
            costs = {}
            for held in product([False, True], repeat=data.n):
                bundle = [job for job, has in zip(instance.jobs, held) if has]
                may_take = all(name not in job.not_for for job in bundle)
                if may_take and is_on_time(bundle) and exhaustive.worth(bundle, agent) >= instance.targets[agent]:
                    costs[held] = prices @ held
            offers = pricing.offers(agent, goal.demand(0), prices)
            assert [costs[tuple(bundle)] for bundle in offers.bundles.tolist()] == offers.costs.tolist()
            ours = offers.least[pricing.need(agent, goal.demand(0))]
            theirs = bundle_prices._cheapest(agent, scaled.thresholds[agent], groups)
            if costs:
                assert ours == theirs == offers.costs[0] == min(costs.values())
            else:
                assert ours > MOST_PAID and theirs == inf


def bounded(instance, bound_by=bound_by_bundles):
    """The state after the relaxation over jobs and then over bundles, and the first one's bound."""
    data = scale(instance)
    state = GoalState(
        goals.OBJECTIVES[instance.objective](data, data.targets), Context(deadline=time.monotonic() + 600)
    )
    multipliers = relaxation.relax(state, construct.construct(state))
    by_jobs = state.bound
    bound_by(state, multipliers)
    return state, by_jobs


@pytest.mark.parametrize("bound_by", [bound_by_bundles, bound_by_loads])
def test_its_bounds_are_true_and_certified(bound_by):
    tighter = 0
    for seed in range(150):
        instance = with_targets(seed)
        if seed % 4 == 0:
            low, high = Random(seed).choice([(1, 30), (-30, -1), (-20, 30)])
            jobs = random_jobs(Random(seed), n=6, m=3, v_min=low, v_max=high, objective="additive")
            instance = load(jobs | {"targets": [low + high + 20] * 3, "capacity": [6, 6, seed % 3 * 3]})
        state, by_jobs = bounded(instance, bound_by)
        if state.bound != by_jobs:
            tighter += 1
            bound, best = state.to_value(state.bound), exhaustive.answer(instance)[1]
            assert VERIFIER.check_certificate(instance, state.certificate) == bound
            assert bound >= best if instance.sense == "max" else bound <= best
    assert tighter > 3


def test_no_prices_rule_out_an_allocation_that_exists():
    refused = 0
    for seed in range(120):
        instance, rng = with_targets(seed, ["multiplicative", "additive", "welfare", "penalty"]), Random(seed)
        values = {value for _, value, _ in exhaustive.measured_allocations(instance)}
        claims_beaten = sorted(values, reverse=instance.sense == "max")[1:2]
        for bound, _ in product(claims_beaten, range(15)):
            prices = [rng.choice(job.values) + rng.randint(-3, 3) for job in instance.jobs]
            certificate = {"kind": "bundle-prices", "bound": bound, "prices": prices}
            for weights in ({}, {"weights": [rng.choice([0, 1, 1, "1/2", 2]) for _ in instance.agents]}):
                with pytest.raises(Rejected, match="cost no more"):
                    VERIFIER.check_certificate(instance, certificate | weights)
            refused += 1
    assert refused > 500


def test_it_beats_the_relaxation_over_jobs_on_chores_with_deadlines():
    chores = random_jobs(Random(0), n=30, m=5, v_min=-60, v_max=-10, d_count=3)
    instance = load(chores | {"targets": [-200] * 5})
    state, by_jobs = bounded(instance)
    assert state.value <= VERIFIER.check_certificate(instance, state.certificate) == state.bound < by_jobs
    prices = state.certificate["prices"]
    for wrong in (prices[1:], ["1/2", *prices[1:]], [2**70, *prices[1:]], [0] * 30):
        with pytest.raises(Rejected):
            VERIFIER.check_certificate(instance, state.certificate | {"prices": wrong})


def test_weights_narrow_the_gap_among_many_tight_deadlines():
    tight = random_jobs(Random(0), n=60, m=4, d_count=60)
    for job in tight["jobs"]:
        job["values"] = [Fraction(value, 3) for value in job["values"]]
    instance = load(tight | {"targets": [250] * 4})
    state, by_jobs = bounded(instance, bound_by_loads)
    assert state.value <= VERIFIER.check_certificate(instance, state.certificate) == state.bound < 0.995 * by_jobs
    with pytest.raises(Rejected):
        VERIFIER.check_certificate(instance, state.certificate | {"bound": state.bound * Fraction(99, 100)})


def test_one_long_job_counts_into_the_size_of_the_tables():
    times = [(2, 3), (2, 3), (10**6, 10**6)]
    jobs = [{"name": str(at), "values": [30, 31], "processing": p, "deadline": d} for at, (p, d) in enumerate(times)]
    data = scale(load({"problem": "mms", "agents": ["a", "b"], "jobs": jobs, "targets": [40, 40]}))
    goal = goals.Additive(data, data.targets)
    assert Pricing(goal, goal.demand(0), goal.demand(0)).cells > tuning.PRICING_CELLS


def test_the_checker_refuses_a_table_that_is_too_large():
    jobs = [{"name": f"j{at}", "values": [10**9 + at, 10**9]} for at in range(4)]
    instance = load({"problem": "mms", "agents": ["a", "b"], "jobs": jobs, "targets": [2 * 10**9] * 2})
    with pytest.raises(Rejected, match="larger than the limit"):
        VERIFIER.check_certificate(instance, {"kind": "bundle-prices", "bound": 1, "prices": [1] * 4})
