"""Bounds the diagrams by Lagrangian decomposition, in integers, and removes the arcs that the bound rules out.

A schedule is a path on each day. It is also, for each client, an arc a day whose completion times keep its cap: a
multiple-choice knapsack. An arc's regret is split between these two views, and a client also pays for the time that it
leaves unused. The *gap* is the weighted slack less the least costs of all days and clients, so it cannot be negative.

A *visit* to a day charges its paths all that the knapsacks know. An arc's *margin* is then what it costs to insist on
it. If that exceeds the gap, the arc goes. Otherwise 3/8 of it goes back to the client, for the other days to see.
Lange and Swoboda, Efficient message passing for 0-1 ILPs with binary decision diagrams, ICML (2021).

At each *cut* between days, a client has a *window* of totals so far, and two rows of `table`: the least cost of
reaching each total, and of going on from it. `origin[side, cut, client]` is where the total 0 would stand.
"""

import numpy as np

from fairsched_engines.kernels import uncounted_kernel
from fairsched_repetitive import tuning
from fairsched_repetitive.search.prefix_diagram import (
    CLIENT,
    COMPLETION,
    COST,
    END,
    HEAD,
    HIGH,
    LEAST,
    LOW,
    MARGIN,
    REGRET,
    SINK,
    SOURCE,
    START,
    TAIL,
)

MOST_SLACK = 2**20
LANES = 16  # a loop over a row runs on to a multiple of this, which suits vector instructions
CLOSED, OVERFLOW = -1, -2
FORWARD, BACKWARD = range(2)
PREPARE, NARROW, VISIT, VISIT_BACKWARD = range(4)
"""What a step does with its day. Each carries the costs across it; all but the first then narrow the windows."""

_MOST_COST = 2**22  # either way, so that over 50 days the sums stay below half of `_UNREACHED`
_UNREACHED, _NO_PATH = 2**29, 2**50
_REMOVED = -1


@uncounted_kernel
def tighten(
    parent: np.ndarray,
    arcs: np.ndarray,
    days: np.ndarray,
    windows: np.ndarray,
    origin: np.ndarray,
    table: np.ndarray,
    distance: np.ndarray,
    steps: np.ndarray,
    gap: int,
    split: tuple[int, int, int, int],
    clients: np.ndarray,
    reach: float,
) -> tuple[int, int]:
    """Copy the parent's arcs that keep the split, and take steps until the gap stalls. Returns it, and their number.

    A split is a day, a client and the range of its completion time. A step is a day, what to do, a side, and whether
    to judge the progress after it. `clients` has each one's weight, and the cap from which its unused time counts.
    Only margins within the part `reach` of the gap are kept: below 1, that loses schedules.
    """
    count = 0
    for day in range(len(days)):
        start, days[day, START] = days[day, START], count
        for arc in range(start, days[day, END]):
            for column in range(MARGIN + 1):
                arcs[count, column] = parent[arc, column]
            is_split = (day == split[0]) & (parent[arc, CLIENT] == split[1])
            count += 1 - (is_split & ((parent[arc, COMPLETION] < split[2]) | (parent[arc, COMPLETION] > split[3])))
        days[day, END] = count

    for client in range(len(clients)):
        low, high = windows[-1, client, LOW], windows[-1, client, HIGH]
        for total in range(low, high + LANES + 1):
            unused = clients[client, 0] * (clients[client, 1] - total)
            table[origin[BACKWARD, -1, client] + total] = unused if total <= high else _UNREACHED
        for total in range(LANES):
            table[origin[FORWARD, 0, client] + total] = _UNREACHED if total else 0

    earlier = _NO_PATH
    for step in range(len(steps)):
        day, action, side = steps[step, 0], steps[step, 1], steps[step, 2]
        own = arcs[days[day, START] : days[day, END]]
        if action >= VISIT:
            if not _charge(own, windows, origin, table, distance, day):
                return OVERFLOW, step
            gap, kept = _visit(own, days[day], distance, gap, action - VISIT, reach)
            if gap < 0:
                return CLOSED, step + 1
            days[day, END], own = days[day, START] + kept, own[:kept]
        _carry(own, windows, origin, table, day, side, gap if action != PREPARE else -1)
        if steps[step, 3]:
            if gap >= earlier * tuning.STALLED_GAP:
                return gap, step + 1
            earlier = gap
    return gap, len(steps)


@uncounted_kernel
def _charge(
    arcs: np.ndarray, windows: np.ndarray, origin: np.ndarray, table: np.ndarray, distance: np.ndarray, day: int
) -> bool:
    """Set each arc's cost so that its client's cheapest choice with it costs 0. False if one grows too large."""
    fits = True
    for arc in range(len(arcs)):
        client, completion = arcs[arc, CLIENT], arcs[arc, COMPLETION]
        first, cells = _overlap(windows, day, client, completion)
        before = np.uint64(origin[FORWARD, day, client] + first)
        after = np.uint64(origin[BACKWARD, day + 1, client] + first + completion)
        least = np.int32(_UNREACHED)
        for cell in range(cells):
            total = np.int32(table[before + cell] + table[after + cell])
            least = total if total < least else least
        is_reached = least < _UNREACHED // 2
        arcs[arc, COST] = -least if is_reached else -_UNREACHED
        fits &= bool(abs(least) < _MOST_COST) | (not is_reached)
        tail, head = np.uint32(arcs[arc, TAIL]), np.uint32(arcs[arc, HEAD])
        distance[tail, 0] = distance[tail, 1] = distance[head, 0] = distance[head, 1] = _NO_PATH
    return fits


