"""The general exact solver: bisection over the deadlines, and bin completion (after Korf) for each set of them.

Each question gets a budget that grows from round to round, so a hard one does not hold up the easy ones. The most
urgent organizations are also tried alone, which refutes much sooner where they are the bottleneck. Once the search is
seen to be long, the other cores run the local search. Exponential in n; memory O(n·N).
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from fairsched_mosp.latest_start import quick_start
from fairsched_mosp.local_search import beside_local_search
from fairsched_mosp.narrowing import narrow
from fairsched_mosp.packing import Packing, Refuted, Undecided, Verdict
from fairsched_mosp.pool import FEATURES
from fairsched_mosp.routing import MAX_WORK, horizon
from fairsched_mosp.search import Search
from fairsched_registry import Answer, Context, solver
from fairsched_registry._declare.solver import Parameters
from fairsched_registry._problems.mosp import MospInstance

_FIRST_EFFORT = 20_000
_MOST_ROWS = 32


def _cost(parameters: Parameters) -> float:
    n = parameters["n"]
    if parameters["m"] >= n or parameters["m"] == 1:
        return 50_000 + 600 * n
    return 50_000 + 500 * 2 ** min(0.65 * n, 20 + 4 * math.log2(n)) * min(horizon(parameters), 1000) ** 0.2


@solver(name="mosp-branch-and-bound", problem="mosp", kind="exact", features=FEATURES, cost=_cost)
def branch_and_bound(instance: MospInstance, context: Context) -> Answer:
    """Fills one machine at a time, with dominance rules; takes lengths of any size."""
    search = quick_start(instance, context)
    search.report()
    narrow(search, partial(_decide, search, _FIRST_EFFORT))
    beside_local_search(search, _rounds(search))
    return search.answer()


def _rounds(search: Search) -> Iterator[None]:
    effort = 10 * _FIRST_EFFORT
    while search.time_left():
        effort = min(5 * effort, 2**60)
        narrow(search, partial(_decide, search, effort))
        yield


def _decide(search: Search, effort: int, packing: Packing) -> Verdict:
    ends = [i for i in range(packing.machines + 1, len(packing.due)) if packing.due[i] != packing.due[i - 1]]
    for end in ends[:_MOST_ROWS]:
        urgent = packing.only(range(end)).without_easy_jobs()
        if urgent.jobs and isinstance(fill_machines(search, urgent, effort // min(len(ends), _MOST_ROWS)), Refuted):
            return Refuted()
    return fill_machines(search, packing, effort)


def fill_machines(
    search: Search, packing: Packing, effort: int, weights: Sequence[int] = (), carry: int = 0
) -> Verdict:
    """Decides a packing within so many steps. No machine can take jobs whose `weights` sum to more than `carry`."""
    import numpy as np

    from fairsched_engines.kernels import fast
    from fairsched_mosp import completion

    order = sorted(range(len(packing.jobs)), key=lambda i: -packing.lengths[i])
    lengths, due = [packing.lengths[i] for i in order], [packing.due[i] for i in order]
    deadlines = sorted(set(due))
    tier_of = {deadline: tier for tier, deadline in enumerate(deadlines)}
    kind_of: dict[tuple[int, int], int] = {}
    kinds = np.array([kind_of.setdefault(kind, len(kind_of)) for kind in zip(lengths, due)], np.int64)
    tiers = np.array([tier_of[deadline] for deadline in due], np.int64)

    small = max(sum(lengths), deadlines[-1]) * max(len(lengths), packing.machines) < MAX_WORK
    numbers = partial(np.array, dtype=np.int64 if small else object)
    times = deadlines[:: -1 - len(deadlines) // _MOST_ROWS]
    parts = np.minimum(numbers(lengths), np.maximum(0, numbers(lengths) - numbers(due) + numbers(times)[:, None]))
    burdens = np.vstack([parts, numbers([weights[i] for i in order])]) if weights else parts
    capacities = numbers([*times, carry] if weights else times)
    machine_of = np.empty(len(order), np.int64)
    run = fast(completion.complete, effort) if small else completion.complete
    with search.alarm() as stop:
        budget = np.array([effort], np.int64)
        ending = run(
            numbers(lengths),
            tiers,
            kinds,
            numbers(deadlines),
            burdens,
            capacities,
            packing.machines,
            machine_of,
            budget,
            stop,
        )
    if ending != completion.PACKED:
        return Refuted() if ending == completion.IMPOSSIBLE else Undecided.YET
    return machine_of[np.argsort(order)].tolist()
