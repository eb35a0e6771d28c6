"""Recorded searches prove each true claim, and no false one however they are altered, shortened or moved."""

import math
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction
from itertools import islice
from random import Random

import numpy as np
import pytest
from attrs import evolve

from fairsched_registry import Best, Rejected, generate, solve
from fairsched_registry.proofs import pack_steps, unpack_steps
from fairsched_utility import tuning
from fairsched_utility.solvers.horn import horn
from fairsched_utility.solvers.left_out_program import left_out_program
from fairsched_utility.solvers.left_out_search import left_out_search
from fairsched_utility.solvers.provers import lemma_prover, network_prover, prefix_prover
from fairsched_verifiers.utility import VERIFIER
from fairsched_verifiers.utility.labels import interrupted_costs
from fairsched_verifiers.utility.multipliers import CLOSE, LABEL, PAIR, PRUNE, TRACK
from fairsched_verifiers.utility.prefixes import Prefix, _Rules
from fairsched_verifiers.utility.sequencing import in_ticks
from fairsched_verifiers.utility.total import interrupted_loss
from tests.utility.exhaustive import context, instance_of, line, objective, optimum, schedules, small_instances

FEATURES = {"release", "due", "after", "max_late", "points"}
OBJECTIVES = ["sum", "sum", "min", "kalai-smorodinsky"]


def has_few_ticks(instance):
    return instance.parameters()["ticks"] < 200 and instance.parameters()["p_min"] > 0


def attempt(prover, instance, utilities):
    """The prover's answer to the claim that this schedule is the best, or with None that there is none."""
    best = Best(solution={"order": list(utilities)}, value=objective(instance, utilities)) if utilities else Best()
    return prover(instance, evolve(context(), best=best))


def proof_of_optimum(prover, instance):
    best = max(schedules(instance), key=lambda utilities: objective(instance, utilities), default=None)
    answer = attempt(prover, instance, best)
    return answer and answer.certificate


def assert_proves_nothing_false(instance, certificate):
    with suppress(Rejected):
        shown, best = VERIFIER.check_certificate(instance, certificate), optimum(instance)
        assert best is None or (shown != "infeasible" and shown >= best), (instance, certificate)


@pytest.mark.parametrize(("prover", "count"), [(prefix_prover, 200), (network_prover, 60)])
def test_every_optimum_and_every_infeasible_is_proved(prover, count):
    instances = filter(has_few_ticks if prover is network_prover else None, small_instances(1, OBJECTIVES, FEATURES))
    for instance in islice(instances, count):
        best = optimum(instance)
        shown = VERIFIER.check_certificate(instance, proof_of_optimum(prover, instance))
        assert shown == ("infeasible" if best is None else best), instance


def test_lemmas_settle_deadlines_where_every_job_runs():
    for instance in islice(small_instances(2, ["min", "kalai-smorodinsky"], FEATURES - {"max_late"}), 200):
        best = optimum(instance)
        shown = VERIFIER.check_certificate(instance, proof_of_optimum(lemma_prover, instance))
        assert shown == ("infeasible" if best is None else best), instance


def test_a_prover_refutes_a_false_claim():
    for instance in islice(small_instances(3, OBJECTIVES, FEATURES), 150):
        values = {objective(instance, utilities): utilities for utilities in schedules(instance)}
        if values:
            second = sorted(values)[-2] if len(values) > 1 else None
            better = attempt(prefix_prover, instance, values.get(second)).solution
            assert VERIFIER.evaluate(instance, better).value == max(values)


def test_the_network_prover_finds_what_beats_a_false_claim():
    for instance in islice(filter(has_few_ticks, small_instances(11, ["sum"], FEATURES)), 60):
        values = {objective(instance, utilities): utilities for utilities in schedules(instance)}
        if len(values) > 1 and instance.parameters()["utility_range"] < 10**9:
            better = attempt(network_prover, instance, values[sorted(values)[-2]]).solution
            assert VERIFIER.evaluate(instance, better).value == max(values)


