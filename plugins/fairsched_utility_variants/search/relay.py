"""An order for the individual and minimum guarantees in which one job at a time is far behind. O(n log n).

The first urgent job takes the place of another job. That one waits for the place of a third, which waits more cheaply,
and so on until one goes last. The jobs between are delayed only by what the waiting one is shorter than the urgent one.
The cheapest such chain is a shortest path. A job that waits for the very next place is just delayed by the urgent one.
"""

from itertools import accumulate

from fairsched_utility_variants import tuning
from fairsched_utility_variants.search.promises import Promises


def relayed(promises: Promises, on_time: list[int]) -> list[int] | None:
    """The earliest chain within the budget, if there is one. In `on_time`, no job costs anything."""
    order = [job for job in on_time if job in promises.allowances]
    urgent = promises.urgent[0]
    length = promises.processing[urgent]
    starts = [0, *promises.completions(order)]
    last = len(order)
    cheapest = {last: (0, last)}  # from each place on: the cost, and the place that its job takes
    slopes = [0, *accumulate(promises.slopes[job] for job in order)]
    delays = [max(0, length - promises.processing[job]) for job in order]
    rates = [promises.slopes[job] * starts[last] + delay * slopes[last] for job, delay in zip(order, delays)]
    cheaper: list[int] = []  # the later places whose jobs wait at a lower rate than any before them, the nearest last
    for place in reversed(range(last)):
        while cheaper and rates[cheaper[-1]] >= rates[place]:
            cheaper.pop()
        costs = {
            to: promises.cost(order[place], starts[to] + length) + delays[place] * (slopes[to] - slopes[place + 1])
            for to in (last, *cheaper[-tuning.RELAY_CHOICES :], *range(place + 1, min(last, place + tuning.RELAY_NEAR)))
        }
        cheapest[place] = min((cost + cheapest[to][0], to) for to, cost in costs.items())
        cheaper.append(place)
    place = min(place for place, (cost, _) in cheapest.items() if place == last or cost <= promises.budget)
    waiting = urgent
    while place < last:
        order[place], waiting = waiting, order[place]
        place = cheapest[place][1]
    order += [waiting, *promises.urgent[1:]]
    return order if promises.total_cost(order) <= promises.budget else None
