"""Depth-first search over pairs: is there a schedule that keeps every client's total within its cap?

The relaxation proposes weights. Rounded to integers, they bound a node exactly: the *slack* is what the weighted caps
leave once every open pair follows Smith's rule, and a pair that goes against the rule spends its *regret* of it. A pair
is decided if one way costs more than the slack. The search branches on a pair that the relaxation splits.
"""

import numpy as np

from fairsched_engines.kernels import kernel
from fairsched_repetitive.branching.pairs import (
    ONE,
    ONE_JOB,
    ONE_LEADS,
    ONE_LENGTH,
    ONE_PLACE,
    OPEN,
    OTHER,
    OTHER_JOB,
    OTHER_LEADS,
    OTHER_LENGTH,
    OTHER_PLACE,
)
from fairsched_repetitive.branching.relaxation import relax

DEAD, AGAIN, WHOLE, FOUND = -1, -2, -3, -4
ROOM, WEIGHT, CAP = range(3)
"""The rows of `accounts`. A client's room is its cap, less its own lengths and the waits that are decided."""


@kernel
def search(
    pairs: np.ndarray,
    rows: np.ndarray,
    entries: np.ndarray,
    stack: np.ndarray,
    bases: np.ndarray,
    inverses: np.ndarray,
    accounts: np.ndarray,
    regrets: np.ndarray,
    lean: np.ndarray,
    scratch: np.ndarray,
    lists: np.ndarray,
    longest: int,
    precision: int,
    budget: int,
) -> tuple[int, int, bool]:
    """Search from `stack[0]`. Returns how many nodes are left on the stack, the budget left, and whether a schedule
    was found; its jobs' ranks are then in `lists[1]`."""
    clients, free, top = accounts.shape[1], lists[0], 0
    while top >= 0 and top + 1 < len(stack) and budget > 0:
        budget -= 1
        decided, count = stack[top], 0
        for client in range(clients):
            accounts[ROOM, client] = accounts[CAP, client]
        for pair in range(len(pairs)):
            way = int(decided[pair])
            free[count] = pair
            count += way == OPEN
            if way != OPEN:
                lean[pair] = way
                accounts[ROOM, rows[pair, 1 - way]] -= pairs[pair, ONE_LENGTH + way]
        for client in range(clients):
            free[count + client] = len(pairs) + client
            scratch[0, client] = accounts[ROOM, client] / longest
        relax(rows, entries, decided, free[: count + clients], lean, bases[top], inverses[top], scratch, lists[1])
        for client in range(clients):
            share = inverses[top, 0, client]
            accounts[WEIGHT, client] = int(share * precision) if 0 < share < 1.001 else 0

        pair = _narrow(pairs, decided, free[:count], lean, accounts, regrets, longest)
        if pair == WHOLE:
            pair = _round(pairs, decided, lean, accounts, lists[1])
        if pair == FOUND:
            return top + 1, budget, True
        if pair == DEAD:
            top -= 1
        elif pair != AGAIN:
            for other in range(len(pairs)):
                stack[top + 1, other] = decided[other]
            for row in range(clients):
                bases[top + 1, row] = bases[top, row]
                for client in range(clients):
                    inverses[top + 1, row, client] = inverses[top, row, client]
            way = OTHER_LEADS if lean[pair] > 0.5 else ONE_LEADS
            decided[pair], stack[top + 1, pair] = 1 - way, way
            top += 1
    return top + 1, budget, False


