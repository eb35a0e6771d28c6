"""Benchmarks of `repetitive`."""

from functools import partial
from random import Random
from typing import Any

from benchmarks.families.repetitive.peer import cp_sat_peer
from benchmarks.families.repetitive.taillard import taillard
from benchmarks.suite import Case, Growth, Make, Suite
from fairsched_repetitive.generators import clinic, random_days


def _random(n: int, q: int, objective: str = "completion", p_max: int = 100) -> Make:
    return partial(random_days, n=n, q=q, objective=objective, p_max=p_max)


def _two_kinds(rng: Random, n: int, q: int) -> dict[str, Any]:
    """Many identical clients with tiny lengths: the n-fold program's own ground."""
    instance = random_days(rng, n=n, q=q, p_max=2)
    return instance | {"processing": [[row[client % 2] for client in range(n)] for row in instance["processing"]]}


SUITE = Suite(
    cases=[
        Case("3 clients, 30 days", _random(3, 30)),
        Case("6 clients, 4 days", _random(6, 4)),
        Case("8 clients, 4 days", _random(8, 4)),
        Case("12 clients, 3 days, waiting", _random(12, 3, "waiting")),
        Case("20 clients, 5 days, lateness", _random(20, 5, "lateness")),
        Case("50 clients, 20 days", _random(50, 20)),
        Case("500 clients, 30 days, waiting", _random(500, 30, "waiting")),
        Case("100,000 clients, 2 days", _random(100_000, 2), limit=5),
        Case("a clinic: 400 patients, 40 days, mean waiting", clinic),
    ],
    peer=cp_sat_peer,
    grid={
        "2 clients, 200 days": _random(2, 200),
        "2 clients, 18 days, lengths to 10^30": _random(2, 18, p_max=10**30),
        "3 clients, 3 days": _random(3, 3),
        "3 clients, 30 days": _random(3, 30),
        "4 clients, 12 days, lateness": _random(4, 12, "lateness"),
        "5 clients, 4 days, lengths to 10^6": _random(5, 4, p_max=10**6),
        "6 clients, 6 days": _random(6, 6),
        "8 clients, 4 days": _random(8, 4),
        "14 clients, 2 days, waiting": _random(14, 2, "waiting"),
        "12 clients, 4 days, lengths to 3": _random(12, 4, p_max=3),
        "12 clients of two kinds, 3 days": partial(_two_kinds, n=12, q=3),
        "40 clients, 10 days, lengths to 5": _random(40, 10, p_max=5),
        "5,000 clients, 2 days": _random(5000, 2),
        "a clinic: 60 patients, 10 days": partial(clinic, n=60, q=10),
    },
    growth=[
        Growth("repetitive-two-days", lambda rng, n: random_days(rng, n=n, q=2), 10_000, 1),
        Growth("repetitive-greedy", lambda rng, n: random_days(rng, n=n, q=10), 1_000, 1),
        Growth("repetitive-lagrangian", lambda rng, n: random_days(rng, n=n, q=10), 1_000, 1),
    ],
    extras={"repetitive: Taillard's matrices": taillard},
)
