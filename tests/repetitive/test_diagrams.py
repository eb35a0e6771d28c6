from functools import cache
from itertools import chain, repeat
from random import Random

import pytest

from fairsched_registry import generate, load, solve, verify
from fairsched_registry.proofs import pack_steps, unpack_steps
from fairsched_repetitive.proofs.diagram_search import DiagramSearch
from fairsched_repetitive.proofs.provers import diagram_proof
from fairsched_repetitive.scaled import scale
from fairsched_repetitive.search import passes
from fairsched_repetitive.search.estimates import suits_diagrams
from fairsched_repetitive.search.prefix_tree import PrefixTree, TooLarge
from fairsched_repetitive.search.weights import Relaxation
from fairsched_repetitive.solvers.branch_and_bound import branch_and_bound
from tests.repetitive.exhaustive import context, draw, every_schedule, truth
from tests.repetitive.test_proofs import proof, shown
from tests.repetitive.test_solvers import check

SHAPES = ((2, 6), (3, 2), (3, 3), (3, 4), (4, 2))


def listed(tree, caps):
    nodes, found = tree.roots(caps), []
    while nodes:
        children, _, orders = tree.explore(nodes.pop(), caps, 1)
        nodes += children
        found += [orders] if orders else []
    return sorted(found)


def test_the_tree_holds_each_schedule_within_the_caps_once_under_any_weights():
    sizes = []
    for seed in range(150):
        rng, scaled = Random(seed), scale(load(draw(seed, SHAPES)))
        if scaled.horizon > 10**4:
            continue
        schedules = [(orders, scaled.totals(orders)) for orders in every_schedule(scaled)]
        caps = [total + rng.randint(-2, scaled.longest) for total in rng.choice(schedules)[1]]
        weights = Relaxation(scaled).weights * [1, *(rng.choice((0, 0.3, 1, 1, 1)) for _ in caps[1:])]
        expected = sorted(orders for orders, totals in schedules if all(map(int.__le__, totals, caps)))
        assert listed(PrefixTree(scaled, weights), caps) == expected
        sizes.append(len(expected))
    assert sizes.count(0) > 5 and max(sizes) > 20


def test_diagrams_agree_with_exhaustive_search(monkeypatch):
    monkeypatch.setattr("fairsched_repetitive.tuning.FEW_JOBS", 0)
    monkeypatch.setattr("fairsched_repetitive.tuning.LEAST_VISITS", 0)
    for seed in range(120):
        data = draw(seed, SHAPES[:3])
        check(branch_and_bound, load(data), truth(data))


