"""The configuration LP, for certificates and for schedules that fill the machines exactly.

The LP has a row for each distinct length and deadline, however many jobs and machines there are, and its bound is
nearly always the optimum. Rounding it by diving nearly always reaches that bound. Branch and bound settles the rest,
so the solver is exact. The other cores run the local search.
"""

from collections.abc import Iterator
from functools import partial

from fairsched_mosp.latest_start import quick_start
from fairsched_mosp.local_search import beside_local_search
from fairsched_mosp.narrowing import narrow
from fairsched_mosp.pool import FEATURES
from fairsched_mosp.search import Search
from fairsched_registry import Answer, Context, solver
from fairsched_registry._problems.mosp import MospInstance


@solver(
    name="mosp-configurations",
    problem="mosp",
    kind="exact",
    features=FEATURES,
    cost=lambda p: 1.1e8 + 1e4 * min(p["job_kinds"], 500) ** 2,
    reference="Gilmore and Gomory, A Linear Programming Approach to the Cutting-Stock Problem",
)
def configurations(instance: MospInstance, context: Context) -> Answer:
    """Column generation over one machine's sets of jobs; best with few distinct lengths."""
    search = quick_start(instance, context)
    search.report()
    beside_local_search(search, _rounds(search))
    return search.answer()


def _rounds(search: Search) -> Iterator[None]:
    from fairsched_mosp.diving import decide

    effort = 50_000_000
    while search.time_left():
        narrow(search, partial(decide, search, effort))
        effort = min(4 * effort, 2**56)
        yield
