"""The router, measured: each solver's time, fitted by `calibrate`, and the route against the best single solver."""

import time
from collections.abc import Iterator, Sequence
from itertools import chain
from random import Random
from typing import Any

from benchmarks import hard_sets, page
from benchmarks.suite import suite_of
from fairsched_registry import calibrate, compare, load, solve
from fairsched_registry._search.router import candidates

_LIMIT = 2.0
_SLACK = 0.05
_ROUTED_LIMIT = 10.0


def _grid(families: Sequence[str], only: str, seed: str) -> Iterator[tuple[str, Any]]:
    for family in families:
        for name, make in suite_of(family).grid.items():
            if only in name:
                yield f"{family}: {name}", load(make(Random(f"{name}/{seed}")))


def _special_cases(families: Sequence[str], only: str, seed: str) -> Iterator[tuple[str, Any]]:
    for name, instances in hard_sets.instances(hard_sets.SPECIAL_CASES, seed).items():
        for number, instance in enumerate(instances, 1):
            if instance["problem"] in families and only in name:
                yield f"{instance['problem']}: {name}, no. {number}", load(instance)


def _seconds_to_close(instance: Any, solver: str | None, limit: float) -> float | None:
    """None if the question was still open at the limit."""
    start = time.perf_counter()
    status = solve(instance, limit, solver, tie_time=0, proof_time=0).status
    closed = status in ("optimal", "infeasible") or (status == "feasible" and instance.sense == "decide")
    return time.perf_counter() - start if closed else None


def _timed(instance: Any, solver: str | None, limit: float, warm: set[str]) -> float | None:
    """The better of two runs, as the first may load a kernel or replace a killed worker."""
    start = time.perf_counter()
    first = _seconds_to_close(instance, solver, limit if solver in warm else max(limit, 1.0))
    loaded = solver in warm and time.perf_counter() - start < limit + 0.1
    warm.add(solver or "")
    if first is None and (loaded or solver is None):
        return None
    times = [seconds for seconds in (first, _seconds_to_close(instance, solver, limit)) if seconds is not None]
    return min(times, default=None)


def runs(families: Sequence[str], only: str) -> str:
    """What the built-in costs are checked and fitted by."""
    calibration = calibrate(compare(dict(_grid(families, only, "fit")), time_limit=1).runs)
    rows = (
        [name, fit["runs"], fit["time_outs"], fit.get("error", ""), fit["constant"], fit["weights"]]
        for name, fit in calibration.solvers.items()
    )
    table = page.table(["solver", "runs", "time-outs", "error", "constant", "weights"], rows)
    return f"{table}\n\nRegret: {calibration.regret} by the fit, {calibration.declared_regret} by the declared costs."


def regret(families: Sequence[str], only: str, seed: str) -> str:
    """A summary, and then a row for each instance."""
    within: dict[str, bool] = {}
    warm: set[str] = set()

    def rows() -> Iterator[list[str]]:
        for name, instance in chain(_grid(families, only, seed), _special_cases(families, only, seed)):
            routed = _timed(instance, None, _ROUTED_LIMIT, set())
            times = {}
            for candidate in candidates(instance, {}):
                if candidate.can_run:
                    # A solver that needs much longer than the route cannot be the one to beat.
                    limit = _ROUTED_LIMIT / 1.5 if routed is None else min(max(_LIMIT, routed), 2 * routed + _SLACK)
                    if (seconds := _timed(instance, candidate.solver, limit, warm)) is not None:
                        times[candidate.solver] = seconds
            best = min(times, key=times.__getitem__, default=None)
            if routed is None and best is None:  # there is no time to compare with
                yield [name, "open", "none alone", "", ""]
                continue
            within[name] = routed is not None and (best is None or routed <= 1.5 * times[best] + _SLACK)
            single = [best, page.duration(times[best])] if best else ["none alone", ""]
            yield [name, "open" if routed is None else page.duration(routed), *single, "yes" if within[name] else "NO"]

    text = page.table(["instance", "routed", "best single solver", "its time", "within"], rows())
    claim = "The routed solve took at most 1.5 times the best single solver's time, plus 50 ms,"
    return f"{claim} on {page.tally(within, 'instances')}\n\n{text}"
