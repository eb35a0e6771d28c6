"""One thread's part in the branch and bound over diagrams. It splits on whether a job ends by a certain time."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from operator import mul
from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import fast, uncounted_kernel
from fairsched_repetitive import tuning
from fairsched_repetitive.scaled import Orders, ScaledInstance
from fairsched_repetitive.search.prefix_diagram import (
    CLIENT,
    COMPLETION,
    END,
    HIGH,
    LEAST,
    LOW,
    MARGIN,
    SINK,
    START,
    list_arcs,
)
from fairsched_repetitive.search.prefix_kernel import (
    BACKWARD,
    CLOSED,
    FORWARD,
    LANES,
    MOST_SLACK,
    NARROW,
    OVERFLOW,
    PREPARE,
    VISIT,
    tighten,
)
from fairsched_repetitive.search.weights import smith_totals

_FIRST_ARCS, _MOST_ARCS = 2**12, 2**20
_MOST_HELD_ARCS = 2**22  # by the nodes on the way down to one: 120 MB
_MOST_CELLS = 2**22
_WEIGHT_BITS, _LEAST_WEIGHT_BITS = 12, 6
_MASS, _SUM, _SQUARES, _EARLIEST, _LATEST = range(5)


class TooLarge(Exception):
    """The diagrams would not fit their limits."""


class Root(NamedTuple):
    """What the nodes of one tree share."""

    clients: np.ndarray
    origin: np.ndarray
    cells: int
    caps: Sequence[int]
    reach: float


class Node(NamedTuple):
    """Its arrays are its parent's, until it is explored."""

    root: Root
    arcs: np.ndarray
    days: np.ndarray
    windows: np.ndarray
    gap: int
    split: tuple[int, int, int, int] = (0, -1, 0, 0)
    held: int = 0


