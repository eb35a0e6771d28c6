"""The textbook CP-SAT model of `utility`, for whole numbers: an interval for each job, and no two overlap."""

import time
from itertools import pairwise
from typing import Any

from benchmarks.suite import PeerAnswer


def cp_sat_peer(instance: dict[str, Any], seconds: float, workers: int) -> PeerAnswer:
    from ortools.sat.python import cp_model

    deadline, model, jobs = time.monotonic() + seconds, cp_model.CpModel(), instance["jobs"]
    horizon = sum(job["processing"] for job in jobs) + max(job.get("release", 0) for job in jobs)
    spare, wide = instance.get("max_late", 0), 100 * horizon
    runs = [model.new_bool_var("") if spare else model.new_constant(1) for _ in jobs]
    ends = [model.new_int_var(job.get("release", 0) + job["processing"], job.get("due", horizon), "") for job in jobs]
    model.add_no_overlap(
        model.new_optional_fixed_size_interval_var(end - job["processing"], job["processing"], running, "")
        for job, end, running in zip(jobs, ends, runs)
    )
    model.add(sum(runs) >= len(jobs) - spare)
    least = model.new_int_var(-wide, wide, "")
    gains = (
        [least] * len(jobs) if instance["objective"] == "min" else [model.new_int_var(-wide, wide, "") for _ in jobs]
    )
    for job, end, running, gain in zip(jobs, ends, runs, gains):
        for intercept, slope in _lines_above(job["utility"]):
            model.add(gain <= intercept - slope * end).only_enforce_if(running)
        if spare and gain is not least:
            model.add(gain == 0).only_enforce_if(~running)
    model.maximize(least if instance["objective"] == "min" else sum(gains))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.max_time_in_seconds = max(0.01, deadline - time.monotonic())
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return PeerAnswer(status == cp_model.INFEASIBLE, None)
    timeline = sorted((solver.value(end), job["name"]) for job, end, r in zip(jobs, ends, runs) if solver.value(r))
    return PeerAnswer(status == cp_model.OPTIMAL, {"order": [name for _, name in timeline]})


def _lines_above(utility: dict[str, Any]) -> list[tuple[int, int]]:
    """The lines whose minimum is the utility. Points must be concave with whole slopes, as tardiness is."""
    if "points" not in utility:
        return [(utility["intercept"], utility["slope"])]
    slopes = [(start, high, (high - low) // (end - start)) for (start, high), (end, low) in pairwise(utility["points"])]
    return [(utility["points"][0][1], 0), *((high + slope * start, slope) for start, high, slope in slopes)]
