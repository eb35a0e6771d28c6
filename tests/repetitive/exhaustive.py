"""Small instances, and their answers by trying every schedule."""

import time
from fractions import Fraction
from itertools import permutations, product
from operator import add, mul
from random import Random

from fairsched_registry import Context

EXAMPLE = {"problem": "repetitive", "clients": ["a", "b", "c"], "processing": [[1, 2, 3], [1, 2, 3]]}

STYLES = (
    lambda rng: rng.randint(0, 3),
    lambda rng: rng.randint(1, 9),
    lambda rng: rng.randint(1, 40),
    lambda rng: Fraction(rng.randint(0, 9), rng.choice((1, 2, 3))),
    lambda rng: rng.randint(0, 3) * 10**30 + rng.randint(0, 3),
)


def draw(
    seed, shapes=((1, 2), (2, 6), (3, 2), (3, 3), (4, 1), (4, 2)), objectives=("completion", "waiting", "lateness")
):
    rng = Random(seed)
    (clients, days), number, absence = rng.choice(shapes), rng.choice(STYLES), rng.choice((0, 0, 0.3))
    rows = [[None if rng.random() < absence else number(rng) for _ in range(clients)] for _ in range(days)]
    for client in range(clients):
        if all(row[client] is None for row in rows):
            rng.choice(rows)[client] = number(rng)
    data = {
        "problem": "repetitive",
        "objective": rng.choice(objectives),
        "aggregate": rng.choice(("sum", "sum", "mean")),
        "clients": [f"c{client}" for client in range(clients)],
        "processing": rows,
    }
    if data["objective"] == "lateness":
        data["due"] = [[number(rng) - Fraction(rng.randint(0, 3), 2) for _ in row] for row in rows]
    data |= _history(Random(f"history {seed}"), data, number)
    if rng.random() < 0.35:
        costs = rng.choice([costs for costs, _ in schedules(data)])
        near = [cost - rng.choice((0, 0, Fraction(1, 2), 1)) for cost in costs]
        data["threshold"] = rng.choice((near, optimum(data) - rng.choice((0, Fraction(1, 7)))))
    return data


def _history(rng, data, number):
    clients, keys = data["clients"], {}
    if rng.random() < 0.3:
        keys["weights"] = [rng.choice((1, 2, 3, Fraction(7, 5), number(rng) + 1)) for _ in clients]
    if rng.random() < 0.3:
        keys["past"] = [number(rng) - number(rng) for _ in clients]
    if rng.random() < 0.4 and data["aggregate"] == "mean":
        keys["past_jobs"] = [rng.randint(0, 4) for _ in clients]
    return keys


def schedules(data):
    """For every schedule, the clients' costs and the total over all jobs."""
    days = []
    for day, row in enumerate(data["processing"]):
        days.append([])
        for order in permutations(client for client, length in enumerate(row) if length is not None):
            completion, job_costs = 0, [0] * len(row)
            for client in order:
                completion += row[client]
                job_costs[client] = completion
                if data.get("objective") == "waiting":
                    job_costs[client] -= row[client]
                if data.get("objective") == "lateness":
                    job_costs[client] -= data["due"][day][client]
            days[-1].append(job_costs)
    visits = [sum(length is not None for length in column) for column in zip(*data["processing"])]
    nothing, ones = [0] * len(visits), [1] * len(visits)
    counts = list(map(add, visits, data.get("past_jobs", nothing))) if data.get("aggregate") == "mean" else ones
    rates = [
        weight if count == 1 else Fraction(weight, count) for weight, count in zip(data.get("weights", ones), counts)
    ]
    for chosen in product(*days):
        sums = list(map(sum, zip(*chosen)))
        yield list(map(mul, rates, map(add, sums, data.get("past", nothing)))), sum(sums)


def every_schedule(scaled):
    return [list(map(list, orders)) for orders in product(*map(permutations, scaled.present))]


def optimum(data):
    return min(max(costs) for costs, _ in schedules(data))


def meets_thresholds(data, costs):
    limits = data["threshold"] if isinstance(data["threshold"], list) else [data["threshold"]] * len(costs)
    return all(cost <= limit for cost, limit in zip(costs, limits))


def truth(data):
    """The optimum, "feasible" or "infeasible"."""
    if "threshold" not in data:
        return optimum(data)
    return "feasible" if any(meets_thresholds(data, costs) for costs, _ in schedules(data)) else "infeasible"


def context(threads=1):
    return Context(deadline=time.monotonic() + 600, threads=threads)
