"""The hard sets, through the default route."""

from collections.abc import Sequence
from math import inf
from pathlib import Path
from statistics import median

from benchmarks import hard_sets, page
from benchmarks.isolation import isolated, peak_megabytes
from fairsched_registry import JsonObject, Result, load, solve
from fairsched_registry._numbers import relative_gap

_LIMIT = 10


def _gap(result: Result) -> float:
    if result.status in ("optimal", "infeasible"):
        return 0
    if result.value is None and result.shares and result.share_bounds:
        return max(relative_gap(result.shares[agent], top) or 0 for agent, top in result.share_bounds.items())
    return relative_gap(result.value, result.bound) or inf


def _measure(instances: Sequence[JsonObject]) -> list[object]:
    solve(load(instances[0]), 1, tie_time=0, proof_time=0)
    gaps, seconds, peaks = [], [], []
    for instance in instances:
        result = solve(load(instance), _LIMIT, tie_time=0, proof_time=0)
        gaps.append(_gap(result))
        seconds.append(inf if gaps[-1] else result.seconds)
        peaks.append(peak_megabytes())
    middle = "open" if median(seconds) == inf else page.duration(median(seconds))
    widest = "no answer" if max(gaps) == inf else f"{max(gaps):.2%}"
    return [f"{gaps.count(0)} of {len(gaps)}", middle, widest, round(max(peaks))]


def report(only: str, seed: str, data: Path | None) -> str:
    sets = hard_sets.instances(hard_sets.SPECIAL_CASES, seed) | hard_sets.public_instances(data)
    sets |= hard_sets.instances(hard_sets.WIDE_MODELS, seed)
    rows = (
        [name, *(isolated(_measure, instances, seconds=2 * _LIMIT * (len(instances) + 1)) or ["failed", "", "", ""])]
        for name, instances in sets.items()
        if only in name
    )
    return page.table(["set", "closed", "median time", "widest gap", "MB"], rows)
