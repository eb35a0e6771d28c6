import time
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from fairsched_mms import fairsched_solvers
from fairsched_mms.generators import random_jobs
from fairsched_mms.scaled import scale
from fairsched_mms.search import goals, stages
from fairsched_mms.search.construct import construct, least_loaded, list_schedule
from fairsched_mms.search.improve import improve
from fairsched_mms.search.multipliers import bound_by, rounded
from fairsched_mms.search.share_goals import share_goal
from fairsched_mms.state import GoalState
from fairsched_registry import Best, Context, explain, load, solve
from fairsched_verifiers.mms import VERIFIER
from tests.mms import exhaustive

SOLVERS = [solver for solver in fairsched_solvers() if solver.role == "solver"]
SPECIAL = ("mms-unplaceable", "mms-configurations")
EXACT = [solver.name for solver in SOLVERS if solver.kind == "exact" and solver.name not in SPECIAL]
HEURISTIC = [solver.name for solver in SOLVERS if solver.kind != "exact"]


@pytest.fixture(scope="module")
def solved():
    instances = [exhaustive.small_instance(Random(seed), scale=None if seed % 8 else 10**30) for seed in range(90)]
    instances[1::2] = [exhaustive.team_instance(Random(seed), scale=None if seed % 8 else 10**30) for seed in range(45)]
    instances[4::5] = [exhaustive.relaxed_instance(Random(seed)) for seed in range(18)]
    return [(instance, exhaustive.answer(instance)) for instance in instances]


def state_of(goal):
    return GoalState(goal, Context(deadline=time.monotonic() + 600))


def can_run(instance, solver):
    return next(choice.can_run for choice in explain(instance).candidates if choice.solver == solver)


@pytest.mark.parametrize("solver", EXACT)
def test_exact_solvers_match_exhaustive_search(solver, solved):
    runnable = [case for case in solved if can_run(case[0], solver)]
    assert len(runnable) > 40
    for instance, (status, value, shares) in runnable:
        result = solve(instance, solver=solver)
        assert (result.status, result.value) == (status, value), instance
        assert status == "infeasible" or result.shares == shares, instance


@pytest.mark.parametrize("solver", HEURISTIC)
def test_heuristics_claim_nothing_false(solver, solved):
    for instance, (status, value, shares) in solved[:50]:
        result = solve(instance, solver=solver)
        assert result.route[0].outcome in ("optimal", "feasible", "infeasible", "unknown"), (instance, result.route)
        if result.status in ("optimal", "infeasible"):
            assert (result.status, result.value) == (status, value), instance
        for agent, reached in (result.shares or {}).items():
            assert reached <= shares[agent] <= (result.share_bounds or result.shares)[agent]
        if value is not None and result.bound is not None:
            assert result.bound >= value if instance.sense == "max" else result.bound <= value, instance


@pytest.mark.parametrize("seed", range(12))
def test_compiled_searches_agree_on_teams(seed):
    instance = exhaustive.team_instance(Random(seed), n=11, m=3, objective=exhaustive.OBJECTIVES[seed % 6])
    subsets, bundles = (solve(instance, solver=solver) for solver in ("mms-subsets", "mms-bundles"))
    assert (subsets.status, subsets.value) == (bundles.status, bundles.value) != ("unknown", None)
    assert subsets.status == "infeasible" or subsets.shares == bundles.shares


@pytest.mark.parametrize("seed", range(12))
def test_compiled_searches_agree(seed):
    instance = exhaustive.small_instance(Random(seed), n=12, m=3, objective=exhaustive.OBJECTIVES[seed % 6])
    results = [solve(instance, solver=solver) for solver in ("mms-subsets", "mms-bundles", "mms-group-vectors")]
    assert len({(result.status, result.value) for result in results}) == 1
    assert results[0].status != "unknown"
    assert results[0].status == "infeasible" or results[0].shares == results[1].shares == results[2].shares


def test_identical_jobs_and_groups_are_counted_together():
    from fairsched_mms.search.group_options import Groups
    from fairsched_mms.search.program import job_program

    def model_sizes(days):
        day = [([3, 1], 2), ([2, 2], 2), ([1, 4], 1)]
        jobs = [
            {"name": f"{d}/{j}", "values": values, "processing": length, "deadline": 3, "group": str(d)}
            for d in range(days)
            for j, (values, length) in enumerate(day)
        ]
        pooled = [job | {"group": "all", "deadline": 3 * days} for job in jobs]
        apart, together = (
            scale(load({"problem": "mms", "agents": ["x", "y"], "jobs": some})) for some in (jobs, pooled)
        )
        programs = Groups(apart).options(share_goal(apart, 0)).program, job_program(share_goal(together, 0))
        return [program.starts[-1] for program in programs]

    assert model_sizes(2) == model_sizes(200)


@pytest.mark.parametrize("solver", ["mms-groups", "mms-group-vectors", "mms-job-kinds"])
def test_many_copies_are_spread_over_their_jobs(solver):
    jobs = [
        {"name": f"{day}/{j}", "values": values, "processing": 1, "deadline": 1, "group": str(day)}
        for day in range(31)
        for j, values in enumerate([[5, 3], [0, 1]])
    ]
    result = solve(load({"problem": "mms", "agents": ["x", "y"], "jobs": jobs}), solver=solver)
    # Each day one agent gets each job, so an allocation is the number of days on which x gets the first.
    best = max(min(Fraction(5 * days, 75), Fraction(days + 3 * (31 - days), 61)) for days in range(32))
    assert (result.status, result.shares, result.value) == ("optimal", {"x": 75, "y": 61}, best)


