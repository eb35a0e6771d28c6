"""Few clients: a dynamic program over the days, whose states are the clients' totals so far.

O(q · n! · n · Kⁿ) for each level K that it tries. Hermelin, Molter, Niedermeier, Pinedo and Shabtay, Theorem 10 and
Corollaries 17 and 20. Only undominated states are kept, and only those that the Lagrangian bound on the days still to
come leaves within the level; the last day needs no trial, as Lawler's rule orders it best.
"""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import permutations
from operator import add, le, mul
from typing import NamedTuple

from fairsched_registry import Answer, Context, solver
from fairsched_registry._declare.solver import Parameters
from fairsched_registry._problems.repetitive import FEATURES, RepetitiveInstance
from fairsched_repetitive.greedy import quick_start
from fairsched_repetitive.last_in_line import lawler_order
from fairsched_repetitive.ledger import Bound, Ledger
from fairsched_repetitive.standing import Standing

_MOST_ENTRIES = 8_000_000
"""Of all states' totals together, which is about half a gigabyte."""
_SCHEDULES_WITHOUT_WEIGHTS = 300
_BLOCK = 4096

Totals = tuple[int, ...]


def _orders_a_day(parameters: Parameters) -> int:
    return math.factorial(min(parameters["width"], 20))


def _requires(parameters: Parameters) -> str | None:
    if parameters["width"] > 8 or _orders_a_day(parameters) * parameters["q"] * parameters["n"] > _MOST_ENTRIES:
        return f"it lists every order of every day, and a day has {parameters['width']} jobs"
    by_orders = (parameters["q"] - 1) * math.log10(_orders_a_day(parameters))
    by_totals = (parameters["n"] - 1) * math.log10(parameters["ticks"] + 1)
    if min(by_orders, by_totals) > 18:
        return f"its table could hold 10^{min(by_orders, by_totals):.0f} states"
    return None


def _cost(parameters: Parameters) -> float:
    orders, days = _orders_a_day(parameters), parameters["q"]
    mean_ticks = parameters["ticks"] / max(1, parameters["jobs"])
    states = min(orders ** (0.5 * (days - 1)), days * (1 + mean_ticks) ** (0.3 * (parameters["n"] - 1)))
    return 2e4 + 40 * days * parameters["n"] * (orders + states * orders**0.5)


@solver(
    problem="repetitive",
    name="repetitive-few-clients",
    kind="exact",
    features=FEATURES,
    requires=_requires,
    cost=_cost,
    reference="Hermelin et al., Fairness in Repetitive Scheduling, Theorem 10 and Corollaries 17 and 20",
    _inline=True,
)
def few_clients(instance: RepetitiveInstance, context: Context) -> Answer:
    """Dynamic program over the days, on the undominated totals of a few clients."""
    standing = quick_start(instance, context)
    if standing.settled:
        return standing.answer()
    ledger, weights, share = standing.ledger, [1] * len(instance.clients), Fraction(1)
    if math.prod(math.factorial(len(queue)) for queue in ledger.queues[:-1]) > _SCHEDULES_WITHOUT_WEIGHTS:
        from fairsched_repetitive.weights import sheet_of, weigh, whole_weights

        weights, share = whole_weights(weigh(standing, sheet_of(ledger), rounds=30)), Fraction(1, 24)
        standing.report()
    options = {day: _options(ledger, day, weights) for day in range(len(ledger.queues))}
    # Days whose other orders all cost much come first, as they add few states.
    options = dict(sorted(options.items(), key=lambda item: -_regret(item[1])))
    step = share * (standing.level - standing.floor)
    # The table grows steeply with the level, so low levels are tried first.
    while not standing.settled and _fill_table(standing, options, weights, standing.caps_toward(standing.floor + step)):
        step *= Fraction(5, 4)
    return standing.answer()


class _Option(NamedTuple):
    weighted: int
    ends: Totals
    order: tuple[int, ...]


class _State(NamedTuple):
    weighted: int
    order: tuple[int, ...]
    before: "_State | None"


def _options(ledger: Ledger, day: int, weights: Sequence[int]) -> list[_Option]:
    """Every order of a day, by rising weighted sum of completion times."""
    lengths, options = ledger.lengths[day], []
    for order in permutations(ledger.queues[day]):
        ends, clock = [0] * len(lengths), 0
        for client in order:
            ends[client] = clock = clock + lengths[client]
        options.append(_Option(sum(map(mul, weights, ends)), tuple(ends), order))
    return sorted(options)


def _regret(options: Sequence[_Option]) -> float:
    """What the two runners-up cost beyond the best order."""
    return sum(option.weighted - options[0].weighted for option in options[1:3]) or (
        math.inf if len(options) == 1 else 0
    )


def _fill_table(
    standing: Standing, options: Mapping[int, Sequence[_Option]], weights: Sequence[int], caps: list[int]
) -> bool:
    """Find the fairest schedule within the caps, or raise the floor past them. False if time or memory ran out."""
    ledger, most_states = standing.ledger, _MOST_ENTRIES // (len(caps) + 10)
    limits = [cap - own for cap, own in zip(caps, ledger.own)]
    allowed = sum(map(mul, weights, caps)) - sum(choices[0].weighted for choices in options.values())
    *days, last_day = options
    states = {(0,) * len(caps): _State(0, (), None)}
    for day in days:
        limits, allowed = list(map(add, limits, ledger.lengths[day])), allowed + options[day][0].weighted
        reached: dict[Totals, _State] = {}
        for totals, state in states.items():
            if len(reached) > most_states or not standing.context.time_left():
                return False
            for weighted, ends, order in options[day]:
                if state.weighted + weighted > allowed:
                    break
                after = tuple(map(add, totals, ends))
                if all(map(le, after, limits)):
                    reached[after] = _State(state.weighted + weighted, order, state)
        states = {totals: reached[totals] for totals in undominated(list(reached), standing.context)}
        most_states -= len(states)

    for totals, state in states.items():
        if not standing.context.time_left():
            return False
        last, clock = lawler_order(ledger, last_day, totals), 0
        if all(totals[client] + (clock := clock + ledger.lengths[last_day][client]) <= caps[client] for client in last):
            orders: list[Sequence[int]] = [last] * len(options)
            for day in reversed(days):
                orders[day], state = state.order, state.before or state
            if standing.offer(orders):
                caps = ledger.caps_below(standing.level)
    standing.raise_floor(Bound(ledger.level_past(caps)))
    return True


def undominated(states: Sequence[Totals], context: Context) -> list[Totals]:
    """Of distinct states, those that no other one matches or beats for every client; more, if time runs out."""
    states, kept = sorted(states), []
    # A state can be beaten only by an earlier one. Bit r of `rivals` stands for the block's state r.
    while len(states) > 1 and context.time_left():
        block = min(_BLOCK, len(states))
        rivals = [(1 << min(place, block)) - 1 for place in range(len(states))]
        for totals in list(zip(*states))[1:]:
            no_worse = 0
            for place in sorted(range(len(states)), key=totals.__getitem__):
                rivals[place] &= no_worse
                if place < block:
                    no_worse |= 1 << place
        kept += [state for state, beaten in zip(states[:block], rivals) if not beaten]
        states = [state for state, beaten in zip(states[block:], rivals[block:]) if not beaten]
    return kept + states