@uncounted_kernel
def _visit(
    arcs: np.ndarray, day: np.ndarray, distance: np.ndarray, gap: int, backward: int, reach: float
) -> tuple[int, int]:
    """Returns the new gap, and the number of arcs that are kept."""
    near, far = np.uint32(HEAD if backward else TAIL), np.uint32(TAIL if backward else HEAD)
    source, sink = day[SOURCE + backward], day[SINK - backward]
    distance[source, 1] = _NO_PATH
    distance[source, 0] = distance[sink, 1] = 0
    for index in range(len(arcs)):
        arc = np.uint64(index if backward else len(arcs) - 1 - index)
        tail, head = np.uint32(arcs[arc, near]), np.uint32(arcs[arc, far])
        ahead = distance[head, 1] + arcs[arc, REGRET] - arcs[arc, COST]
        distance[tail, 1] = ahead if ahead < distance[tail, 1] else distance[tail, 1]
    least = distance[source, 1]
    gap -= least - day[LEAST]
    day[LEAST] = least
    most = int(gap * reach)

    for index in range(len(arcs) if gap >= 0 else 0):
        arc = np.uint64(len(arcs) - 1 - index if backward else index)
        tail, head = np.uint32(arcs[arc, near]), np.uint32(arcs[arc, far])
        behind = distance[tail, 0] + arcs[arc, REGRET] - arcs[arc, COST]
        margin = behind + distance[head, 1] - least
        returned = margin * 3 >> 3
        behind = behind - returned if margin <= most else _NO_PATH
        distance[head, 0] = behind if behind < distance[head, 0] else distance[head, 0]
        arcs[arc, COST] += returned if margin <= most else 0
        arcs[arc, MARGIN] = margin if margin <= most else _REMOVED
    kept = 0
    for index in range(len(arcs)):
        for column in range(MARGIN + 1):
            arcs[np.uint64(kept), column] = arcs[index, column]
        kept += arcs[index, MARGIN] != _REMOVED
    return gap, kept


@uncounted_kernel
def _carry(
    arcs: np.ndarray, windows: np.ndarray, origin: np.ndarray, table: np.ndarray, day: int, side: int, gap: int
) -> None:
    """Fill the rows at the day's far cut, and unless the gap is negative, narrow its windows."""
    cut = day + 1 - side
    for client in range(windows.shape[1]):
        low = windows[cut, client, LOW]
        _clear(table, origin[side, cut, client] + low, windows[cut, client, HIGH] - low + LANES & -LANES)
    for arc in range(len(arcs)):
        client, completion, cost = arcs[arc, CLIENT], arcs[arc, COMPLETION], arcs[arc, COST]
        first, cells = _overlap(windows, day, client, completion)
        before = np.uint64(origin[side, day, client] + first)
        after = np.uint64(origin[side, day + 1, client] + first + completion)
        known, new = (after, before) if side == BACKWARD else (before, after)
        for cell in range(cells):
            total = np.int32(table[known + cell] + cost)
            table[new + cell] = total if total < table[new + cell] else table[new + cell]
    for client in range(windows.shape[1]):
        low, high = windows[cut, client, LOW], windows[cut, client, HIGH]
        one, other = origin[side, cut, client], origin[1 - side, cut, client]
        while gap >= 0 and low <= high and table[one + low] + table[other + low] > gap:
            low += 1
        while gap >= 0 and low <= high and table[one + high] + table[other + high] > gap:
            high -= 1
        windows[cut, client, LOW], windows[cut, client, HIGH] = low, high
        _clear(table, one + high + 1, np.int64(LANES))
        _clear(table, other + high + 1, np.int64(LANES))


@uncounted_kernel
def _overlap(windows: np.ndarray, day: int, client: int, completion: int) -> tuple[int, np.uint64]:
    """The first total before a day that this completion time takes into the next window, and how many cells to read."""
    row = np.uint32(client)
    first, last = windows[day + 1, row, LOW] - completion, windows[day + 1, row, HIGH] - completion
    first = first if first > windows[day, row, LOW] else windows[day, row, LOW]
    last = last if last < windows[day, row, HIGH] else windows[day, row, HIGH]
    return first, np.uint64(last - first + LANES & -LANES if last >= first else 0)


@uncounted_kernel
def _clear(table: np.ndarray, first: int, cells: int | np.int64) -> None:
    for cell in range(np.uint64(cells)):
        table[np.uint64(first) + cell] = _UNREACHED
