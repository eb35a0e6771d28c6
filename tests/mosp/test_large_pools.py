"""What keeps a very large pool within its time."""

import time
from random import Random

import pytest

from fairsched_mosp import tuning
from fairsched_mosp.search.list_scheduling import by_latest_start, first_fit
from fairsched_mosp.solvers.configurations import configurations
from fairsched_mosp.solvers.latest_start import latest_start
from fairsched_mosp.solvers.local_search import local_search
from fairsched_mosp.solvers.tie_breakers import by_lists
from fairsched_registry import Best, Context
from tests.mosp.exhaustive import pool_of, run


def loads(processing, assignment, machines):
    return [sum(p for p, m in zip(processing, assignment) if m == machine) for machine in range(machines)]


def test_first_fit_loads_the_machines_as_its_definition_does():
    overflows = 0
    for rng in map(Random, range(300)):
        machines, urgent = rng.randint(1, 5), rng.randint(0, 4)
        processing = [rng.randint(1, rng.choice((4, 30))) for _ in range(urgent + rng.randint(1, 15))]
        deadline = sum(processing) // machines + rng.randint(1, 4)
        due = [deadline - (job < urgent) for job in range(len(processing))]
        expected = sorted(loads(processing, by_latest_start(processing[:urgent], due[:urgent], machines), machines))
        left_over = []
        for p in sorted(processing[urgent:], reverse=True):
            if fitting := [machine for machine, load in enumerate(expected) if load + p <= deadline]:
                expected[fitting[0]] += p
            else:
                left_over.append(p)
        for p in left_over:
            expected[expected.index(min(expected))] += p
        overflows += bool(left_over)
        assert sorted(loads(processing, first_fit(processing, due, machines), machines)) == sorted(expected)
    assert 30 < overflows < 270


def test_many_machines_are_filled_to_the_bound():
    rng = Random(0)
    instance = pool_of([[rng.randint(1, 50) for _ in range(12_000)]], [3_000], alpha="inf")
    assert run(latest_start, instance)[0].status == "optimal"


@pytest.mark.parametrize("solver", [latest_start, local_search, configurations])
def test_a_search_with_too_little_time_answers_only_if_no_solution_is_known(monkeypatch, solver):
    monkeypatch.setattr(tuning, "SEARCH_SECONDS_PER_JOB", 100)
    instance = pool_of([[3, 2, 2]], [2])
    first, value = run(solver, instance)
    later = solver(instance, Context(deadline=time.monotonic() + 60, best=Best(solution=first.solution, value=value)))
    assert (value, later.solution, later.status) == (4, None, "unknown")


def test_ties_with_too_little_time_are_left_as_they_are(monkeypatch):
    context = Context(
        deadline=time.monotonic() + 60, rule="total", best=Best(solution={"machines": [["j0.0", "j1.0"]]}, value=5)
    )
    instance = pool_of([[4], [1]], [1, 0], alpha="inf")
    assert by_lists(instance, context).solution == {"machines": [["j1.0", "j0.0"]]}
    monkeypatch.setattr(tuning, "TIE_SECONDS_PER_JOB", 100)
    answer = by_lists(instance, context)
    assert (answer.solution, answer.status) == (context.best.solution, "feasible")
