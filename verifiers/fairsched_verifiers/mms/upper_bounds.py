"""Upper bounds on the shares that need no certificate. Each ignores the deadlines and `not_for`.

Lemma. Let T be the most that the jobs handed out can be worth together, and G the worth of all goods. A share is at
most

1. T / m, as the worst bundle is no better than the average;
2. (G less the k best goods) / (m − k) for each k < m, as some m − k bundles hold none of those goods;
3. G plus the k + 1 mildest of the km + 1 worst chores that cannot be rejected, as some bundle holds k + 1 of them;
4. the c best goods, where some agent's capacity is c.

With weights, each count of bundles stands for the sum of their weights, in units of the agent's own. Where it is not
known which bundles they are, the weights are those that make the bound highest.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, chain, repeat

from fairsched_registry.numbers import INF, Number, Rational, ratio, simplest
from fairsched_registry.problems.mms import MmsInstance
from fairsched_verifiers.mms.rounding import at_most, tick_of


def share_bounds(instance: MmsInstance) -> dict[str, Number]:
    if instance.targets is not None:
        return {}
    budget = instance.rejection_budget
    penalties = {
        position: job.penalty
        for position, job in enumerate(instance.jobs)
        if budget is not None and job.penalty is not None and job.penalty <= budget
    }
    weights = instance.weights or (1,) * len(instance.agents)
    ascending = sorted(weights)
    capacities = set(zip(instance.capacity or (), weights))
    return {
        agent: simplest(weight * _bound(values, ascending, capacities, penalties, budget or 0))
        for agent, weight, values in zip(instance.agents, weights, instance.valuations)
    }


def _bound(
    values: Sequence[Rational],
    weights: Sequence[Rational],
    capacities: Iterable[tuple[int, Rational]],
    penalties: Mapping[int, Rational],
    budget: Number,
) -> Rational:
    """On the least value for each unit of weight. `weights` ascend, and each capacity comes with its agent's weight."""
    m = len(weights)
    counts = Counter(values)
    avoidable = [(-values[job], penalty) for job, penalty in penalties.items() if values[job] < 0]
    goods = _in_order({value: count for value, count in counts.items() if value > 0}, reverse=True)
    counts.subtract(-burden for burden, _ in avoidable)
    chores = _in_order({value: count for value, count in counts.items() if value < 0})
    tick = tick_of(counts)
    best = list(accumulate(goods, initial=0))
    worst = list(accumulate(chores, initial=0))
    lightest = list(accumulate(weights, initial=0))
    totals = [(sum(values) + _most_avoided(avoidable, budget), lightest[m])]
    totals += [(best[-1] - taken, lightest[m - k]) for k, taken in enumerate(best[:m])]
    if chores:
        burdened = best[-1] + min(worst[k * m + 1] - worst[k * m - k] for k in range((len(chores) + m - 1) // m))
        totals.append((burdened, weights[0 if burdened > 0 else -1]))
    totals += [(best[min(capacity, len(goods))], weight) for capacity, weight in capacities]
    bound = min(ratio(total, weight) for total, weight in totals)
    return max(ratio(at_most(bound * weight, tick), weight) for weight in set(weights))


def _in_order(counts: Mapping[Rational, int], reverse: bool = False) -> list[Rational]:
    values = sorted(counts, reverse=reverse)
    return list(chain.from_iterable(map(repeat, values, map(counts.__getitem__, values))))


def _most_avoided(chores: list[tuple[Rational, Rational]], budget: Number) -> Rational:
    """A fractional knapsack over (burden, penalty) pairs."""
    if isinstance(budget, float):
        return sum(burden for burden, _ in chores)
    avoided: Rational = 0
    merged = [(burden * count, penalty * count) for (burden, penalty), count in Counter(chores).items()]
    for burden, penalty in sorted(merged, key=lambda chore: -Fraction(*chore) if chore[1] else -INF):
        if penalty > budget:
            return avoided + Fraction(burden * budget, penalty)
        avoided += burden
        budget -= penalty
    return avoided
