"""The inner loops of dynasearch. Costs are floats here: they only guide the search.

`jobs` has a column for each job, with the rows below. `pieces` has a row (last time, cost at 0, rise) for each linear
piece of a cost, and `first[job]` is the job's first row. An order lists every job; only the first `kept` run.
"""

from typing import Any

import numpy as np

from fairsched_engines.kernels import kernel, stopped

LENGTH, RELEASE, LEAVING_OUT = 0, 1, 2
_SWAP, _SOONER, _LATER = 0, 1, 2
_NOISE = 1e-13  # of the cost: a smaller gain may be rounding
_STRETCH = 60  # how many places a kick and the descent after it cover
_REACH = 100  # how far a job may move


@kernel
def cost_at(pieces: np.ndarray, first: np.ndarray, job: int, time: float) -> float:
    low, high = first[job], first[job + 1] - 1
    while low < high:
        middle = (low + high) >> 1
        if pieces[middle, 0] < time:
            low = middle + 1
        else:
            high = middle
    return pieces[low, 1] + pieces[low, 2] * time


@kernel
def lay_out(
    jobs: np.ndarray, pieces: np.ndarray, first: np.ndarray, order: np.ndarray, low: int, high: int, line: np.ndarray
) -> None:
    """Fill in, for the places from `low` to `high`, when the machine is free before each, and the cost so far."""
    for place in range(low, high):
        job = order[place]
        line[0, place + 1] = max(line[0, place], jobs[RELEASE, job]) + jobs[LENGTH, job]
        line[1, place + 1] = line[1, place] + cost_at(pieces, first, job, line[0, place + 1])


@kernel
def move(order: np.ndarray, kind: int, left: int, right: int) -> None:
    head, tail = order[left], order[right]
    if kind == _SOONER:
        for place in range(right, left, -1):
            order[place] = order[place - 1]
    elif kind == _LATER:
        for place in range(left, right):
            order[place] = order[place + 1]
    if kind != _LATER:
        order[left] = tail
    if kind != _SOONER:
        order[right] = head


@kernel
def fence(arcs: np.ndarray, order: np.ndarray, fences: np.ndarray) -> None:
    """For each job: its place, the place of its last predecessor, and that of its first successor."""
    for place in range(len(order)):
        fences[0, order[place]], fences[1, order[place]], fences[2, order[place]] = place, -1, len(order)
    for arc in range(len(arcs)):
        earlier, later = arcs[arc, 0], arcs[arc, 1]
        fences[1, later] = max(fences[1, later], fences[0, earlier])
        fences[2, earlier] = min(fences[2, earlier], fences[0, later])


@kernel
def improve(
    jobs: np.ndarray,
    pieces: np.ndarray,
    first: np.ndarray,
    order: np.ndarray,
    low: int,
    high: int,
    kept: int,
    line: np.ndarray,
    fences: np.ndarray,
) -> bool:
    """Make the best set of moves that do not overlap, between two places. Returns whether it gains."""
    gains, moves = np.zeros(high - low + 1), np.zeros((high - low + 1, 3), np.int64)
    for left in range(low, high):
        if gains[left - low] >= gains[left + 1 - low]:
            gains[left + 1 - low], moves[left + 1 - low, 0] = gains[left - low], -1
        head, head_cost = order[left], line[1, left + 1] - line[1, left]
        closed_time, closed_gain = line[0, left], 0.0  # of the jobs between, if they close up behind the head
        for right in range(left + 1, min(high, left + _REACH)):
            tail, tail_cost = order[right], line[1, right + 1] - line[1, right]
            tail_end = max(line[0, left], jobs[RELEASE, tail]) + jobs[LENGTH, tail]
            tail_gain = tail_cost - cost_at(pieces, first, tail, tail_end)
            head_gain = head_cost - cost_at(pieces, first, head, line[0, right + 1])
            relief = closed_gain if tail_end < line[0, left + 1] else 0.0
            closed_time = max(closed_time, jobs[RELEASE, tail]) + jobs[LENGTH, tail]
            closed_gain += tail_cost - cost_at(pieces, first, tail, closed_time)
            for kind in range(3):
                if (kind != _LATER and fences[1, tail] >= left) or (kind != _SOONER and fences[2, head] <= right):
                    continue
                time, gain, hope = tail_end, tail_gain, head_gain + relief if kind == _SWAP else 0.0
                if kind == _LATER:
                    time, gain = closed_time, closed_gain
                else:
                    place = left + 1 if kind == _SWAP else left
                    while place < right and gain + hope > 0:
                        time = max(time, jobs[RELEASE, order[place]]) + jobs[LENGTH, order[place]]
                        gain += line[1, place + 1] - line[1, place] - cost_at(pieces, first, order[place], time)
                        place += 1
                    if place < right:
                        continue
                if kind != _SOONER:
                    time = max(time, jobs[RELEASE, head]) + jobs[LENGTH, head]
                    gain += head_cost - cost_at(pieces, first, head, time)
                place = right + 1
                while place < high and gain > 0 and time > line[0, place]:  # a delay runs on until a gap takes it up
                    time = max(time, jobs[RELEASE, order[place]]) + jobs[LENGTH, order[place]]
                    gain += line[1, place + 1] - line[1, place] - cost_at(pieces, first, order[place], time)
                    place += 1
                if gain <= _NOISE * line[1, high] or (place < kept and time > line[0, place]):
                    continue
                if gains[left - low] + gain > gains[place - low]:
                    gains[place - low] = gains[left - low] + gain
                    moves[place - low, 0], moves[place - low, 1], moves[place - low, 2] = kind, left, right
    place = high
    while place > low:
        kind, left, right = moves[place - low, 0], moves[place - low, 1], moves[place - low, 2]
        if kind >= 0:
            move(order, kind, left, right)
        place = left if kind >= 0 else place - 1
    return gains[high - low] > 0


