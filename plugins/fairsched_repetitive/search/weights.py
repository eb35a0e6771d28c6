"""The Lagrangian bound: under any weights on the clients, each day costs least in the order of Smith's rule.

The weighted mean value of that schedule bounds the largest value of every schedule. Multiplicative updates move weight
to whoever is worse off than the mean; the bound itself is then taken in integers.
"""

import math
import time
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from fairsched_repetitive import tuning
from fairsched_repetitive.scaled import Orders, ScaledInstance
from fairsched_repetitive.state import State

_WEIGHT_BITS = 30
_MOST_RATIO = 10**9  # of two divisors, as far as the floats are told


class Relaxation:
    """The instance in floats, in units of a power of two so that ticks add up exactly, and the best weights found.

    `client` and `processing` are indexed by day and position. Shorter days are padded with empty jobs of client 0.
    """

    def __init__(self, scaled: ScaledInstance) -> None:
        self.unit = 1 << scaled.longest.bit_length()
        self.jobs = np.array([len(clients) for clients in scaled.present])
        self.client = np.zeros((len(self.jobs), max(1, self.jobs.max())), np.int64)
        self.processing = np.zeros(self.client.shape)
        for day, (times, clients) in enumerate(zip(scaled.processing, scaled.present)):
            self.client[day, : len(clients)] = clients
            self.processing[day, : len(clients)] = [times[client] / self.unit for client in clients]
        # Values are counted from one that some client always reaches, so that a huge due date cannot swamp the times.
        least = min(scaled.divisors)
        self._divisor = np.array([min(divisor, least * _MOST_RATIO) / least for divisor in scaled.divisors])
        most = 2 * scaled.horizon * math.ceil(self._divisor.max())
        self._offset = np.array([min(cap, most) / self.unit for cap in scaled.caps(scaled.largest_value(scaled.own))])
        self._row_start = self.client.shape[1] * np.arange(len(self.jobs))[:, None]
        self.weights = np.ones(len(scaled.own))

    def smith(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each day's order by Smith's rule, as positions in the flattened arrays, and the clients' totals."""
        positions = (self.processing / weights.take(self.client)).argsort(axis=1) + self._row_start
        completions = self.processing.take(positions).cumsum(axis=1)
        return positions, np.bincount(self.client.take(positions).ravel(), completions.ravel(), len(weights))

    def ascend(self, rounds: int, seconds: float) -> Orders:
        """Set `weights` for a high bound, in O(rounds · q n log n). Returns the fairest schedule met on the way."""
        real = self.processing > 0
        day_lengths = np.broadcast_to(self.processing.sum(axis=1)[:, None], real.shape)
        span = np.bincount(self.client[real], day_lengths[real], len(self.weights)) / self._divisor
        span = np.maximum(span, tuning.LEAST_SPAN * span.max() + 1e-30)
        logarithms = np.zeros(len(span))
        best_mean = -math.inf
        fairest, least_value = self._row_start, math.inf
        start = time.monotonic()
        for done in range(rounds):
            weights = np.exp(logarithms)
            positions, totals = self.smith(weights)
            excess = totals - self._offset
            values = excess / self._divisor
            mean = weights @ excess / (weights @ self._divisor)
            if mean > best_mean:
                self.weights, best_mean = weights, mean
            value = values.max()
            if value < least_value:
                fairest, least_value = positions, value
            progress = max(done / rounds, (time.monotonic() - start) / (seconds + 1e-9))
            if progress >= 1:
                break
            step_size = tuning.FIRST_STEP_SIZE * (tuning.FIRST_STEP_SIZE * rounds) ** -progress
            logarithms += step_size * np.minimum((values - mean) / span, tuning.MOST_GRADIENT)
            logarithms = np.maximum(logarithms - logarithms.max(), tuning.LEAST_LOG_WEIGHT)
        days = zip(self.client, fairest - self._row_start, self.jobs)
        return [clients[order[order < count]].tolist() for clients, order, count in days]

    def integer_weights(self) -> list[int]:
        return [round(weight * 2**_WEIGHT_BITS) for weight in (self.weights / self.weights.max()).tolist()]


def relax(state: State, rounds: int = tuning.WEIGHT_ROUNDS) -> Relaxation:
    """Find good weights, and give the state their bound and their fairest schedule."""
    scaled = state.scaled
    relaxation = Relaxation(scaled)
    rounds = min(rounds, tuning.SMOOTH_ROUNDS if relaxation.client.size > tuning.SMOOTH_JOBS else tuning.WEIGHT_ROUNDS)
    state.offer(relaxation.ascend(rounds, tuning.WEIGHT_TIME_SHARE * state.context.time_left()))
    weights = relaxation.integer_weights()
    terms = zip(weights, smith_totals(scaled, weights), scaled.offsets)
    excess = sum(weight * (total - offset) for weight, total, offset in terms)
    mean = Fraction(excess, sum(weight * divisor for weight, divisor in zip(weights, scaled.divisors)))
    state.tighten(scaled.round_up(mean), {"kind": "weights", "weights": weights})
    return relaxation


def tree_rounds(scaled: ScaledInstance) -> int:
    """A tree improves on the weights itself, so rough ones do."""
    return min(tuning.TREE_ROUNDS + len(scaled.own) ** 2 // tuning.TREE_ROUND_DIVISOR, tuning.WEIGHT_ROUNDS)


def smith_totals(scaled: ScaledInstance, weights: Sequence[int]) -> list[int]:
    return scaled.totals(smith_orders(scaled, weights))


def smith_orders(scaled: ScaledInstance, weights: Sequence[int]) -> Orders:
    """Every day runs by rising processing time / weight, exactly, and clients of no weight go last."""
    shift = 2 * max(weights).bit_length()
    orders = []
    for times, clients in zip(scaled.processing, scaled.present):
        ratios = {j: (times[j] << shift) // weights[j] for j in clients if weights[j]}
        orders.append(sorted(ratios, key=ratios.__getitem__) + [j for j in clients if not weights[j]])
    return orders