@pytest.mark.parametrize("prover", [prefix_prover, network_prover])
def test_an_altered_shortened_or_moved_proof_shows_nothing_false(prover):
    rng = Random(4)
    for instance in islice(filter(has_few_ticks, small_instances(4, OBJECTIVES, FEATURES)), 25):
        proof = proof_of_optimum(prover, instance)
        steps = [list(step) for step in unpack_steps(proof["steps"])]
        with pytest.raises(Rejected):
            VERIFIER.check_certificate(instance, proof | {"steps": pack_steps(steps[:-1])})
        lower = proof | {"level": proof["level"] - Fraction(1, 10**6)} if "level" in proof else proof
        assert_proves_nothing_false(instance, lower)
        assert_proves_nothing_false(instance, {key: part for key, part in proof.items() if key != "level"})
        for _ in range(3):
            step = rng.choice(steps)
            step[rng.randint(0, len(step)) :] = [rng.randint(-1, 4) for _ in range(rng.randint(0, 2))]
            assert_proves_nothing_false(instance, lower | {"steps": pack_steps(steps)})
        for change in ({"release": 0}, {"due": None}, {"after": ()}, {"processing": instance.parameters()["tick"]}):
            jobs = list(instance.jobs)
            place = rng.randrange(len(jobs))
            jobs[place] = jobs[place]._replace(**change)
            if instance.objective != "kalai-smorodinsky":
                assert_proves_nothing_false(evolve(instance, jobs=jobs), proof)


def test_the_rules_for_prefixes_together_keep_a_best_order():
    """Every order that the checker lets go is dropped, in a random sequence, against a level just too low."""
    rng = Random(5)
    for instance in islice(small_instances(5, ["sum"], FEATURES), 400):
        if (best := optimum(instance)) is None:
            continue
        backwards = not instance.features() & {"release", "max_late"} and rng.random() < 0.5
        question = in_ticks(instance.jobs, best - Fraction(1, 10**40), instance.max_late)
        rules, layer = _Rules(question, backwards), [Prefix(0, sum(question.processing) * backwards, 0)]
        totals = []
        for size in range(1, len(instance.jobs) + 1):
            children = [child for parent in layer for child in rules.successors(parent)]
            layer = [c for c in children if rules.may_exceed_level(c) and not rules.gains_by_a_swap(c.before, c)]
            for child in rng.sample(layer, len(layer)):
                rivals = [other for other in layer if other is not child]
                if any(other.done == child.done and rules.dominates(other, child) for other in rivals):
                    layer = rivals
            totals += [child.total for child in layer if size + instance.max_late >= len(instance.jobs)]
        assert max(totals) - rules.level == best * question.scale - question.level, instance


def test_no_steps_on_a_network_remove_every_best_schedule():
    rng = Random(6)
    for instance in islice(filter(has_few_ticks, small_instances(6, ["sum"], FEATURES)), 100):
        if (best := optimum(instance)) is None or instance.parameters()["utility_range"] > 10**9:
            continue
        count, place = len(instance.jobs), {job.name: index for index, job in enumerate(instance.jobs)}
        arcs = [(place[name], place[job.name]) for job in instance.jobs for name in job.after if not instance.max_late]
        rates = [number for arc in arcs for number in (*arc, rng.randint(0, 3))]
        steps = [[TRACK, job] for job in range(count)]
        steps += [[PRUNE, *(rng.randint(-20, 50) for _ in range(count)), *rates] for _ in range(3)]
        rng.shuffle(steps)
        steps = [[PAIR, *rng.sample(range(count), count)], *steps, [PRUNE, *[0] * count], [CLOSE]]
        proof = {"kind": "multipliers", "scale": rng.choice([1, 6, Fraction(1, 3)]), "steps": pack_steps(steps)}
        assert VERIFIER.check_certificate(instance, proof | {"level": best}) == best
        with pytest.raises(Rejected, match="still has a path"):
            VERIFIER.check_certificate(instance, proof | {"level": best - Fraction(1, 1000)})


def test_labels_close_a_network_just_if_no_schedule_does_better():
    rng = Random(9)
    for instance in islice(filter(has_few_ticks, small_instances(9, ["sum"], FEATURES - {"max_late"}, 6)), 150):
        if (best := optimum(instance)) is None or instance.parameters()["utility_range"] > 10**9:
            continue
        count, place = len(instance.jobs), {job.name: index for index, job in enumerate(instance.jobs)}
        arcs = [(place[name], place[job.name]) for job in instance.jobs for name in job.after]
        multipliers = [rng.randint(-20, 50) for _ in range(count)]
        multipliers += [number for arc in arcs for number in (*arc, rng.randint(0, 3))]
        steps = [[PAIR, *rng.sample(range(count), count)], [TRACK, 0], [PRUNE, *multipliers]]
        steps = pack_steps([*(step for step in steps if rng.random() < 0.6), [LABEL]])
        proof = {"kind": "multipliers", "scale": in_ticks(instance.jobs, 0).scale * rng.randint(1, 3), "steps": steps}
        assert VERIFIER.check_certificate(instance, proof | {"level": best}) == best
        with pytest.raises(Rejected, match="still has a path"):
            VERIFIER.check_certificate(instance, proof | {"level": best - Fraction(1, 1000)})