@kernel
def _narrow(
    pairs: np.ndarray,
    decided: np.ndarray,
    undecided: np.ndarray,
    lean: np.ndarray,
    accounts: np.ndarray,
    regrets: np.ndarray,
    longest: int,
) -> int:
    """Decide what the slack forces. Returns the pair to branch on, or DEAD, or WHOLE if none is split, or AGAIN if the
    relaxation is out of date. `regrets[job, 0, place]` is that of running before the job at that place, 1 after it."""
    room, weights, slack = accounts[ROOM], accounts[WEIGHT], 0
    for client in range(len(room)):
        if room[client] < 0:
            return DEAD
        slack += weights[client] * room[client]
    barred = slack + 1
    for pair in range(len(pairs)):
        one_first = weights[pairs[pair, OTHER]] * pairs[pair, ONE_LENGTH]
        other_first = weights[pairs[pair, ONE]] * pairs[pair, OTHER_LENGTH]
        way = int(decided[pair])
        if way == OPEN:
            least = one_first if one_first < other_first else other_first
            slack, one_first, other_first = slack - least, one_first - least, other_first - least
        else:
            one_first, other_first = barred * way, barred * (1 - way)
        one, other = regrets[pairs[pair, ONE_JOB]], regrets[pairs[pair, OTHER_JOB]]
        one[0, pairs[pair, OTHER_PLACE]] = other[1, pairs[pair, ONE_PLACE]] = one_first
        one[1, pairs[pair, OTHER_PLACE]] = other[0, pairs[pair, ONE_PLACE]] = other_first
    if slack < 0:
        return DEAD

    chosen, best, stale = WHOLE, 0.0, False
    for index in range(len(undecided)):
        pair = undecided[index]
        one, other = regrets[pairs[pair, ONE_JOB]], regrets[pairs[pair, OTHER_JOB]]
        one_first, other_first = one[0, pairs[pair, OTHER_PLACE]], one[1, pairs[pair, OTHER_PLACE]]
        # If a runs before b, then every third job runs after a or before b.
        for third in range(regrets.shape[2]):
            one_first += one[0, third] if one[0, third] < other[1, third] else other[1, third]
            other_first += other[0, third] if other[0, third] < one[1, third] else one[1, third]
        one_may = one_first <= slack and pairs[pair, ONE_LENGTH] <= room[pairs[pair, OTHER]]
        other_may = other_first <= slack and pairs[pair, OTHER_LENGTH] <= room[pairs[pair, ONE]]
        if one_may and other_may:
            if 1e-6 < lean[pair] < 1 - 1e-6:
                # Long jobs first, where both ways cost much. The factors are fitted to random instances.
                size = weights[pairs[pair, OTHER]] * pairs[pair, ONE_LENGTH] / longest + 1e-9
                score = (lean[pair] + 5 * (one_first / longest) / size) * (pairs[pair, ONE_LENGTH] / longest) * size
                score *= (1 - lean[pair] + 5 * (other_first / longest) / size) * (pairs[pair, OTHER_LENGTH] / longest)
                if score > best:
                    chosen, best = pair, score
        elif one_may or other_may:
            way = decided[pair] = ONE_LEADS if one_may else OTHER_LEADS
            one[1 - way, pairs[pair, OTHER_PLACE]] = other[way, pairs[pair, ONE_PLACE]] = barred
            stale |= abs(lean[pair] - way) > 1e-6
        else:
            return DEAD
    return AGAIN if stale else chosen


@kernel
def _round(pairs: np.ndarray, decided: np.ndarray, lean: np.ndarray, accounts: np.ndarray, ranks: np.ndarray) -> int:
    """Rank each job by how many lead it. Returns FOUND if that schedule keeps the caps; otherwise an open pair, at best
    one that the ranks contradict, or DEAD if there is none."""
    for job in range(len(ranks)):
        ranks[job] = 0
    for pair in range(len(pairs)):
        ranks[pairs[pair, ONE_JOB if lean[pair] > 0.5 else OTHER_JOB]] += 1
    spare, chosen, kept = accounts[ROOM], DEAD, True
    for client in range(len(spare)):
        spare[client] = accounts[CAP, client]
    for pair in range(len(pairs)):
        way = ONE_LEADS if ranks[pairs[pair, ONE_JOB]] <= ranks[pairs[pair, OTHER_JOB]] else OTHER_LEADS
        spare[pairs[pair, OTHER - way]] -= pairs[pair, ONE_LENGTH + way]
        kept &= spare[pairs[pair, OTHER - way]] >= 0
        if decided[pair] == OPEN and (chosen == DEAD or abs(lean[pair] - way) > 0.5):
            chosen = pair
    return FOUND if kept else chosen
