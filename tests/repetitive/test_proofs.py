from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from random import Random

import pytest
import z3
from attrs import evolve

from fairsched_registry import Best, Rejected, generate, load, solve, verify
from fairsched_registry.proofs import pack_steps, unpack_steps
from fairsched_repetitive.proofs.provers import PROVERS, case_proof, diagram_proof, plain_tree_proof, tree_proof
from fairsched_verifiers.repetitive.certificates import check_certificate
from fairsched_verifiers.repetitive.pair_tree import _Argument, _Case
from fairsched_verifiers.repetitive.solution import evaluate
from tests.repetitive.exhaustive import EXAMPLE, context, draw, truth


def proof(prover, instance, solution):
    return prover(instance, evolve(context(), best=Best(solution=solution, needs_proof=True)))


def best_of(instance):
    return solve(instance, tie_time=0, proof_time=0)


@cache
def case(seed):
    data = draw(seed)
    return load(data), best_of(data).solution, truth(data)


@cache
def searched(seed):
    """An instance that takes a real tree, its optimum, and the proof."""
    instance = generate("repetitive", seed=seed, n=5, q=3, p_max=30)
    result = best_of(instance)
    return instance, result.value, proof(plain_tree_proof, instance, result.solution).certificate


def shown(instance, certificate):
    try:
        return check_certificate(instance, certificate)
    except Rejected:
        return None


@pytest.mark.parametrize("prover", PROVERS, ids=lambda prover: prover.name)
def test_every_optimum_and_every_no_is_proved(prover):
    for instance, solution, expected in map(case, range(200)):
        has_huge_times = instance.parameters()["ticks"] > 10**9  # which take many splits to tell apart
        is_too_small = instance.parameters()["q"] < 2 and prover is diagram_proof
        if (
            expected != "feasible"
            and not (prover in (case_proof, diagram_proof) and has_huge_times)
            and not is_too_small
        ):
            assert check_certificate(instance, proof(prover, instance, solution).certificate) == expected


@pytest.mark.parametrize("prover", PROVERS, ids=lambda prover: prover.name)
def test_a_false_optimum_is_answered_with_a_better_schedule(prover):
    for instance, optimum, _ in map(searched, range(5)):
        listed = {"orders": [list(instance.clients)] * 3}
        answer = proof(prover, instance, listed)
        assert optimum <= evaluate(instance, answer.solution).value < evaluate(instance, listed).value


@pytest.mark.parametrize(
    ("prover", "name", "settings"),
    [
        (tree_proof, "repetitive", {"n": 7, "q": 4}),
        (tree_proof, "repetitive", {"n": 3, "q": 30}),
        (tree_proof, "repetitive-clinic", {"n": 10, "q": 4}),
        (diagram_proof, "repetitive", {"n": 8, "q": 4, "objective": "lateness", "absence": 0.1}),
        (diagram_proof, "repetitive", {"n": 3, "q": 30}),
        (case_proof, "repetitive-clinic", {"n": 10, "q": 4}),
    ],
)
def test_deep_trees_replay(prover, name, settings):
    for seed in range(8):
        instance = generate(name, seed=seed, **settings)
        result = best_of(instance)
        assert check_certificate(instance, proof(prover, instance, result.solution).certificate) == result.value


def test_a_solve_proves_what_it_searched_for():
    instance = searched(0)[0]
    result = solve(instance, proof_time=30, tie_time=0).to_dict()
    assert (result["certificate"]["kind"], result["verification"]["method"]) == ("pair-tree", "certificate")
    assert verify(instance, result, time_limit=0).claim == "proved"


def test_a_proof_that_is_cut_short_or_claims_more_is_refused():
    for instance, optimum, certificate in map(searched, range(10)):
        steps = list(unpack_steps(certificate["steps"]))
        assert shown(instance, certificate | {"bound": optimum + Fraction(1, 2)}) is None
        for length in range(0, len(steps), 1 + len(steps) // 10):
            assert shown(instance, certificate | {"steps": pack_steps(steps[:length])}) is None


def test_no_moved_proof_holds_where_the_optimum_is_better():
    better = 0
    for instance, optimum, certificate in map(searched, range(6)):
        for day, client in [(day, client) for day in range(3) for client in range(5)]:
            data = instance.to_dict()
            data["processing"][day][client] = max(1, data["processing"][day][client] - 1)
            if best_of(data).value < optimum:
                better += 1
                assert shown(load(data), certificate) is None
    assert better > 30


def test_no_altered_proof_shows_a_false_bound():
    rng = Random(0)
    for instance, optimum, certificate in map(searched, range(10)):
        for _ in range(100):
            steps = list(map(list, unpack_steps(certificate["steps"])))
            for step in rng.choices(steps, k=rng.randint(1, 3)):
                step[rng.randrange(len(step))] = rng.randint(-1, 15)
            assert shown(instance, certificate | {"bound": optimum + 1, "steps": pack_steps(steps)}) is None


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ([()], "neither weights nor a rule"),
        ([(7, 0, 1)], "neither weights nor a rule"),
        ([(0, 1, 1)], "each client a weight"),
        ([(0, -1, 0, 0)], "each client a weight"),
        ([(0, 2**64, 0, 0)], "each client a weight"),
        ([(1, 0, 3)], "two jobs of one day"),
        ([(1, -1, 3)], "two jobs of one day"),
        ([(3, 1, 1)], "two jobs of one day"),
        ([(1, 0, 1), (2, 0, 1)], "already decided"),
        ([(3, 0, 1)], "may be possible"),
    ],
)
def test_a_malformed_step_is_refused(steps, cause):
    with pytest.raises(Rejected, match=cause):
        check_certificate(load(EXAMPLE), {"kind": "pair-tree", "bound": 9, "steps": pack_steps(steps)})