@pytest.mark.parametrize(("scale", "max_late"), [(Fraction(1, 2), 0), (1, 1)])
def test_labels_are_refused_if_losses_are_rounded_or_jobs_left_out(scale, max_late):
    twins = instance_of(line("a", 1, 0, 1), line("b", 1, 0, 1), objective="sum", max_late=max_late)
    proof = {"kind": "multipliers", "scale": scale, "level": 0, "steps": pack_steps([[LABEL]])}
    with pytest.raises(Rejected, match="malformed"):
        VERIFIER.check_certificate(twins, proof)


def test_both_checkers_charge_interrupted_jobs_alike():
    rng = Random(10)
    jobs = np.array([[rng.randint(1, 9), rng.randint(0, 30), rng.randint(0, 9)] for _ in range(8)])
    is_left = np.array([[rng.random() < 0.7 for _ in jobs] for _ in range(200)])
    starts = np.array([rng.randint(0, 35) for _ in is_left])
    for row, start, cost in zip(is_left, starts.tolist(), interrupted_costs(jobs.T, is_left, starts)):
        exact = interrupted_loss([(p, max(start, release), slope) for p, release, slope in jobs[row].tolist()])
        assert exact - Fraction(1, 8) <= cost <= math.ceil(exact)


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ([[PAIR, 0, 1], [PAIR, 1, 0], [CLOSE]], "ranks the jobs twice"),
        ([[PAIR, 0, 0], [CLOSE]], "malformed"),
        ([[TRACK, -1], [CLOSE]], "malformed"),
        ([[]], "malformed"),
        ([[PRUNE, 2**60, 0], [CLOSE]], "overflow"),
        ([[PRUNE, 0], [CLOSE]], "for each job"),
        ([[PRUNE, 0, 0, 0, 1, 1], [CLOSE]], "of no precedence"),
    ],
)
def test_malformed_multipliers_are_refused(steps, cause):
    twins = instance_of(line("a", 1, 0, 1), line("b", 1, 0, 1), objective="sum")
    with pytest.raises(Rejected, match=cause):
        VERIFIER.check_certificate(twins, {"kind": "multipliers", "scale": 1, "level": -4, "steps": pack_steps(steps)})


def test_a_huge_network_is_refused():
    long = instance_of(line("a", 1, 0, 1), line("b", 10**9, 0, 1), objective="sum")
    with pytest.raises(Rejected, match="which is the limit"):
        VERIFIER.check_certificate(long, {"kind": "multipliers", "scale": 1, "level": 0, "steps": pack_steps([[0]])})


def test_a_total_of_best_utilities_is_proved_at_any_size():
    jobs = [{"name": f"j{j}", "processing": 3, "utility": {"points": [[9000, j], [9001, 0]]}} for j in range(1500)]
    result = solve({"problem": "utility", "objective": "sum", "jobs": jobs}, proof_time=20)
    assert (result.verification.claim, result.verification.method) == ("proved", "certificate")


@pytest.mark.parametrize(
    ("prover", "settings"),
    [
        (prefix_prover, {"n": 25, "releases": 25}),
        (network_prover, {"n": 20, "p_max": 20, "points": 3}),
        (network_prover, {"n": 25, "p_max": 20, "releases": 25}),
        (network_prover, {"n": 20, "p_max": 20, "precedences": 15}),
        (network_prover, {"n": 20, "p_min": 0, "p_max": 6, "dues": True}),
    ],
)
@pytest.mark.parametrize("most_labels", [25, tuning.MOST_LABELS], ids=["tracked", "labelled"])
def test_a_search_of_everyday_size_is_proved(prover, settings, most_labels, monkeypatch):
    monkeypatch.setattr(tuning, "MOST_LABELS", most_labels)
    instance = generate("utility", objective="sum", **settings)
    result = solve(instance, solver="utility-sublimation", proof_time=0)
    answer = prover(instance, evolve(context(), best=Best(solution=result.solution, value=result.value)))
    assert VERIFIER.check_certificate(instance, answer.certificate) == result.value


def test_the_checkers_load_no_solver():
    modules = "fairsched_verifiers.utility.multipliers, fairsched_verifiers.utility_variants"
    code = f"import sys, {modules}; assert not {{'numba', 'ortools', 'fairsched_utility'}} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_horns_rule_is_exact_on_forests_and_any_forest_is_a_bound():
    rng = Random(7)
    for instance in islice(small_instances(7, ["sum"], {"after"}, largest=6), 150):
        parents = {job.name: rng.choice(job.after) for job in instance.jobs if job.after}
        jobs = [job._replace(after=(parents[job.name],) if job.after else ()) for job in instance.jobs]
        if parents:
            forest, certificate = evolve(instance, jobs=jobs), {"kind": "forest", "parents": parents}
            answer = horn(forest, context())
            assert answer.status == "optimal"
            assert VERIFIER.check_certificate(instance, certificate) == answer.bound == optimum(forest)
            with pytest.raises(Rejected, match="does not wait"):
                VERIFIER.check_certificate(instance, certificate | {"parents": {name: name for name in parents}})


