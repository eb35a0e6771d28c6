"""Moves jobs within their days until every client's total is within its cap.

A move takes one job past its neighbours, and is accepted by the Metropolis rule. Its energy has two parts. A client
over its cap pays a penalty, which grows for as long as it stays over. And the weighted sum of all totals counts, which
keeps the days near Smith's order: its pressure is steered so that the orders spend a fixed share of the room that the
caps leave above the Lagrangian bound, and the rest is left to absorb uneven totals.
"""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import alarm, fast, kernel, stopped
from fairsched_repetitive.ledger import Ledger, Orders
from fairsched_repetitive.weights import Sheet, smith_places, totals_of

_SPENT_SHARE = 0.3
_EXCESS, _WEIGHT, _PENALTY = range(3)
_NOISE = 4096


class Temper(NamedTuple):
    penalty: float
    """What a client pays for being over its cap, at rest."""
    growth: float
    decay: float
    """Both per sweep."""
    reach: float
    """The excess that doubles a penalty, in mean job lengths."""


TEMPERS = (
    Temper(4, 0.4, 0.01, 0.2),
    Temper(4, 0.4, 0.001, 0.35),
    Temper(6, 0.15, 0.01, 0.4),
    Temper(2.5, 1, 0.03, 0.2),
)
"""The first suits many clients, the second a clinic, and the others few clients."""


class Walk:
    """One thread's schedule, as it moves."""

    def __init__(self, ledger: Ledger, sheet: Sheet, weights: np.ndarray, seed: int) -> None:
        self._ledger, self._sheet, self._random = ledger, sheet, np.random.default_rng(seed % 2**64)
        self._client, self._length = sheet.client.copy(), sheet.length.copy()
        self._mean_length = sheet.length.sum() / sheet.jobs.sum()
        self._accounts = np.zeros((3, len(weights)))
        self._accounts[_WEIGHT] = weights / weights.mean()
        self._least = self._accounts[_WEIGHT] @ totals_of(sheet, smith_places(sheet, weights))
        self._noise = self._random.exponential(size=_NOISE)
        self._pressure = 0.0
        self._temper: Temper | None = None

    def restart(self, orders: Orders) -> None:
        for day, (lengths, order) in enumerate(zip(self._ledger.lengths, orders)):
            self._client[day, : len(order)] = order
            self._length[day, : len(order)] = [lengths[client] / self._sheet.unit for client in order]

    def orders(self) -> Orders:
        return [row[:count] for row, count in zip(self._client.tolist(), self._sheet.jobs.tolist())]

    def seek(self, caps: list[int], temper: Temper, sweeps: int, seconds: float) -> bool:
        """Whether the caps were met, as far as floats can tell."""
        sheet, accounts, horizon = self._sheet, self._accounts, sum(self._ledger.own)
        limits = np.array([min(cap, horizon) / sheet.unit for cap in caps])
        ends = self._length.cumsum(axis=1) * (self._length > 0)
        accounts[_EXCESS] = np.bincount(self._client.ravel(), ends.ravel(), len(caps)) - limits
        room = max(accounts[_WEIGHT] @ limits - self._least, 1e-12)
        if temper != self._temper:
            accounts[_PENALTY], self._temper = temper.penalty, temper
        if not self._pressure:  # where the Boltzmann weights of all pairs spend about that much
            self._pressure = np.sqrt((sheet.jobs**2).sum() / (4 * self._mean_length * room))
        with alarm(seconds) as stop:
            met, self._pressure = fast(_anneal, 10 * sweeps * sheet.jobs.sum())(
                self._client,
                self._length,
                sheet.jobs,
                accounts,
                self._noise,
                np.array([*temper[:3], 1 / (temper.reach * self._mean_length), (1 - _SPENT_SHARE) * room]),
                self._pressure,
                int(self._random.integers(2**31)),
                sweeps,
                stop,
            )
        return met


@kernel
def _anneal(
    clients: np.ndarray,
    lengths: np.ndarray,
    counts: np.ndarray,
    accounts: np.ndarray,
    noise: np.ndarray,
    settings: np.ndarray,
    pressure: float,
    seed: int,
    sweeps: int,
    stop: np.ndarray,
) -> tuple[bool, float]:
    excess, weights, penalties = accounts[_EXCESS], accounts[_WEIGHT], accounts[_PENALTY]
    rest, growth, decay, slope, unspent = settings[0], settings[1], settings[2], settings[3], settings[4]
    over = 0
    for client in range(len(excess)):
        over += 1 if excess[client] > 0 else 0
    for _ in range(sweeps):
        for day in range(len(counts)):
            order, length, count = clients[day], lengths[day], counts[day]
            for start in range(count):
                if over == 0 or stopped(stop):
                    return over == 0, pressure
                seed = (seed * 1103515245 + 12345) & (2**32 - 1)
                step = 1 if seed >> 31 else -1
                mover, shift = order[start], step * length[start]
                reached = excess[mover]
                allowed = noise[(seed >> 19) & (_NOISE - 1)]
                allowed += penalties[mover] * (1 + slope * reached) if reached > 0 else 0.0
                place = start + step
                while 0 <= place < count:
                    other = order[place]
                    before, delay = excess[other], step * length[place]
                    after, reached = before - shift, reached + delay
                    change = (1 + slope * after if after > 0 else 0.0) - (1 + slope * before if before > 0 else 0.0)
                    allowed -= penalties[other] * change + pressure * (weights[mover] * delay - weights[other] * shift)
                    if allowed < 0:
                        break
                    if reached <= 0 or penalties[mover] * (1 + slope * reached) < allowed:
                        for passed in range(start, place, step):
                            other = order[passed] = order[passed + step]
                            length[passed] = length[passed + step]
                            over += (1 if excess[other] > shift else 0) - (1 if excess[other] > 0 else 0)
                            excess[other] -= shift
                        over += (1 if reached > 0 else 0) - (1 if excess[mover] > 0 else 0)
                        order[place], length[place], excess[mover] = mover, step * shift, reached
                        break
                    place += step
        spare = 0.0
        for client in range(len(excess)):
            spare -= weights[client] * excess[client]
            penalties[client] += (rest - penalties[client]) * decay + (growth if excess[client] > 0 else 0.0)
        if spare < unspent:
            pressure *= 1.03 if pressure < 1e12 else 1.0
        elif pressure > 1e-3:
            pressure /= 1.03
    return over == 0, pressure
