"""Benchmarks of `utility`."""

from functools import partial
from random import Random
from typing import Any

from benchmarks.families.utility import or_library
from benchmarks.families.utility.peer import cp_sat_peer
from benchmarks.suite import Case, Growth, Make, Suite
from fairsched_utility.generators import heads_and_tails, random_jobs, weighted_tardiness


def _least(n: int, **settings: Any) -> Make:
    return partial(random_jobs, n=n, **settings)


def _total(n: int, **settings: Any) -> Make:
    return partial(random_jobs, n=n, objective="sum", **settings)


def _growth(
    name: str, size: int, exponent: float, *, each: str | None = None, share: float = 1, **fixed: Any
) -> Growth:
    """`each` names a setting that grows with the jobs, as this share of them."""

    def make(rng: Random, n: int) -> dict[str, Any]:
        growing: dict[str, Any] = {each: int(share * n)} if each else {}
        return random_jobs(rng, n=n, **fixed, **growing)

    return Growth(f"utility-{name}", make, size, exponent)


SUITE = Suite(
    cases=[
        Case("200 jobs", _least(200)),
        Case("100,000 jobs", _least(100_000), limit=5),
        Case("100,000 jobs, sum", _total(100_000), limit=5),
        Case("10,000 jobs, up to 1,500 late", _least(10_000, max_late=1_500), limit=5),
        Case("2,000 jobs with release dates", _least(2_000, releases=2_000)),
        Case("50 heads and tails", heads_and_tails, limit=3),
        Case("20 jobs with release dates, sum", _total(20, releases=20)),
        Case("50 jobs with release dates, sum", _total(50, releases=50)),
        Case("50 jobs, weighted tardiness", partial(weighted_tardiness, n=50), limit=5),
    ],
    peer=cp_sat_peer,
    grid={
        "2,000 jobs, Kalai-Smorodinsky": _least(2_000, objective="kalai-smorodinsky"),
        "500 curves with precedence": _least(500, points=3, precedences=500),
        "1,000 jobs, up to 100 late": _least(1_000, max_late=100),
        "200 jobs, one release date": _least(200, releases=1),
        "300 unit jobs with release dates": _least(300, p_max=1, releases=300),
        "200 equal jobs with release dates": _least(200, p_min=7, p_max=7, releases=200),
        "40 jobs with release dates, up to 4 late": _least(40, releases=40, max_late=4),
        "5,000 jobs, sum": _total(5_000),
        "100 short jobs, one release date, sum": _total(100, p_max=10, releases=1),
        "100 unit curves with release dates, sum": _total(100, p_max=1, releases=100, points=3),
        "14 equal jobs with release dates, sum": _total(14, p_min=7, p_max=7, releases=14),
        "40 jobs with release dates, sum": _total(40, releases=40),
        "12 long curves, sum": _total(12, p_max=10**6, points=3),
        "25 jobs, up to 4 late, sum": _total(25, max_late=4),
        "40 jobs, weighted tardiness": weighted_tardiness,
    },
    growth=[
        _growth("due-date-search", 10_000, 1),
        _growth("smith", 10_000, 1, objective="sum"),
        _growth("moore", 3_000, 1, each="max_late", share=0.15),
        _growth("dispatch", 1_000, 1, each="releases", objective="sum"),
        _growth("greedy", 300, 2),
        _growth("unit-jobs", 300, 2, each="releases", p_max=1),
        _growth("equal-lengths", 100, 2, each="releases", p_min=7, p_max=7),
        _growth("assignment", 40, 3, each="releases", p_max=1, objective="sum"),
    ],
    extras={"utility: OR-Library's weighted tardiness": or_library.weighted_tardiness},
)