def test_the_tree_of_jobs_left_out_proves_the_optimum_and_no_tree_proves_less():
    trees = 0
    for seed in range(60):
        instance = generate("utility", n=6, p_max=9, precedences=4, max_late=1 + seed % 2, seed=seed)
        best, answer = optimum(instance), left_out_search(instance, context())
        assert VERIFIER.check_certificate(instance, answer.certificate) == ("infeasible" if best is None else best)
        trees += answer.certificate["kind"] == "left-out"
        if best is not None:
            steps = [()]
            for job in Random(seed).sample(range(6), 6):
                steps = [(job, seed % 2), *steps, *steps]
            whole = {"kind": "left-out", "steps": pack_steps(steps)}
            assert VERIFIER.check_certificate(instance, whole | {"level": best}) == best
            for tree in (whole, whole | {"steps": pack_steps([()])}, whole | {"steps": pack_steps([(0, 1), (), ()])}):
                with pytest.raises(Rejected, match="enough jobs may run"):
                    VERIFIER.check_certificate(instance, tree | {"level": best - Fraction(1, 2)})
    assert trees > 5


def test_a_tree_of_jobs_left_out_shows_nothing_false_with_any_feature():
    for instance in islice(small_instances(8, ["min"], FEATURES), 150):
        steps = pack_steps([(0, 0), (), ()])
        for level in {objective(instance, utilities) for utilities in schedules(instance)}:
            assert_proves_nothing_false(instance, {"kind": "left-out", "steps": steps, "level": level})


def test_the_program_for_jobs_left_out_proves_what_the_tree_finds():
    kinds = []
    for seed in range(30):
        settings = {"precedences": 6 + seed % 15, "max_late": 1 + seed % 5, "dues": seed % 2 == 0, "p_min": seed % 2}
        instance = generate("utility", n=16, p_max=20, seed=seed, **settings)
        tree, answer = left_out_search(instance, context()), left_out_program(instance, context())
        assert (answer.status, answer.bound) == (tree.status, tree.bound)
        if answer.solution:
            assert VERIFIER.evaluate(instance, answer.solution).value == answer.bound
            assert VERIFIER.check_certificate(instance, answer.certificate) == answer.bound
            with pytest.raises(Rejected):
                VERIFIER.check_certificate(instance, answer.certificate | {"level": answer.bound - Fraction(1, 2)})
        kinds.append(answer.certificate["kind"])
    assert kinds.count("deadline-prices") > 5


def test_any_deadline_prices_prove_the_optimum_and_nothing_less():
    rng = Random(12)
    for instance in islice(small_instances(12, ["min"], FEATURES), 300):
        unit, best = instance.parameters()["p_max"] or 1, optimum(instance)
        times = sorted(unit * Fraction(halves, 2) for halves in rng.sample(range(7), rng.randint(0, 3)))
        proof = {
            "kind": "deadline-prices",
            "times": times,
            "prices": [rng.randint(0, 3) for _ in times],
            "penalty": unit * rng.randint(0, 4),
            "parents": {job.name: rng.choice(job.after) for job in instance.jobs if job.after and rng.random() < 0.8},
        }
        if best is not None:
            with pytest.raises(Rejected, match="enough jobs may run"):
                VERIFIER.check_certificate(instance, proof | {"level": best - Fraction(1, 10**40)})
        if "release" not in instance.features():
            shown = VERIFIER.check_certificate(instance, proof | ({} if best is None else {"level": best}))
            assert shown == ("infeasible" if best is None else best), instance


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"times": [2, 1]}, "must rise"),
        ({"times": [-1, 1]}, "below 0"),
        ({"prices": [1, -1]}, "below 0"),
        ({"prices": [1]}, "entries"),
        ({"penalty": -1}, "below 0"),
        ({"parents": {"a": "b"}}, "does not wait"),
        ({"parents": {"b": ["a"]}}, "does not wait"),
        ({"parents": {"c": "a"}}, "unknown key"),
    ],
)
def test_malformed_deadline_prices_are_refused(change, cause):
    chain = instance_of(line("a", 1, 0, 1), line("b", 1, 0, 1, after=["a"]), max_late=1)
    proof = {"kind": "deadline-prices", "level": -1, "times": [1, 2], "prices": [1, 1], "penalty": 1, "parents": {}}
    assert VERIFIER.check_certificate(chain, proof) == -1
    with pytest.raises(Rejected, match=cause):
        VERIFIER.check_certificate(chain, proof | change)
