"""The solvers for goods, for tight deadlines, for identical groups and for very many jobs; and the least penalty."""

import time
from collections import Counter
from itertools import chain, combinations
from random import Random

import numpy as np
import pytest

from fairsched_mms.generators import random_jobs
from fairsched_mms.scaled import scale
from fairsched_mms.search import goals
from fairsched_mms.search.dealing import by_load, by_profit
from fairsched_mms.search.split_kernel import Timetable, best_split
from fairsched_mms.search.splits import improve_by_splits
from fairsched_mms.solvers.configurations import configurations
from fairsched_mms.solvers.greedy import greedy
from fairsched_mms.state import GoalState
from fairsched_reductions.mms import partition_to_mms_batches
from fairsched_registry import Context, InstanceError, explain, load, solve, verify
from fairsched_verifiers.mms import VERIFIER
from tests.mms import exhaustive


def goods(rng, n, m, high, objective):
    agents = [f"a{agent}" for agent in range(m)]
    jobs = [{"name": f"j{job}", "values": [rng.randint(0, high) for _ in agents]} for job in range(n)]
    data = {"problem": "mms", "objective": objective, "agents": agents, "jobs": jobs}
    for job in jobs if rng.random() < 0.3 else ():
        job["not_for"] = rng.sample(agents, rng.randrange(m))
    if rng.random() < 0.3:
        data["weights"] = [rng.randint(1, 3) for _ in agents]
    if objective != "shares" and rng.random() < 0.5:
        data["targets"] = [rng.randint(-1, high * n // m) for _ in agents]
    return load(data)


@pytest.mark.parametrize("objective", ["multiplicative", "additive", "targets", "shares"])
@pytest.mark.parametrize("dives", [True, False])
def test_the_configuration_lp_closes_and_proves_what_the_subset_program_finds(objective, dives, monkeypatch):
    if not dives:
        monkeypatch.setattr("fairsched_mms.tuning.DIVE_PARTS", ())
    monkeypatch.setattr("fairsched_mms.tuning.REPORT_INTERVAL", 60)
    rng = Random(objective)
    for _ in range(12):
        instance = goods(rng, rng.randint(1, 9), rng.randint(1, 4), rng.choice([2, 9, 60]), objective)
        expected = solve(instance, solver="mms-subsets", proof_time=0)
        answer = configurations(instance, Context(deadline=time.monotonic() + 60))
        assert answer.status == expected.status, instance
        for agent, share in (answer.shares or {}).items():
            assert VERIFIER.shares.reach(instance, share.solution)[agent] == expected.shares[agent]
            if share.certificate:
                assert VERIFIER.shares.check_certificate(instance, agent, share.certificate) == expected.shares[agent]
        fixed = VERIFIER.shares.fix(instance, expected.shares) if expected.shares else instance
        if expected.value is not None:
            assert VERIFIER.evaluate(fixed, answer.solution).value == expected.value
        if answer.certificate:
            assert VERIFIER.check_certificate(fixed, answer.certificate) in (expected.value, expected.status)


def test_a_share_well_below_the_average_is_found_and_certified():
    rng = Random(0)
    jobs = [{"name": f"j{job}", "values": [rng.randint(50, 100)] * 32} for job in range(80)]
    data = {"problem": "mms", "objective": "shares", "agents": list(map(str, range(32))), "jobs": jobs}
    result = solve(data, proof_time=0)
    assert (result.status, result.verification.claim) == ("optimal", "proved")
    assert result.shares["0"] < 0.97 * sum(job["values"][0] for job in jobs) / 32


@pytest.mark.parametrize(("last", "status"), [(45, "feasible"), (43, "infeasible")])
def test_partition_in_batches_goes_to_the_table_of_loads(last, status):
    source = load({"problem": "partition", "sizes": [37, 41, 53, 29, 61, 47, 59, last]})
    result = solve(partition_to_mms_batches.instance(source), tie_time=0, proof_time=30)
    assert (result.route[0].solver, result.status, result.verification.claim) == ("mms-loads", status, "proved")


def test_identical_groups_count_once_towards_the_size_of_the_program(monkeypatch):
    day = [{"values": values, "processing": 2, "deadline": 4} for values in ([5, 1, 2], [3, 4, 1], [2, 2, 7])]

    def days(count, differ=False):
        jobs = [
            job | {"name": f"{group} {place}", "group": str(group), "deadline": 4 + group * differ}
            for group in range(count)
            for place, job in enumerate(day)
        ]
        return {"problem": "mms", "agents": ["x", "y", "z"], "jobs": jobs}

    def can_run(data):
        return next(choice.can_run for choice in explain(data).candidates if choice.solver == "mms-groups")

    monkeypatch.setattr("fairsched_mms.limits.VARIABLES", 1000)
    assert (can_run(days(300)), can_run(days(300, differ=True))) == (True, False)
    result = solve(days(300), tie_time=0, proof_time=0)
    assert (result.route[0].solver, result.status) == ("mms-groups", "optimal")
    assert result.shares == {"x": 1000, "y": 700, "z": 1000}


@pytest.mark.parametrize("g_max", [0, 7])
def test_with_no_time_to_weigh_the_values_there_is_still_an_allocation(g_max, monkeypatch):
    monkeypatch.setattr("fairsched_mms.tuning.CONSTRUCTION_SECONDS", (1, 0))
    monkeypatch.setattr("fairsched_mms.search.construct.list_schedule", None)
    data = random_jobs(Random(0), n=500, m=4, g_max=g_max, d_count=1) | {"targets": [1] * 4}
    answer = greedy(load(data), Context(deadline=time.monotonic() + 60))
    assert VERIFIER.evaluate(load(data), answer.solution).value > 0


def test_dealing_keeps_an_allocation_feasible_and_raises_its_profit():
    raised = 0
    for seed in range(40):
        rng = Random(seed)
        settings = {"g_max": rng.choice([0, 40]), "not_for": seed % 3, "d_count": seed % 4, "w_max": seed % 2}
        data = scale(load(random_jobs(rng, n=200, m=4, p_max=3, **settings)))
        owners = by_load(data)
        assert data.allowed[owners, data.positions].all()
        owners[:10] = np.where(data.rejectable[:10], data.m, owners[:10])
        dealt = by_profit(data, data.values, owners)
        assert (data.loads(dealt) == data.loads(owners)).all() and (data.room(dealt) == data.room(owners)).all()
        assert data.allows(dealt) == data.allows(owners)
        goal = goals.Additive(data, [0] * data.m)
        raised += sum(goal.bundle_values(dealt)) > 1.03 * sum(goal.bundle_values(owners))
    assert raised > 20


def test_late_groups_are_dealt_in_other_orders(monkeypatch):
    days = random_jobs(Random(0), n=3000, m=4, g_max=20, d_count=3)
    Random(0).shuffle(days["jobs"])
    data = scale(load(days))
    assert data.allows(by_load(data))
    monkeypatch.setattr("fairsched_mms.tuning.DEALING_ATTEMPTS", 2)
    assert not data.allows(by_load(data))


def test_the_route_of_very_many_jobs_leaves_out_the_search_over_bundles():
    instance = load(random_jobs(Random(0), n=30_000, m=5))
    reasons = {choice.solver: choice.reason for choice in explain(instance).candidates}
    assert "by name" in reasons["mms-bundles"] and "by name" not in reasons["mms-local-search"]


def test_a_split_is_the_most_profitable_of_the_least_late():
    rng = Random(0)
    for _ in range(150):
        n, pair = rng.randint(1, 7), np.array(rng.sample(range(3), 2))
        values = np.array([[rng.randint(-9, 9) for _ in range(n)] for _ in range(3)], float)
        allowed = np.array([[rng.random() < 0.9 for _ in range(n)] for _ in range(3)])
        processing, groups = np.array(rng.choices(range(4), k=n)), np.array(sorted(rng.choices(range(2), k=n)))
        due, owners = np.array(sorted(rng.choices(range(9), k=n)), float), np.array(rng.choices(range(3), k=n))
        start, end = sorted(rng.choices(range(n + 1), k=2))
        timetable = Timetable(values, allowed, processing, due, groups, 3 * n, 1000.0)
        movable = [job for job in range(start, end) if owners[job] in pair and allowed[pair.sum() - owners[job], job]]
        profits = {}
        for moved in chain.from_iterable(combinations(movable, size) for size in range(n + 1)):
            loads, profits[moved] = Counter(), 0
            for job in np.flatnonzero(np.isin(owners, pair)):
                owner = pair.sum() - owners[job] if job in moved else owners[job]
                loads[owner, groups[job]] += processing[job]
                late = max(0, loads[owner, groups[job]] - due[job])
                profits[moved] += (2 if owner == pair[0] else 3) * values[owner, job] - 1000 * late
        found = best_split(timetable, owners, pair, np.array([2.0, 3.0]), start, end)
        assert profits[tuple(found)] == max(profits.values())


def test_splits_repair_and_improve_an_allocation_among_tight_deadlines(monkeypatch):
    monkeypatch.setattr("fairsched_mms.tuning.SPLIT_ROUNDS", (32, 1))
    tight = random_jobs(Random(2), n=150, m=4, d_count=150)
    Random(0).shuffle(tight["jobs"])
    data = scale(load(tight | {"targets": [1] * 4}))
    state = GoalState(goals.Multiplicative(data, data.targets), Context(deadline=time.monotonic() + 600))
    assert not data.allows(by_load(data))
    improve_by_splits(state)
    assert data.allows(state.incumbent)
    assert state.value > 1.05 * data.values.mean(axis=0).sum() / data.m


CHORES = {
    "problem": "mms",
    "objective": "penalty",
    "agents": ["x", "y"],
    "targets": [-4, -4],
    "jobs": [{"name": f"j{size}", "values": [-size, -size], "penalty": size} for size in (2, 3, 4, 6)],
}


@pytest.mark.parametrize(
    ("limits", "least"),
    [
        ({}, 8),
        ({"min_ratio": "4/5"}, 6),
        ({"min_ratio": "1/2"}, 0),
        ({"max_shortfall": 2}, 3),
        ({"max_shortfall": 2, "min_ratio": "4/5"}, 6),
    ],
)
def test_the_least_penalty_for_a_ratio_or_a_shortfall(limits, least):
    instance = load(CHORES | limits)
    result = solve(instance)
    assert (result.value, result.verification.claim) == (least, "proved")
    assert least == exhaustive.answer(instance)[1]
    assert load(instance.to_dict()) == instance
    assert verify(CHORES, {"solution": result.solution}).solution == ("invalid" if limits else "valid")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"min_ratio": 0}, "min_ratio"),
        ({"max_shortfall": -1}, "max_shortfall"),
        ({"min_ratio": 1, "objective": "welfare"}, "min_ratio.*targets and penalty"),
    ],
)
def test_a_limit_that_makes_no_sense_is_refused(change, cause):
    with pytest.raises(InstanceError, match=cause):
        load(CHORES | change)
