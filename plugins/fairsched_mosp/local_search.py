"""Local search by exact repartition of two machines.

For a set of deadlines, a late machine and another one share their jobs anew in the best way other than the present
one. That may make them later, within a margin that tunes itself, and pairs that are on time are reshuffled too. Those
two kinds of move keep the search going with only two to four jobs a machine, where nearly every pair is already split
as well as it can be.
"""

from functools import partial
from random import Random

from fairsched_mosp.latest_start import quick_start
from fairsched_mosp.lists import by_latest_start
from fairsched_mosp.narrowing import narrow
from fairsched_mosp.packing import Packing
from fairsched_mosp.pool import FEATURES, Assignment
from fairsched_mosp.routing import fits_int64
from fairsched_mosp.search import Search
from fairsched_registry import Answer, Context, solver
from fairsched_registry._problems.mosp import MospInstance

_GROWTH = 3
_IDLE_ROUNDS = 2


@solver(
    name="mosp-local-search",
    problem="mosp",
    kind="heuristic",
    features=FEATURES,
    requires=fits_int64,
    cost=lambda p: 1e6 + 5_000 * p["n"] + 300 * p["N"] * min(p["m"], p["n"]),
)
def local_search(instance: MospInstance, context: Context) -> Answer:
    """Repartitions pairs of machines exactly, until the bound is met or nothing improves."""
    search = quick_start(instance, context)
    if not search.closed:
        from fairsched_engines.kernels import side_by_side

        search.report()
        side_by_side([partial(improve, search, thread, _IDLE_ROUNDS) for thread in range(context.threads)])
    return search.answer()


def improve(search: Search, thread: int, idle_rounds: float = float("inf")) -> None:
    """Rounds of growing effort, until so many in a row have brought nothing."""
    rng = Random(f"{search.context.seed}/{thread}/{search.level}")
    effort, idle = 300_000 + 2_000 * len(search.pool.lengths), 0
    while search.time_left() and idle < idle_rounds:
        before = search.level
        narrow(search, partial(_repack, search, rng, effort), prove=False)
        idle = 0 if search.level < before else idle + 1
        effort = min(effort * _GROWTH, 2**60)


def _repack(search: Search, rng: Random, effort: int, packing: Packing) -> Assignment:
    import numpy as np

    from fairsched_engines.kernels import fast
    from fairsched_mosp.repartition import repartition

    best = search.assignment
    start = [best[job] for job in packing.jobs] if best else by_latest_start(*packing[1:])
    tags = [tag for kind in packing.kinds() for tag in [rng.getrandbits(40)] * len(kind)]
    lengths, due, tagged, assignment = (np.array(x, np.int64) for x in (packing.lengths, packing.due, tags, start))
    run = fast(repartition)
    with search.alarm() as stop:
        run(lengths, due, tagged, assignment, packing.machines, effort, rng.getrandbits(30) + 1, stop)
    return assignment.tolist()
