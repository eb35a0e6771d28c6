from random import Random

import numpy as np
import pytest

from fairsched_registry import generate, load
from fairsched_repetitive.balancing.kernel import settle
from fairsched_repetitive.balancing.search import _Balancer
from fairsched_repetitive.solvers.balancing import balance_clients
from fairsched_repetitive.state import State
from fairsched_verifiers.repetitive.certificates import check_certificate
from fairsched_verifiers.repetitive.solution import evaluate
from tests.repetitive.exhaustive import context, draw, truth
from tests.repetitive.test_solvers import check


def test_balancing_agrees_with_exhaustive_search(monkeypatch):
    monkeypatch.setattr("fairsched_repetitive.tuning.BALANCING_PATIENCE", 1)
    monkeypatch.setattr("fairsched_repetitive.tuning.FIRST_REPEATS", 1)
    small = [data for data in map(draw, range(80)) if load(data).parameters()["ticks"] < 1000]
    for data in small:
        check(balance_clients, load(data), truth(data))
    assert len(small) > 40


@pytest.mark.parametrize("seed", range(6))
def test_a_settled_client_keeps_its_total_and_the_excesses_stay_true(seed):
    rng = Random(seed)
    state = State(generate("repetitive", seed, n=12, q=6, p_max=rng.choice((3, 20)), absence=seed % 3 / 5), context())
    scaled = state.scaled
    balancer = _Balancer(state, [rng.choice((0, 90, 100, 110)) for _ in range(11)] + [100], np.random.default_rng(seed))
    balancer._choose_ranks()
    lines, clients = balancer._smith.copy(), balancer._clients
    caps = [total + rng.randint(-9, 9) for total in lines.excess.tolist()]
    lines.excess[:] -= caps
    settled = {}
    for rank in reversed(range(12)):
        settle(lines, clients, balancer._scales, balancer._scratch, rank + 1, rank, 0.5)
        orders = [[client for client in order if client < 12] for order in lines.order.tolist()]
        assert list(map(sorted, orders)) == scaled.present
        totals = scaled.totals(orders)
        assert totals == (lines.excess + caps).tolist()
        settled[clients.by_rank[rank]] = totals[clients.by_rank[rank]]
        assert all(totals[client] == total for client, total in settled.items())
    assert (lines.order != balancer._smith.order).any()


@pytest.mark.parametrize("settings", [{"objective": "waiting"}, {"objective": "lateness", "absence": 0.1}])
def test_balancing_comes_within_a_tick_of_the_weights_bound(settings, monkeypatch):
    monkeypatch.setattr("fairsched_repetitive.tuning.BALANCING_PATIENCE", 3)
    instance = generate("repetitive", 0, n=150, q=40, **settings)
    answer = balance_clients(instance, context())
    assert evaluate(instance, answer.solution).value <= check_certificate(instance, answer.certificate) + 1
