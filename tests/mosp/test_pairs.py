"""Branching on pairs decides bin packing, and its certificate proves what is true, and nothing else."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from random import Random

import pytest
from attrs import evolve

from fairsched_mosp import tuning
from fairsched_mosp.search import item_kernels, item_relaxation
from fairsched_mosp.search.packing import Refuted, packing_for
from fairsched_mosp.search.pair_branching import branch_on_pairs
from fairsched_mosp.solvers.provers import pairs_prover
from fairsched_mosp.state import MospState
from fairsched_registry import Context, Rejected, load, solve, verify
from fairsched_registry.proofs import pack_steps, unpack_steps
from fairsched_verifiers.mosp.certificates import check_certificate
from fairsched_verifiers.mosp.pairs import SPLIT, WEIGH, Case, Kind, Replay, apart, together
from tests.mosp.exhaustive import pool_of


def fewest_machines(processing, deadline):
    @cache
    def best(left):
        """The fewest full machines for the other jobs, and then the least load of one more."""
        before = ((best(left[:i] + left[i + 1 :]), p) for i, p in enumerate(left))
        after = ((full, load + p) if load + p <= deadline else (full + 1, p) for (full, load), p in before)
        return min(after, default=(0, 0))

    return best(tuple(sorted(processing)))[0] + 1


def petersen():
    """A job for each edge of the Petersen graph. Only the edges of a perfect matching fill a machine exactly.

    Half of each of the six matchings covers every edge, so the LP needs three machines; but no three are disjoint.
    """
    edges = [(a, b) for a, b in combinations(combinations(range(5), 2), 2) if not set(a) & set(b)]
    digit = {vertex: 4**place for place, vertex in enumerate(combinations(range(5), 2))}
    return [digit[a] + digit[b] for a, b in edges], sum(digit.values())


def question(processing, deadline, machines):
    owner = {"name": "o", "machines": machines, "local_makespan": deadline}
    jobs = [{"name": f"j{j}", "organization": "o", "processing": p} for j, p in enumerate(processing)]
    return load({"problem": "mosp", "organizations": [owner], "jobs": jobs})


def decided(processing, deadline, machines, max_steps=10**10, **settings):
    instance = question(processing, deadline, machines)
    state = MospState(instance, Context(deadline=math.inf, **settings))
    packing = packing_for(state.scaled, [state.scaled.members[0].limit])
    is_open = packing.jobs and not state.closed
    return instance, packing, branch_on_pairs(state, state.alarm, max_steps, packing) if is_open else "plain"


def matchings(rng):
    """Like `petersen`, for any cubic multigraph on up to eight vertices, and for copies of its jobs."""
    ends = [4**vertex for vertex in range(rng.choice((4, 6, 6, 8)))] * 3
    rng.shuffle(ends)
    copies = 2 if len(ends) == 12 else 1
    return [a + b for a, b in zip(ends[::2], ends[1::2])] * copies, sum(ends) // 3, 3 * copies


def tight(rng):
    machines, scale = rng.randint(2, 5), rng.choice((1, Fraction(2, 7), 10**12))
    low, high = rng.choice([(2, 6), (1, 30), (10, 30), (200, 500)])
    processing = [rng.randint(low, high) * scale + rng.randint(0, 1) for _ in range(rng.randint(machines + 3, 11))]
    return processing, max(*processing, sum(processing) // machines + rng.randint(0, high // 4) * scale), machines


@pytest.mark.parametrize("knapsack_steps_suffice", [True, False])
def test_it_agrees_with_exhaustive_search(monkeypatch, knapsack_steps_suffice):
    if not knapsack_steps_suffice:  # it may then give up, but not err
        compiled = item_relaxation.fast
        monkeypatch.setattr(tuning, "KNAPSACK_STEPS", 4)
        monkeypatch.setattr(item_relaxation, "fast", lambda f: f if f is item_kernels.add_heaviest else compiled(f))
    seen = Counter()
    for rng in map(Random, range(250 if knapsack_steps_suffice else 80)):
        processing, deadline, machines = rng.choice((tight, matchings))(rng)
        instance, packing, verdict = decided(processing, deadline, machines)
        if isinstance(verdict, Refuted):
            assert fewest_machines(processing, deadline) > machines
            assert check_certificate(instance, verdict.reason | {"bound": "infeasible"}) == "infeasible"
        elif isinstance(verdict, list):
            loads = Counter()
            for machine, time in zip(verdict, packing.processing, strict=True):
                loads[machine] += time
            assert max(loads.values()) <= packing.due[0] and set(loads) <= set(range(machines))
        seen[type(verdict)] += 1
    assert min(seen[Refuted], seen[list]) > (40 if knapsack_steps_suffice else 5)
    assert not (knapsack_steps_suffice and seen[type(None)])


def test_it_refutes_what_the_lp_cannot_and_the_proof_holds_for_nothing_easier():
    processing, deadline = petersen()
    assert fewest_machines(processing, deadline) == 4
    instance, _, verdict = decided(processing, deadline, 3)
    certificate = verdict.reason | {"bound": "infeasible"}
    steps = list(unpack_steps(certificate["steps"]))
    assert steps[0][0] == SPLIT and check_certificate(instance, certificate) == "infeasible"
    for easier in (question(processing, deadline, 4), question(processing, 2 * deadline, 3)):
        with pytest.raises(Rejected, match="does not close"):
            check_certificate(easier, certificate)
    for changes in (
        {"steps": pack_steps(steps[:-1])},
        {"steps": pack_steps(steps[1:])},
        {"jobs": certificate["jobs"][1:]},
        {"jobs": certificate["jobs"] * 2},
        {"jobs": []},
        {"step": 0},
    ):
        with pytest.raises(Rejected):
            check_certificate(instance, certificate | changes)


def test_its_limits_leave_it_undecided_or_without_a_certificate():
    assert decided(*petersen(), 3, max_steps=1)[2] is None
    assert decided(*petersen(), 3, max_bytes=100)[2] == Refuted(None)


def test_the_prover_proves_an_optimum_that_weights_cannot():
    instance = pool_of([petersen()[0]], [3], alpha="inf")
    result = solve(instance, solver="mosp-branch-and-bound", proof_time=0, tie_time=0)
    context = Context(deadline=math.inf)
    answer = pairs_prover(instance, evolve(context, best=evolve(context.best, solution=result.solution)))
    assert answer.certificate["kind"] == "pairs" and result.value > petersen()[1]
    report = verify(instance, result.to_dict() | {"certificate": answer.certificate})
    assert (report.claim, report.method) == ("proved", "certificate")


def may_share(items, deadline):
    clashes = (a.left & b.right or a.right & b.left for a, b in combinations(items, 2))
    return sum(item.processing for item in items) <= deadline and not any(clashes)


def can_pack(case, machines, deadline):
    items = [kind for kind in case.kinds for _ in range(kind.copies)]
    return any(
        all(
            may_share([item for item, m in zip(items, machine_of) if m == machine], deadline)
            for machine in range(machines)
        )
        for machine_of in product(range(machines), repeat=len(items))
    )


def random_case(rng):
    case = Case([Kind(rng.randint(1, 9), rng.randint(1, 2)) for _ in range(4)])
    for _ in range(rng.randint(0, 4)):
        a, b = rng.choices(range(len(case.kinds)), k=2)
        case = together(case, a, b) if a != b and rng.random() < 0.3 else apart(case, a, b)
    return case


def test_a_split_loses_no_packing():
    tried = 0
    for rng in map(Random, range(300)):
        case, deadline = random_case(rng), rng.randint(10, 25)
        a, b = sorted(rng.choices(range(len(case.kinds)), k=2))
        if (a < b or case.kinds[a].copies > 1) and can_pack(case, 2, deadline):
            tried += 1
            assert any(can_pack(side, 2, deadline) for side in Replay(2, deadline, 1).apply(case, (SPLIT, a, b)))
    assert tried > 50


def test_the_checker_knows_exactly_what_a_machine_can_carry():
    for rng in map(Random, range(400)):
        kinds, deadline = random_case(rng).kinds, rng.randint(5, 25)
        weights = [rng.randint(0, 9) for _ in kinds]
        most = max(
            sum(weight * count for weight, count in zip(weights, counts))
            for counts in product(*(range(kind.copies + 1) for kind in kinds))
            if may_share([kind for kind, count in zip(kinds, counts) for _ in range(count)], deadline)
        )
        replay = Replay(1, deadline, rng.choice((1, 1, 3, 100)))
        assert replay.can_carry(kinds, weights, most) and not replay.can_carry(kinds, weights, most + 1)


@pytest.mark.parametrize(
    "step",
    [
        (),
        (2,),
        (SPLIT, 0),
        (SPLIT, -1, 0),
        (SPLIT, 0, 2),
        (SPLIT, 1, 1),
        (WEIGH, 1),
        (WEIGH, 0, 0),
        (WEIGH, 1, -1),
        (WEIGH, 2**62, 0),
    ],
)
def test_a_malformed_step_is_rejected(step):
    replay, case = Replay(2, 7, 1), Case([Kind(4, 3), Kind(1, 1)])
    assert replay.apply(case, (WEIGH, 1, 0)) == []
    with pytest.raises(Rejected):
        replay.apply(case, step)


def test_a_table_that_is_too_large_is_refused():
    with pytest.raises(Rejected, match="too fine"):
        Replay(1, 10**9, 1).apply(Case([Kind(10**9, 2)]), (WEIGH, 1))
