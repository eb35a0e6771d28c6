from itertools import combinations
from random import Random

from fairsched_registry import generate
from fairsched_repetitive.branching.endings import endings
from fairsched_repetitive.ledger import Ledger
from fairsched_repetitive.windows.deduction import Windows


def test_every_schedule_within_the_caps_keeps_one_ending():
    split = 0
    for seed in range(300):
        rng = Random(seed)
        ledger = Ledger(generate("repetitive", seed=seed, n=rng.randint(6, 12), q=rng.randint(1, 3), p_max=9))
        orders = [rng.sample(queue, len(queue)) for queue in ledger.queues]
        windows = Windows(ledger, [total + rng.randint(0, 3) for total in ledger.totals(orders)])
        job_of = {pair: job for job, pair in enumerate(zip(windows.day, windows.client))}
        kept = {(job_of[day, a], job_of[day, b]) for day, order in enumerate(orders) for a, b in combinations(order, 2)}
        cases = list(endings(windows))
        assert any(leads <= kept for leads in cases), seed
        split += len(cases) > 1
    assert split > 30
