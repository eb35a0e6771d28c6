"""Instances of the special cases that have specialists' codes, and of the widest models."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from random import Random

from benchmarks.families.mms.instances import goods
from benchmarks.families.mosp.instances import uniform
from benchmarks.suite import Make
from fairsched_mms.generators import random_jobs as random_goods
from fairsched_registry import JsonObject
from fairsched_repetitive.generators import random_days
from fairsched_utility.generators import random_jobs, weighted_tardiness
from fairsched_utility_variants.generators import reschedule


def _tardiness(tardiness: int, spread: int) -> Make:
    return partial(weighted_tardiness, n=100, tardiness=Fraction(tardiness, 5), spread=Fraction(spread, 5))


def _releases(rng: Random, n: int, spread: float) -> JsonObject:
    """Weighted completion times, with release dates over this part of the total processing time (Hariri and Potts)."""
    instance = random_jobs(rng, n=n, objective="sum")
    latest = int(spread * sum(job["processing"] for job in instance["jobs"]))
    for job in instance["jobs"]:
        job["release"], job["utility"]["intercept"] = rng.randint(0, latest), 0
    return instance


def _precedence(n: int, objective: str) -> Make:
    return partial(random_jobs, n=n, objective=objective, precedences=n // 3, max_late=n // 10 * (objective == "min"))


def _covering(rng: Random, n: int, m: int) -> JsonObject:
    instance = goods(rng, n, m, "shares", v_max=100)
    return instance | {"jobs": [job | {"values": job["values"][:1] * m} for job in instance["jobs"]]}


def _max_min(rng: Random, n: int, m: int, are_alike: bool) -> JsonObject:
    instance = goods(rng, n, m, v_max=20 if are_alike else 100)
    for job in instance["jobs"] if are_alike else ():
        common = rng.randint(0, 100)
        job["values"] = [common + value for value in job["values"]]
    return instance | {"targets": [1] * m}


def _packing(sizes: Sequence[int], capacity: int) -> JsonObject:
    """Whether the sizes fit in as few bins as their total allows."""
    # A job of the full length, on a machine of its own, makes the local makespan the capacity.
    jobs = [{"name": f"j{j}", "organization": "o", "processing": size} for j, size in enumerate([capacity, *sizes])]
    owner = {"name": "o", "machines": 1 - (-sum(sizes) // capacity), "local_makespan": capacity}
    return {"problem": "mosp", "alpha": 0, "organizations": [owner], "jobs": jobs}


def _random_packing(rng: Random, n: int, least: int, most: int, capacity: int) -> JsonObject:
    return _packing([rng.randint(least, most) for _ in range(n)], capacity)


def _clinic(n: int, q: int, machines: int) -> Make:
    return partial(random_days, n=n, q=q, objective="waiting", machines=machines, release=1, breaks=1)


SPECIAL_CASES: Mapping[str, Sequence[Make]] = {
    "weighted tardiness, 100 jobs": [_tardiness(*fifths) for fifths in ((1, 1), (2, 3), (3, 2), (4, 4), (5, 5))],
    "release dates, 100 and 150 jobs": [
        partial(_releases, n=n, spread=spread) for n in (100, 150) for spread in (0.2, 0.6, 1)
    ],
    "precedence, 100 and 300 jobs": [_precedence(n, objective) for objective in ("sum", "min") for n in (100, 300)],
    "partitioning 35 and 40 numbers of 48 bits": [
        partial(uniform, n=n, m=m, longest=2**48) for n, m in ((35, 3), (35, 10), (40, 6), (40, 10))
    ],
    "bin packing, 100 to 500 items": [  # after the recipes of Falkenauer, Schwerin and Scholl
        partial(_random_packing, n=n, least=least, most=most, capacity=capacity)
        for n, least, most, capacity in (
            (500, 20, 100, 150),
            (120, 150, 200, 1000),
            (200, 167, 500, 1000),
            (200, 20_000, 35_000, 100_000),
        )
    ],
    "bin covering, 40 to 144 items": [partial(_covering, n=n, m=m) for n, m in ((40, 16), (100, 50), (144, 64))],
    "max-min allocation, 40 and 60 goods": [
        partial(_max_min, n=n, m=m, are_alike=are_alike) for n, m in ((40, 10), (60, 20)) for are_alike in (False, True)
    ],
}

WIDE_MODELS: Mapping[str, Sequence[Make]] = {
    "rescheduling 2,000 jobs": [partial(reschedule, n=2000, urgent=urgent) for urgent in (1, 3)],
    "shares, 1,000 jobs with up to 300 deadlines": [partial(random_goods, n=1000, m=m, d_count=300) for m in (5, 10)],
    "machines, arrivals and a break, 30 and 500 clients": [_clinic(30, 5, 2), _clinic(500, 30, 8)],
}


def instances(sets: Mapping[str, Sequence[Make]], seed: str) -> dict[str, list[JsonObject]]:
    randoms = {name: Random(f"{name}/{seed}") for name in sets}
    return {name: [make(randoms[name]) for make in makers] for name, makers in sets.items()}


def public_instances(data: Path | None) -> dict[str, list[JsonObject]]:
    """Each instance of Hard28 stands between a quoted name and the next."""
    file = data and data / "bin-packing" / "hard28.txt"
    if not file or not file.exists():
        return {}
    packings = []
    for body in file.read_text().split("'")[2::2]:
        _, capacity, *counted = map(int, body.split())
        sizes = [size for size, copies in zip(counted[::2], counted[1::2]) for _ in range(copies)]
        packings.append(_packing(sizes, capacity))
    return {"bin packing, Hard28": packings}
