"""Settles clients: of one move a day, a knapsack picks those that bring the client to its cap at the least cost.

A job may pass its neighbours who are not yet settled. It may also trade places with such a job of the same length,
which delays no one in between. A move costs its regret, and an estimate of how much harder it makes the others' turns.
"""

import math
from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import uncounted_kernel
from fairsched_engines.random_numbers import random_fraction
from fairsched_repetitive import tuning
from fairsched_repetitive.balancing.lines import Clients, Lines, regret

DELAY, DESTINATION, IS_TRADE = range(3)
_UNREACHED = 1e30


class Scales(NamedTuple):
    regret: float  # typical of two neighbours
    time: float  # the mean processing time


class Scratch(NamedTuple):
    moves: np.ndarray  # [day, move]: the client's DELAY, its DESTINATION, and whether it IS_TRADE; the first is to stay
    cost: np.ndarray  # [day, move]
    move_count: np.ndarray  # [day]
    table: np.ndarray  # [stage, middle + delay so far]: the least cost; a stage is a day with a choice
    window: np.ndarray  # [stage]: the first and the last cell in use


@uncounted_kernel
def settle(
    lines: Lines, clients: Clients, scales: Scales, scratch: Scratch, start: int, stop: int, noise: float
) -> None:
    """The ranks from `start` − 1 down to `stop`. Each move's cost is changed by about `noise` at random."""
    for rank in range(start - 1, stop - 1, -1):
        client = clients.by_rank[rank]
        for day in range(len(lines.order)):
            count = scratch.move_count[day] = _list_moves(lines, clients, scales, scratch, day, client)
            for move in range(1, count):
                drawn = random_fraction(lines.random) - 0.5
                scratch.cost[day, move] += noise * drawn * (1 + tuning.NOISY_RANKS / (rank + 1))
        _choose_moves(lines, clients, scratch, client)


@uncounted_kernel
def _list_moves(lines: Lines, clients: Clients, scales: Scales, scratch: Scratch, day: int, client: int) -> int:
    order, times, moves, costs = lines.order[day], clients.processing[day], scratch.moves[day], scratch.cost[day]
    rank, position, count = clients.rank[client], lines.position[day, client], 1
    moves[0, DELAY], moves[0, DESTINATION], costs[0] = 0, position, 0.0
    for step in range(-1, 2 if position else -1, 2):
        passing, delay, may_pass = 0.0, 0, True
        for distance in range(1, tuning.MOST_PASSED + 1):
            there = position + step * distance
            other = order[there]
            if times[other] == 0:
                break
            delay += step * times[other]
            may_pass &= clients.rank[other] < rank
            may_trade = clients.rank[other] < rank and times[other] == times[client] and distance > 1
            if not may_pass and not may_trade:
                continue
            steepness, excess = _outlook(lines, clients, scales, other, rank)
            before, after = order[position - 1], order[position + 1]
            parted = _pair_value(clients, scales, day, other, order[there + step], rank)
            if may_pass:
                gain = step * times[client]
                passing += step * regret(clients, day, client, other) + steepness * gain * (gain - 2 * excess)
                costs[count] = passing + parted - _pair_value(clients, scales, day, before, after, rank)
                moves[count, DELAY], moves[count, DESTINATION], moves[count, IS_TRADE] = delay, there, 0
                count += 1
            if may_trade:
                cost = (clients.weight[client] - clients.weight[other] + steepness * (delay - 2 * excess)) * delay
                cost += parted + _pair_value(clients, scales, day, other, order[there - step], rank)
                cost -= _pair_value(clients, scales, day, other, before, rank)
                costs[count] = cost - _pair_value(clients, scales, day, other, after, rank)
                moves[count, DELAY], moves[count, DESTINATION], moves[count, IS_TRADE] = delay, there, 1
                count += 1
    return count