@pytest.mark.parametrize("seed", range(18))
def test_the_two_trees_agree(seed, monkeypatch):
    n, q = ((8, 3), (7, 5), (4, 20))[seed % 3]
    objective, p_max = Random(seed).choice(("completion", "waiting", "lateness")), (8, 100, 2000)[seed // 6]
    data = generate("repetitive", seed, n=n, q=q, objective=objective, p_max=p_max, absence=seed % 2 / 20).to_dict()
    instance = load(data | ({"weights": Random(seed).choices((4, 5, 6), k=n)} if seed % 4 == 1 else {}))
    assert suits_diagrams(scale(instance))
    with monkeypatch.context() as patch:
        patch.setattr(passes, "suits_diagrams", lambda _: False)
        best = branch_and_bound(instance, context()).bound
    monkeypatch.setattr(passes, "_search_pairs", None)
    # A pass that leaves out nearly everything must not raise the bound.
    monkeypatch.setattr("fairsched_repetitive.tuning.REACHES", ((0, 0.01),))
    check(branch_and_bound, instance, best, threads=2)


@pytest.mark.parametrize("limit", ["_MOST_HELD_ARCS", "_MOST_CELLS", "MOST_SLACK"])
def test_diagrams_that_grow_too_large_leave_the_rest_to_pairs(limit, monkeypatch):
    instance = generate("repetitive", 2, n=8, q=4)
    best = branch_and_bound(instance, context()).bound
    search_pairs, calls = passes._search_pairs, []
    monkeypatch.setattr(passes, "_search_pairs", lambda *arguments: calls.append(search_pairs(*arguments)))
    monkeypatch.setattr(f"fairsched_repetitive.search.prefix_tree.{limit}", 100)
    check(branch_and_bound, instance, best, threads=2)
    assert calls


@cache
def proved(seed):
    """An instance, its optimum, and the proof."""
    instance = generate("repetitive", seed, n=6, q=3, p_max=30)
    answer = branch_and_bound(instance, context())
    return instance, answer.bound, proof(diagram_proof, instance, answer.solution).certificate


def test_a_proof_that_is_cut_short_or_claims_more_is_refused():
    for instance, optimum, certificate in map(proved, range(10)):
        steps = list(unpack_steps(certificate["steps"]))
        assert shown(instance, certificate) == optimum
        assert shown(instance, certificate | {"bound": optimum + 1}) is None
        assert shown(instance, certificate | {"steps": pack_steps(steps[:-1])}) is None


@pytest.mark.parametrize("seed", range(30))
def test_no_steps_close_a_case_that_holds_a_schedule(seed, monkeypatch):
    """Whatever the steps and the weights, the side of each split that holds a best schedule stays open."""
    rng, (instance, optimum, certificate) = Random(seed), proved(seed % 10)
    scaled = scale(instance)
    orders = scaled.to_orders(branch_and_bound(instance, context()).solution)
    weights = [max(0, weight + rng.choice((0, 0, 300, -300, -5000))) for weight in certificate["weights"]]
    taken = []

    def follow(_, case, apply):
        for _ in range(60):
            day, client, time = rng.randrange(3), rng.randrange(6), rng.randrange(100)
            taken.append(rng.choice([(0, day, 0), (0, day, 1), (1, day + 1), (2, day, client, time)]))
            cases = apply(case, taken[-1])
            assert cases
            end = sum(scaled.processing[day][j] for j in orders[day][: orders[day].index(client) + 1])
            case = cases[-1 if end > time else 0]

    monkeypatch.setattr("fairsched_verifiers.repetitive.diagram_tree.replay_tree", follow)
    shown(instance, certificate | {"bound": optimum + 1, "weights": weights})
    assert len(taken) == 60


@pytest.mark.parametrize(
    "change",
    [
        *({"steps": pack_steps([step])} for step in [(), (0, 3, 0), (0, -1, 0), (0, 0, 2), (1, 0), (1, 4), (3, 0)]),
        *({"steps": pack_steps([step])} for step in [(2, 0, 6, 5), (2, 0, 0, 10**30), (2, 0, 0)]),
        *({"weights": weights} for weights in ([1] * 5, [-1] * 6, [0.5] * 6, [2**40] * 6, [0] * 6, None)),
        {"bound": 10**50},
    ],
)
def test_a_malformed_proof_is_refused(change):
    instance, _, certificate = proved(0)
    assert shown(instance, certificate | change) is None


def test_the_prover_allows_for_the_longer_check_of_fine_times():
    def refute(p_max):
        instance = generate("repetitive", 1, n=10, q=5, p_max=p_max)
        scaled, optimum = scale(instance), branch_and_bound(instance, context()).bound
        time_left = chain([600], repeat(0.4)).__next__  # the weights come first, and are not to be cut short
        return DiagramSearch(scaled, time_left).find(scaled.caps_below(optimum))

    assert refute(50) is None
    with pytest.raises(TooLarge):
        refute(5500)


def test_a_solve_proves_what_the_diagrams_closed():
    instance = generate("repetitive", 0, n=11, q=4)
    result = solve(instance, certify=True, tie_time=0).to_dict()
    assert result["certificate"]["kind"] == "diagram-tree"
    assert verify(instance, result).claim == "proved"