def test_local_search_evens_out_large_values():
    rng = Random(1)
    halves = [[rng.randint(10**5, 10**6) for _ in range(9)] for _ in range(2)]
    values = [value for half in halves for value in (*half, 10**7 - sum(half))]
    jobs = [{"name": f"j{j}", "values": [value] * 2} for j, value in enumerate(values)]
    state = state_of(share_goal(scale(load({"problem": "mms", "agents": ["x", "y"], "jobs": jobs})), 0))
    improve(state, construct(state), patience=10**6)
    assert state.to_value(state.value) == 10**7


def test_the_local_search_comes_near_a_bound_that_its_certificate_proves():
    instance = load(random_jobs(Random(3), n=40, m=4, d_count=3))
    result = solve(instance, solver="mms-local-search")
    assert result.share_bounds is None
    assert result.value <= result.bound <= result.verification.proved_bound <= result.value * Fraction(105, 100)


def test_backtracking_finds_an_allocation_whenever_there_is_one():
    needed = 0
    for seed in range(150):
        rng = Random(seed)
        processing = [rng.randint(2, 7) for _ in range(7)]
        deadlines = [sum(processing) // 2 + 1, sum(processing) // 3]
        jobs = [
            {"name": f"j{j}", "values": [1, 1], "processing": length, "deadline": deadlines[rng.random() < 0.4]}
            | ({"penalty": rng.randint(1, 3)} if rng.random() < 0.2 else {})
            for j, length in enumerate(processing)
        ]
        instance = load({"problem": "mms", "agents": ["x", "y"], "jobs": jobs, "rejection_budget": 1})
        data = scale(instance)
        at_once, found = (
            list_schedule(share_goal(data, 0), least_loaded, data.processing, backtracks) for backtracks in (0, 10**6)
        )
        assert (found is not None and data.allows(found)) == any(exhaustive.allocations(instance))
        needed += at_once is None and found is not None
    assert needed > 10


def test_an_allocation_is_not_optimal_against_shares_that_have_since_risen(monkeypatch):
    monkeypatch.setattr(stages._Stages, "_report", lambda self: answers.append(self.answer()))
    jobs = [{"name": f"j{j}", "values": [value] * 2} for j, value in enumerate([3, 3, 2, 2, 2])]
    data, answers = scale(load({"problem": "mms", "objective": "additive", "agents": ["x", "y"], "jobs": jobs})), []
    uneven, even = np.array([0, 1, 0, 1, 0]), np.array([0, 0, 1, 1, 1])
    both = stages._Stages(data, Context(deadline=time.monotonic() + 600))
    for owners in (uneven, even):
        both.one_round(lambda state: state.offer(owners))  # noqa: B023
    optimal = [answer.solution for answer in answers if answer.status == "optimal"]
    assert optimal
    assert all(solution == data.solution(even) for solution in optimal)


@pytest.mark.parametrize("make", [exhaustive.small_instance, exhaustive.team_instance])
def test_the_verifier_accepts_whatever_multipliers_prove(make):
    """Both sides round thresholds and budgets, and the verifier must round no less."""
    accepted = 0
    for seed in range(1500):
        rng = Random(seed)
        instance = make(rng, scale=6)
        data = scale(instance)
        state = state_of(
            goals.OBJECTIVES[instance.objective](data, data.targets) if data.targets else share_goal(data, 0)
        )
        on_time = np.full((data.m, len(data.rows)), rng.choice([0, 0.2]))
        weights = np.array([rng.random() for _ in instance.agents])
        on_size = [rng.choice([0, 0.5]) * (agent in data.limited_agents) for agent in range(data.m)]
        bound_by(state, rounded(data, weights, on_time, rng.randint(0, 2), on_size))
        if state.certificate and not data.targets and state.certified_bound is not None:
            assert VERIFIER.shares.check_certificate(instance, "a0", state.certificate) == state.to_value(
                state.certified_bound
            )
        elif state.certificate:
            proven = VERIFIER.check_certificate(instance, state.certificate)
            assert proven == ("infeasible" if state.certified_bound is None else state.to_value(state.certified_bound))
        accepted += bool(state.certificate)
    assert accepted > 60


@pytest.mark.parametrize("objective", exhaustive.OBJECTIVES[:5])
def test_partitions_are_matched_to_many_agents(objective):
    for seed in range(6):
        instance = exhaustive.small_instance(Random(seed), n=4, m=6, objective=objective)
        result = solve(instance, solver="mms-partitions")
        assert (result.status, result.value) == exhaustive.answer(instance)[:2], instance


@pytest.mark.parametrize("objective", ["multiplicative", "additive"])
def test_a_search_takes_up_what_others_find(objective):
    instance = load(random_jobs(Random(1), n=9, m=3, objective=objective))
    solved = next(each for each in SOLVERS if each.name == "mms-bundles")(
        instance, Context(deadline=time.monotonic() + 600)
    )
    shares = {
        name: Best(solution=share.solution, value=share.bound, bound=share.bound)
        for name, share in solved.shares.items()
    }
    news, searched = [Best(solution=solved.solution, bound=solved.bound, shares=shares)], []

    def wait_for_news(state):
        searched.append(state)
        assert not state.running()

    context = Context(deadline=time.monotonic() + 600, best=Best(newer=lambda: news.pop() if news else None))
    answer = stages.in_stages(instance, context, wait_for_news)
    assert (answer.status, answer.bound, len(searched)) == ("optimal", solved.bound, 1)
