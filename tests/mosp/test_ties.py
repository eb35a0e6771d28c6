"""Tie-breakers and their verifier, against exhaustive search."""

from fractions import Fraction
from random import Random

import pytest

from fairsched_registry import generate, solve, verify
from tests.mosp.exhaustive import every_outcome, local_makespans, pool_of, small_instance, value_of


def demerit(instance, rule, completions):
    if rule == "total":
        return sum(completions.values())
    alone = local_makespans(instance)
    if instance.objective == "additive-gain":
        return [-score for score in sorted(local - completions[owner] for owner, local in alone.items())]
    return [-score for score in sorted(Fraction(local, completions[owner]) for owner, local in alone.items())]


@pytest.mark.parametrize("rule", ["leximin", "total"])
def test_small_instances_get_the_best_of_their_value_and_z3_tells_it_from_the_rest(rule):
    verdicts = []
    for seed in range(70):
        instance = small_instance(Random(seed), most_jobs=5)
        plain, result = solve(instance, tie_time=0), solve(instance, ties=rule)
        if result.solution is None:
            continue
        alone = local_makespans(instance)
        tied = [ends for ends in every_outcome(instance) if value_of(instance, alone, ends) == result.value]
        best = min(demerit(instance, rule, ends) for ends in tied)
        assert (result.value, result.ties.status) == (plain.value, "optimal"), seed
        assert demerit(instance, rule, result.outcomes) == best, seed
        verdicts.append(verify(instance, plain.to_dict() | {"ties": {"rule": rule, "status": "optimal"}}).ties)
        assert verdicts[-1] == ("proved" if demerit(instance, rule, plain.outcomes) == best else "refuted"), seed
    assert {"proved", "refuted"} <= set(verdicts)


@pytest.mark.parametrize("objective", ["makespan", "gain", "additive-gain"])
@pytest.mark.parametrize("rule", ["leximin", "total"])
def test_the_ties_of_one_organization_are_proved_whether_or_not_its_value_is_the_best(rule, objective):
    instance = pool_of([[3, 3, 2, 2, 2]], [2], objective=objective)
    names = [job.name for job in instance.jobs]
    longest_first = {"machines": [names[::2], names[1::2]]}
    claims = {"solution": longest_first, "ties": {"rule": rule, "status": "optimal"}}
    assert verify(instance, claims).ties == "proved"


@pytest.mark.parametrize("rule", ["leximin", "total"])
def test_small_organizations_do_not_wait_for_a_large_one(rule):
    instance = pool_of([[1] * 400, [1] * 40, [1] * 4], [2, 1, 1], alpha="inf")
    assert solve(instance, ties=rule, tie_time=30).outcomes == {"o0": 111, "o1": 11, "o2": 1}


def test_larger_instances_improve_and_keep_their_value():
    improved = 0
    for seed in range(4):
        instance = generate("mosp", seed=seed, n=40, m=12)
        plain, result = solve(instance, tie_time=0), solve(instance, tie_time=30)
        before, after = (demerit(instance, "leximin", each.outcomes) for each in (plain, result))
        assert result.value == plain.value and after <= before
        assert {turn.outcome for turn in result.tie_route} <= {"feasible", "optimal"}
        improved += after < before
    assert improved