@uncounted_kernel
def _outlook(lines: Lines, clients: Clients, scales: Scales, client: int, below: int) -> tuple[float, float]:
    """The excess that a client can expect once it has passed some of its neighbours, and the cost of its square.

    The cheaper a neighbour is to pass, the likelier that is. The fewer there are, the more it costs to be far off.
    """
    excess, variance, choices = float(lines.excess[client]), tuning.LEAST_VARIANCE * scales.time**2, 0.0
    for day in range(len(lines.order)):
        position = lines.position[day, client]
        for step in range(-1, 2 if position else -1, 2):
            other = lines.order[day, position + step]
            if clients.rank[other] < below:
                cost = step * regret(clients, day, client, other) / (tuning.PASSING_TEMPERATURE * scales.regret)
                chance, time = 1 / (1 + math.exp(cost)) if cost < 30 else 0.0, clients.processing[day, other]
                excess += step * time * chance
                variance += time * time * chance * (1 - chance)
                choices += 4 * chance * (1 - chance)
    cost = tuning.SPREAD_REGRET * scales.regret + tuning.SPREAD_TIME * scales.time * math.exp(
        -tuning.CHOICE_DECAY * choices
    )
    return (cost if excess > 0 else cost * clients.weight[client]) / variance, excess


@uncounted_kernel
def _pair_value(clients: Clients, scales: Scales, day: int, one: int, other: int, below: int) -> float:
    """What it is worth that these two stand side by side."""
    sooner = one if clients.rank[one] > clients.rank[other] else other
    if clients.rank[sooner] >= below:
        return 0.0
    cost = abs(regret(clients, day, one, other)) / (tuning.HALF_VALUE_REGRET * scales.regret)
    return clients.neighbour_value[sooner] / (1 + cost)


@uncounted_kernel
def _choose_moves(lines: Lines, clients: Clients, scratch: Scratch, client: int) -> None:
    moves, costs, count, table, window = scratch
    cells, stage = table.shape[1], 0
    window[0, 0] = window[0, 1] = middle = cells // 2
    table[0, middle] = 0.0
    for day in range(len(count)):
        if count[day] == 1:
            continue
        low, high = first, last = window[stage, 0], window[stage, 1]
        for move in range(count[day]):
            delay = moves[day, move, DELAY]
            low, high = first + delay if first + delay < low else low, last + delay if last + delay > high else high
        stage += 1
        window[stage, 0], window[stage, 1] = low, high = low if low > 0 else 0, high if high < cells else cells - 1
        known, new = table[stage - 1], table[stage]
        for cell in range(np.uint64(low), np.uint64(high + 1)):
            new[cell] = _UNREACHED
        for move in range(count[day]):
            delay, cost = moves[day, move, DELAY], costs[day, move]
            start, stop = first if first + delay > 0 else -delay, last + 1 if last + delay < cells else cells - delay
            for offset in range(np.uint64(stop - start if stop > start else 0)):
                total, target = known[np.uint64(start) + offset] + cost, np.uint64(start + delay) + offset
                new[target] = total if total < new[target] else new[target]

    reached, least = middle, math.inf
    for end in range(window[stage, 0], window[stage, 1] + 1):
        excess = lines.excess[client] + end - middle
        total = table[stage, end] + excess * (tuning.EXCESS_COST if excess > 0 else -clients.weight[client])
        if total < least:
            reached, least = end, total
    for day in range(len(count) - 1, -1, -1):
        if count[day] == 1:
            continue
        stage -= 1
        chosen, least = 0, math.inf
        for move in range(count[day]):
            source = reached - moves[day, move, DELAY]
            if window[stage, 0] <= source <= window[stage, 1] and table[stage, source] + costs[day, move] < least:
                chosen, least = move, table[stage, source] + costs[day, move]
        reached -= moves[day, chosen, DELAY]
        if chosen:
            _move(lines, clients, day, client, moves[day, chosen])


@uncounted_kernel
def _move(lines: Lines, clients: Clients, day: int, client: int, move: np.ndarray) -> None:
    order, position = lines.order[day], lines.position[day]
    start, there = position[client], move[DESTINATION]
    step = (1 if there > start else -1) * (abs(there - start) if move[IS_TRADE] else 1)
    for freed in range(start, there, step):
        other = order[freed] = order[freed + step]
        position[other] = freed
        lines.excess[other] -= move[DELAY] if move[IS_TRADE] else step * clients.processing[day, client]
    order[there], position[client] = client, there
    lines.excess[client] += move[DELAY]