def test_z3_confirms_each_deduction_of_the_checker(monkeypatch):
    """In random cases, no schedule has an order that the checker rules out, or lies in a case that it closes."""
    monkeypatch.setattr(_Argument, "_is_dominated", lambda *_: False)
    counts = {"closed": 0, "ruled out": 0}
    for seed in range(150):
        rng = Random(seed)
        rows = [[rng.randint(1, 9) for _ in range(4)] for _ in range(2)]
        allowed = [sum(map(sum, rows)) * rng.randint(52, 68) // 100 + rng.randint(-3, 3) for _ in range(4)]
        times, start, schedules = rows[0] + rows[1], z3.IntVector("start", 8), z3.Solver()
        pairs = [(a, b) for a, b in permutations(range(8), 2) if a // 4 == b // 4]
        before = {(a, b): start[a] + times[a] <= start[b] for a, b in pairs}
        schedules.add(*(each >= 0 for each in start), *(z3.Or(before[a, b], before[b, a]) for a, b in pairs))
        schedules.add(*(start[j] + times[j] + start[j + 4] + times[j + 4] <= allowed[j] for j in range(4)))
        argument, case = _Argument(rows, allowed), _Case(0, None, [0] * 4, 0)
        undecided = rng.sample([pair if rng.random() < 0.5 else pair[::-1] for pair in pairs if pair[0] < pair[1]], 12)
        for pair in undecided[:3]:
            case = argument.apply(case, (1, *pair))[0]
            schedules.add(before[pair])
        if not (cases := argument.apply(case, (0, *(rng.randint(3, 6) for _ in range(4))))):
            counts["closed"] += 1
            assert schedules.check() == z3.unsat
        for pair in undecided[3:] if cases else ():
            try:
                cases = argument.apply(cases[0], (2, *pair))
            except Rejected:
                continue
            counts["ruled out"] += 1
            assert schedules.check(before[pair]) == z3.unsat
    assert min(counts.values()) > 10


def test_z3_confirms_the_rule_of_dominance():
    """Client a is ahead of b on two days, by any jobs between them, and b may come on a third."""
    a, b, start, between = (z3.RealVector(name, 2) for name in ("a", "b", "start", "between"))
    third, third_end, allowed_a, allowed_b = z3.Reals("third third_end allowed_a allowed_b")
    a_ends = [start[day] + a[day] for day in range(2)]
    b_ends = [a_ends[day] + between[day] + b[day] for day in range(2)]
    given = [*(each >= 0 for each in (*a, *b, *start, *between, third)), third_end >= third]
    not_fairer = b_ends[0] + a_ends[1] - allowed_a >= sum(b_ends) + third_end - allowed_b
    assert z3.Solver().check(*given, allowed_a + b[1] + third > allowed_b, not_fairer) == z3.unsat
    assert z3.Solver().check(*given, allowed_a + b[1] + third >= allowed_b, not_fairer) == z3.sat


def test_the_checker_never_calls_the_fairest_schedule_dominated():
    dominated = 0
    for seed in range(150):
        rng = Random(seed)
        rows = [[rng.randint(day == 0, 3) for _ in range(3)] for day in range(rng.randint(1, 3))]
        allowed = [rng.randint(0, sum(map(sum, rows))) for _ in range(3)]
        jobs = [(day, client) for day, row in enumerate(rows) for client in range(3) if row[client]]
        found = []
        for orders in product(
            *(permutations(k for k, job in enumerate(jobs) if job[0] == day) for day in range(len(rows)))
        ):
            argument, pairs = _Argument(rows, allowed), [pair for order in orders for pair in combinations(order, 2)]
            for kept, pair in enumerate(pairs):
                argument._enter(_Case(kept, pair, [0] * 3, 0))
            found.append((sorted(argument._slack), any(argument._is_dominated(*pair) for pair in pairs)))
        assert not max(found)[1]
        dominated += sum(each for _, each in found)
    assert dominated > 500


@pytest.mark.parametrize("jobs", [2, 3, 4])
def test_z3_confirms_the_lemma_for_all_numbers(jobs):
    """A day's weighted sum is a term for each job and pair; and the regrets that a before b forces are all paid."""
    time, weight = z3.RealVector("time", jobs), z3.RealVector("weight", jobs)
    regret = {pair: z3.Real(f"regret{pair}") for pair in permutations(range(jobs), 2)}
    total = z3.Sum([weight[j] * z3.Sum(time[: j + 1]) for j in range(jobs)])
    by_pairs = z3.Sum(
        [weight[j] * time[j] for j in range(jobs)] + [weight[b] * time[a] for a, b in combinations(range(jobs), 2)]
    )
    assert z3.Solver().check(total != by_pairs) == z3.unsat
    paid = z3.Sum([regret[pair] for pair in combinations(range(jobs), 2)])
    for a, b in combinations(range(jobs), 2):
        around = [(regret[a, third], regret[third, b]) for third in range(jobs) if third not in (a, b)]
        forced = regret[a, b] + sum(z3.If(after < before, after, before) for after, before in around)
        assert z3.Solver().check(*(each >= 0 for each in regret.values()), forced > paid) == z3.unsat
