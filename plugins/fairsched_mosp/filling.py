"""Puts one packing to the bin-completion kernel."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mosp import completion
from fairsched_mosp.packing import Packing, Refuted, Undecided, Verdict
from fairsched_mosp.routing import TINY
from fairsched_mosp.search import Search

_MOST_DEADLINES = 32
_MOST_IN_INT64 = 2**60


def fill_urgent_first(search: Search, effort: int, packing: Packing) -> Verdict:
    """Tries the most urgent jobs alone before all of them, which refutes much sooner where they are the bottleneck."""
    ends = [i for i in range(packing.machines + 1, len(packing.due)) if packing.due[i] != packing.due[i - 1]]
    for end in (ends := ends[:_MOST_DEADLINES]):
        urgent = packing.only(range(end)).without_easy_jobs()
        if urgent.jobs and isinstance(fill_machines(search, urgent, effort // len(ends)), Refuted):
            return Refuted()
    return fill_machines(search, packing, effort)


def fill_machines(
    search: Search, packing: Packing, effort: int, weights: Sequence[int] = (), carry: int = 0
) -> Verdict:
    """Decides a packing within so many steps. No machine can take jobs whose `weights` sum to more than `carry`."""
    order = sorted(range(len(packing.jobs)), key=lambda i: -packing.lengths[i])
    lengths, due = [packing.lengths[i] for i in order], [packing.due[i] for i in order]
    deadlines = sorted(set(due))
    tier_of = {deadline: tier for tier, deadline in enumerate(deadlines)}
    kind_of: dict[tuple[int, int], int] = {}
    kinds = np.array([kind_of.setdefault(kind, len(kind_of)) for kind in zip(lengths, due)], np.int64)
    tiers = np.array([tier_of[deadline] for deadline in due], np.int64)

    small = max(sum(lengths), deadlines[-1]) * max(len(lengths), packing.machines) < _MOST_IN_INT64
    numbers = partial(np.array, dtype=np.int64 if small else object)
    times = deadlines[:: -1 - len(deadlines) // _MOST_DEADLINES]
    parts = np.minimum(numbers(lengths), np.maximum(0, numbers(lengths) - numbers(due) + numbers(times)[:, None]))
    burdens = np.vstack([parts, numbers([weights[i] for i in order])]) if weights else parts
    capacities = numbers([*times, carry] if weights else times)
    machine_of = np.full(len(order), packing.machines, np.int64)
    width = len(order) + len(capacities) + 2
    workspace = (np.zeros((3, width), parts.dtype), np.zeros((4, width), np.int64), np.array([effort], np.int64))
    question = (numbers(lengths), tiers, kinds, numbers(deadlines), burdens, capacities, packing.machines)
    run = fast(completion.complete, 0 if len(order) <= TINY else effort) if small else completion.complete
    with search.alarm() as stop:
        ending = run(*question, machine_of, *workspace, stop)
    if ending != completion.PACKED:
        return Refuted() if ending == completion.IMPOSSIBLE else Undecided.YET
    return machine_of[np.argsort(order)].tolist()
