from random import Random

import pytest

from fairsched_registry import generate, load
from fairsched_repetitive.scaled import scale
from fairsched_repetitive.search import passes
from fairsched_repetitive.search.estimates import suits_diagrams
from fairsched_repetitive.search.prefix_tree import PrefixTree
from fairsched_repetitive.search.weights import Relaxation
from fairsched_repetitive.solvers.branch_and_bound import branch_and_bound
from tests.repetitive.exhaustive import context, draw, every_schedule, truth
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
    monkeypatch.setattr("fairsched_repetitive.tuning.FEW_PAIRS", 0)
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
    assert suits_diagrams(instance.parameters())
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
