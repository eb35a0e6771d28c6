"""A limit on the first urgent job's end, under the individual and minimum guarantees. O(n) for 128 sizes of load.

At any moment, the jobs that are overdue and unfinished lose their slopes. Once the urgent job has run, they must
outweigh the work that is due and does not fit, so their slopes sum to at least the answer of a small knapsack problem.
The urgent job cannot end so early that these losses, over the rest of the horizon, exceed the budget.
"""

from itertools import pairwise

from fairsched_utility_kin.reschedule.promises import Promises

_SIZES = 128


def earliest_affordable_end(promises: Promises) -> int:
    extra = promises.lengths[promises.urgent[0]]
    grain, horizon = -(-extra // _SIZES), extra + sum(promises.lengths[job] for job in promises.others)
    dues = sorted(
        (min(horizon, -(-promises.allowances[job] // promises.slopes[job])), job)
        for job in promises.others
        if promises.slopes[job]
    )
    # The least sum of slopes for each load, in grains. A load that the jobs cannot make up is over the budget at once.
    cheapest = [0] + [promises.budget + 1] * -(-extra // grain)
    load, losses = extra, []
    for (due, job), (next_due, _) in pairwise([*dues, (horizon, None)]):
        size, slope = min(len(cheapest), -(-promises.lengths[job] // grain)), promises.slopes[job]
        with_job = [slope] * size + [rest + slope for rest in cheapest[: len(cheapest) - size]]
        cheapest = list(map(min, cheapest, with_job))
        load += promises.lengths[job]
        losses.append((due, _loss(cheapest, grain, load - due, load - next_due)))
    spent = 0
    for due, loss in reversed(losses):
        if (spent := spent + loss) > promises.budget:
            return due + 1
    return extra


def _loss(cheapest: list[int], grain: int, first_overload: int, last_overload: int) -> int:
    """Over the ticks in which the overload falls from the first, down to but not including the last."""
    loss, overload = 0, first_overload
    while overload > max(0, last_overload):
        grains = min(len(cheapest) - 1, -(-overload // grain))
        lower = max(last_overload, (grains - 1) * grain)
        loss, overload = loss + cheapest[grains] * (overload - lower), lower
    return loss
