"""The textbook CP-SAT model of `repetitive`, for whole lengths and no thresholds."""

import math
import time
from itertools import combinations
from typing import Any

from benchmarks.suite import PeerAnswer

_SHORT_DAY = 30
"""Up to so many jobs, variables for who goes first do better than intervals."""


def cp_sat_peer(instance: dict[str, Any], seconds: float, workers: int) -> PeerAnswer:
    from ortools.sat.python import cp_model

    deadline, model, names = time.monotonic() + seconds, cp_model.CpModel(), instance["clients"]
    job_costs: list[list[Any]] = [[] for _ in names]
    days = []
    for day, row in enumerate(instance["processing"]):
        lengths = {client: length for client, length in enumerate(row) if length is not None}
        days.append((_by_pairs if len(lengths) <= _SHORT_DAY else _by_intervals)(model, lengths))
        for client, start in days[-1].items():
            cost = start if instance["objective"] == "waiting" else start + lengths[client]
            job_costs[client].append(cost - instance["due"][day][client] if "due" in instance else cost)

    divisors = [len(costs) if instance.get("aggregate") == "mean" else 1 for costs in job_costs]
    scale = math.lcm(*divisors)
    reach = scale * sum(sum(filter(None, row)) for row in instance["processing"])
    worst = model.new_int_var(-reach, reach, "worst")
    for costs, divisor in zip(job_costs, divisors):
        model.add(scale // divisor * sum(costs) <= worst)
    model.minimize(worst)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = max(0.01, deadline - time.monotonic())
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return PeerAnswer(False, None)
    orders = [[names[j] for j in sorted(starts, key=lambda j: solver.value(starts[j]))] for starts in days]
    return PeerAnswer(status == cp_model.OPTIMAL, {"orders": orders})


def _by_pairs(model: Any, lengths: dict[int, int]) -> dict[int, Any]:
    first = {}
    for one, other in combinations(lengths, 2):
        first[one, other] = model.new_bool_var("")
        first[other, one] = ~first[one, other]
    for a, b, c in combinations(lengths, 3):
        model.add_linear_constraint(first[a, b] + first[b, c] + first[c, a], 1, 2)
    return {j: sum(length * first[k, j] for k, length in lengths.items() if k != j) for j in lengths}


def _by_intervals(model: Any, lengths: dict[int, int]) -> dict[int, Any]:
    end = sum(lengths.values())
    starts = {client: model.new_int_var(0, end - length, "") for client, length in lengths.items()}
    model.add_no_overlap(model.new_fixed_size_interval_var(starts[j], length, "") for j, length in lengths.items())
    return starts