class PrefixTree:
    def __init__(self, scaled: ScaledInstance, weights: np.ndarray) -> None:
        self._scaled, self._shares = scaled, weights / weights.max()
        self._processing = np.array(scaled.processing, np.int64)
        self._capacity = _FIRST_ARCS
        self._rounded = cache(self._round_weights)
        self._table = np.empty(0, np.int32)
        self._distance = np.empty((0, 2), np.int64)
        self._moments = np.empty((*self._processing.shape, _LATEST + 1))
        self._tighten, self._choose_job = fast(tighten), fast(_choose_job)
        self.steps = np.empty((0, 4), np.int64)
        """Those that were taken at the last node."""

    def weigh(self, caps: Sequence[int]) -> tuple[list[int], int]:
        """The finest integer weights that the kernel can take, and the weighted slack. Raises TooLarge."""
        for bits in range(_WEIGHT_BITS, _LEAST_WEIGHT_BITS - 1, -1):
            weights, least = self._rounded(bits)
            if (slack := sum(map(mul, weights, self._in_range(caps))) - least) <= MOST_SLACK:
                return weights, slack
        raise TooLarge

    def roots(self, caps: Sequence[int], reach: float = 1.0) -> list[Node]:
        """With a `reach` below 1, the tree leaves out unlikely schedules. Raises TooLarge."""
        caps = self._in_range(caps)
        weights, slack = self.weigh(caps)
        if slack < 0:
            return []
        arcs, days, completions = self._list_arcs(np.array(weights), slack)
        windows = np.zeros((len(days) + 1, len(caps), 2), np.int64)
        completions.cumsum(axis=0, out=windows[1:])
        final = [(cap - slack // weight if weight else 0, cap) for cap, weight in zip(caps, weights)]
        from_end = final - (windows[-1] - windows)[..., ::-1]
        np.maximum(windows[..., LOW], from_end[..., LOW], out=windows[..., LOW])
        np.minimum(windows[..., HIGH], from_end[..., HIGH], out=windows[..., HIGH])
        widths = windows[..., HIGH] - windows[..., LOW]
        if widths.min() < 0:
            return []
        sizes = np.array([widths + 2 * LANES] * 2)
        ends = sizes.cumsum().reshape(sizes.shape)
        if (cells := ends.item(-1)) > _MOST_CELLS:
            raise TooLarge
        root = Root(np.array(list(zip(weights, caps))), ends - sizes - windows[..., LOW], cells, caps, reach)
        return [Node(root, arcs, days, windows, slack)]

    def explore(self, node: Node, caps: list[int], node_limit: int) -> tuple[list[Node], int, Orders | None]:
        """Bound one node. Returns its children, the most promising last; 1; and a schedule within the caps, if any.

        Raises TooLarge.
        """
        root, parent, days, windows, gap, split, held = node
        days, windows = days.copy(), windows.copy()
        if (caps := self._in_range(caps)) != root.caps:
            windows[-1, :, HIGH] = np.minimum(windows[-1, :, HIGH], caps)
            if (windows[-1, :, HIGH] < windows[-1, :, LOW]).any():
                return [], 1, None
        arcs = np.empty((count_arcs(days), MARGIN + 1), np.int32)
        if len(self._table) < root.cells:
            self._table = np.empty(root.cells, np.int32)
        if len(self._distance) <= days[-1, SINK]:
            self._distance = np.empty((days[-1, SINK] + 1, 2), np.int64)
        steps = plan_steps(len(days), split[0], tuning.NODE_SWEEPS if held else tuning.ROOT_SWEEPS)
        scratch = root.origin, self._table, self._distance
        gap, taken = self._tighten(parent, arcs, days, windows, *scratch, steps, gap, split, root.clients, root.reach)
        self.steps = steps[:taken]
        if gap == CLOSED:
            return [], 1, None
        if gap == OVERFLOW or (held := held + len(arcs)) > _MOST_HELD_ARCS:
            raise TooLarge
        day, client, time, is_early = self._choose_job(arcs, days, self._processing, self._moments, gap)
        if day < 0:
            completions = self._moments[..., _EARLIEST].tolist()
            orders = [sorted(some, key=row.__getitem__) for some, row in zip(self._scaled.present, completions)]
            return [], 1, orders
        splits = [(day, client, time + 1, self._scaled.horizon), (day, client, 0, time)]
        return [Node(root, arcs, days, windows, gap, each, held) for each in splits[:: 1 if is_early else -1]], 1, None

    def _in_range(self, caps: Sequence[int]) -> list[int]:
        return [max(-1, min(cap, self._scaled.horizon)) for cap in caps]

    def _round_weights(self, bits: int) -> tuple[list[int], int]:
        """Integer weights, and the least weighted sum of the totals."""
        weights = [round(share * 2**bits) for share in self._shares.tolist()]
        return weights, sum(map(mul, weights, smith_totals(self._scaled, weights)))

    def _list_arcs(self, weights: np.ndarray, slack: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        processing = self._processing
        days = np.zeros((len(processing), LEAST + 1), np.int64)
        completions = np.zeros((*processing.shape, 2), np.int64)
        completions[..., LOW] = self._scaled.horizon
        while True:
            arcs = np.empty((self._capacity, MARGIN + 1), np.int32)
            vertices, table = np.empty((2 * self._capacity, 2), np.int64), np.zeros(2 * self._capacity, np.int32)
            if fast(list_arcs)(processing, weights, slack, arcs, days, completions, vertices, table):
                return arcs, days, completions
            if self._capacity == _MOST_ARCS:
                raise TooLarge
            self._capacity *= 4


def count_arcs(days: np.ndarray) -> int:
    return sum(day[END] - day[START] for day in days.tolist())


@lru_cache(maxsize=128)
def plan_steps(days: int, first: int, sweeps: int) -> np.ndarray:
    """The rows are prepared toward the first day to visit, and then the visits go back and forth."""
    steps = [(day, PREPARE, FORWARD, False) for day in range(first)]
    steps += [(day, PREPARE, BACKWARD, False) for day in range(days - 1, first, -1)]
    day, side, visits = first, int(2 * first >= days), [0] * days
    for count in range(1, sweeps * (days - 1) + 1):
        side = BACKWARD if day == days - 1 else FORWARD if day == 0 else side
        action, is_judged = (
            VISIT + visits[day] % 2,
            count % (days - 1) == 0 and count >= tuning.LEAST_SWEEPS * (days - 1),
        )
        if day == days - 1 and visits[day] % 3 == 0:
            steps.append((day, action, FORWARD, False))
            action = NARROW
        steps.append((day, action, side, is_judged))
        visits[day] += 1
        day += 1 if side == FORWARD else -1
    return np.array(steps, np.int64)


@uncounted_kernel
def _choose_job(
    arcs: np.ndarray, days: np.ndarray, processing: np.ndarray, moments: np.ndarray, gap: int
) -> tuple[int, int, int, bool]:
    """The long job whose completion time varies most among the arcs of small margin, or the day −1 if none varies.

    Returns its day, its client, its mean completion time, and whether it more likely ends by then.
    """
    best, chosen = -1.0, (-1, 0, 0, False)
    decay = -1 / (tuning.SMALL_MARGIN * (gap + 1))
    for day in range(len(days)):
        jobs = moments[day]
        for client in range(len(jobs)):
            jobs[client, _MASS], jobs[client, _EARLIEST] = 1e-30, math.inf
            jobs[client, _SUM] = jobs[client, _SQUARES] = jobs[client, _LATEST] = 0.0
        for arc in range(days[day, START], days[day, END]):
            job, completion = jobs[arcs[arc, CLIENT]], float(arcs[arc, COMPLETION])
            likelihood = math.exp(decay * arcs[arc, MARGIN])
            job[_MASS] += likelihood
            job[_SUM] += likelihood * completion
            job[_SQUARES] += likelihood * completion * completion
            job[_EARLIEST] = completion if completion < job[_EARLIEST] else job[_EARLIEST]
            job[_LATEST] = completion if completion > job[_LATEST] else job[_LATEST]
        for client in range(len(jobs)):
            mean = jobs[client, _SUM] / jobs[client, _MASS]
            score = abs(jobs[client, _SQUARES] / jobs[client, _MASS] - mean * mean) * math.sqrt(processing[day, client])
            earliest, latest = jobs[client, _EARLIEST], jobs[client, _LATEST]
            if earliest < latest and score > best:
                time = earliest if mean < earliest else latest - 1 if mean >= latest else mean
                best, chosen = score, (day, client, int(time), 2 * mean < earliest + latest)
    return chosen
