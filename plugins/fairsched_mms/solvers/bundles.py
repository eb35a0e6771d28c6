"""Branch and bound, one whole bundle at a time: the subset program of Theorem 3.1, run top down.

It visits only the sets of jobs that a bundle near its floor leaves behind, and remembers those that fail. Weights on
the agents bound how far any bundle may stray, and the deadlines limit both what an agent takes and what it leaves to
the others. Each demand takes O(m·3^n) steps at worst, and far fewer in practice.
"""

import time

from fairsched_mms import limits
from fairsched_registry import Answer, Context, solver
from fairsched_registry._declare.solver import Parameters
from fairsched_registry._problems.mms import FEATURES, MmsInstance


def _nodes(parameters: Parameters) -> float:
    n, m = parameters["n"], parameters["m"]
    return limits.goal_count(parameters) * (40 * n * m + limits.power(1.75, n) * min(m, n) / 2)


def _cost(parameters: Parameters) -> float:
    return 6e4 * (1 + limits.goal_count(parameters)) + _nodes(parameters) * (1 if limits.fits_word(parameters) else 300)


@solver(problem="mms", name="mms-bundles", kind="exact", features=FEATURES, requires=limits.needs_tables, cost=_cost)
def bundles(instance: MmsInstance, context: Context) -> Answer:
    """Branch and bound over whole bundles, with weights on the agents."""
    from fairsched_engines.kernels import alarm
    from fairsched_mms.search.bundling import BundleSearch
    from fairsched_mms.search.dealing import quick_start
    from fairsched_mms.search.quest import Quest
    from fairsched_mms.search.scaled import Scaled
    from fairsched_mms.search.stages import in_stages

    data = Scaled(instance)
    steps = limits.power(data.m + data.may_reject, data.n)

    def engine(quest: Quest, until: float) -> None:
        prices = quick_start(quest)
        if not quest.closed:
            search = BundleSearch(quest.goal, prices, steps)
            with alarm(until - time.monotonic()) as stop:
                quest.narrow(lambda demand: search.decide(demand, stop))

    return in_stages(data, context, engine)
