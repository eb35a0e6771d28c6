"""MaxMinGreedy (Alg. 1, Thm 2), with due dates (Thm 11) and precedence, as in Lawler's rule. O(n²).

Of the jobs that may end when all those left are done, the one with the highest utility then goes last. The jobs that
were left when the least utility was met are the certificate: none of them could do better as their last.
"""

from fairsched_registry import Answer, Context, solver
from fairsched_registry._numbers import INF, Number
from fairsched_registry._problems.utility import UtilityInstance
from fairsched_utility.shop import CURVES, LEAST, open_shop


@solver(
    problem="utility",
    name="utility-greedy",
    kind="exact",
    objectives=LEAST,
    features=("due", "after", *CURVES),
    cost=lambda p: 4e3 + p["n"] ** 2 * (5 if p["objective"] == "min" and not {*CURVES} & {*p["features"]} else 150),
    reference="Alg. 1, Thm 2, Thm 11",
    _inline=True,
)
def greedy(instance: UtilityInstance, context: Context) -> Answer | None:
    """Build the order from the back: the job that gets the most there goes last."""
    shop = open_shop(instance)
    predecessors: list[list[int]] = [[] for _ in shop.jobs]
    waiting = [0] * len(shop.jobs)
    for earlier, later in shop.arcs:
        predecessors[later].append(earlier)
        waiting[earlier] += 1
    left, end = list(shop.jobs), shop.horizon
    backwards: list[int] = []
    least: Number = INF
    tightest = 0
    while left:
        if not context.time_left():
            return None
        candidates = [job for job in reversed(left) if not waiting[job] and shop.dues[job] >= end]
        if not candidates:
            return shop.answer(None, shop.certificate("last-job", jobs=shop.named(left)))
        utilities = shop.curves.each(candidates, [end] * len(candidates))
        best = max(utilities)
        if best < least:
            least, tightest = best, len(left)
        last = candidates[utilities.index(best)]
        left.remove(last)
        backwards.append(last)
        end -= shop.lengths[last]
        for earlier in predecessors[last]:
            waiting[earlier] -= 1
    order = backwards[::-1]
    return shop.answer(order, shop.certificate("last-job", jobs=shop.named(order[:tightest])))