@kernel
def draw(state: np.ndarray) -> int:
    state[0] = state[0] * 48271 % 2147483647
    return state[0]


@kernel
def kick(
    arcs: np.ndarray, order: np.ndarray, low: int, kept: int, fewest: int, state: np.ndarray, fences: np.ndarray
) -> int:
    """Make one random move from `low` on, if precedence allows it. Returns how many jobs then run."""
    span = min(_STRETCH, kept - low)
    left = low + draw(state) % span
    kind, right, change = draw(state) % 3, min(low + span - 1, left + 1 + draw(state) % (1 + draw(state) % span)), 0
    if fewest < len(order) and draw(state) % 2:
        if kind == _LATER:
            right, change = kept - 1, -1
        else:
            right, change = kept + draw(state) % max(1, len(order) - kept), 1 if kind == _SOONER else 0
    if right >= len(order) or kept + change < fewest:
        return kept
    if (kind != _LATER and fences[1, order[right]] >= left) or (kind != _SOONER and fences[2, order[left]] <= right):
        return kept
    move(order, kind, left, right)
    if len(arcs):
        fence(arcs, order, fences)
    return kept + change


@kernel
def iterate(
    jobs: np.ndarray,
    pieces: np.ndarray,
    first: np.ndarray,
    arcs: np.ndarray,
    best: np.ndarray,
    best_kept: int,
    fewest: int,
    kicks: int,
    state: np.ndarray,
    stop: np.ndarray,
) -> int:
    """Descend from `best`, then kick and descend so many times, leaving the best order there. Returns how many run."""
    order, kept, least, misses = best.copy(), best_kept, np.inf, 0
    front: Any = np.int64(0)  # a bare 0 would compile its callee once more
    line, fences = np.zeros((2, len(order) + 1)), np.zeros((3, len(order)), np.int64)
    for turn in range(kicks + 1):
        low = draw(state) % kept - _STRETCH // 2 if turn else 0
        low = max(0, min(low, kept - _STRETCH))
        fence(arcs, order, fences)
        for _ in range(2 + draw(state) % 5 if turn else 0):
            kept = kick(arcs, order, min(low, kept - 1), kept, fewest, state, fences)
        high = min(kept, low + _STRETCH + 4) if turn else kept
        lay_out(jobs, pieces, first, order, front, high, line)
        while low < high and not stopped(stop) and improve(jobs, pieces, first, order, low, high, kept, line, fences):
            lay_out(jobs, pieces, first, order, low, high, line)
            if len(arcs):
                fence(arcs, order, fences)
        lay_out(jobs, pieces, first, order, high, kept, line)
        cost = line[1, kept]
        for place in range(kept, len(order)):
            cost += jobs[LEAVING_OUT, order[place]]
        misses = 0 if cost <= least else misses + 1
        if misses == 0:
            least, best_kept = cost, kept
            for place in range(len(order)):
                best[place] = order[place]
        elif misses % 4 == 0 or kept > 2 * _STRETCH or fewest < len(order):
            kept = best_kept
            for place in range(len(order)):
                order[place] = best[place]
        if stopped(stop):
            break
    return best_kept
