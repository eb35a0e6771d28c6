"""The Lagrangian bound: under any weights on the clients, each day costs least in the order of Smith's rule.

The weighted mean level of that schedule bounds the largest level of every schedule. Multiplicative updates move weight
to whoever is worse off than the mean; the bound itself is then taken in integers.
"""

import math
import time
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fairsched_repetitive.ledger import Bound, Ledger
from fairsched_repetitive.standing import Standing

_WEIGHT_BITS = 30


class Sheet(NamedTuple):
    """The ledger in floats, in units of a power of two so that whole ticks add up exactly."""

    client: np.ndarray
    """[day, place]; shorter days are padded with client 0 with length 0."""
    length: np.ndarray
    jobs: np.ndarray
    """[day]: how many places are not padding."""
    offset: np.ndarray
    divisor: np.ndarray
    unit: int
    row_start: np.ndarray


def sheet_of(ledger: Ledger) -> Sheet:
    count = np.array([len(queue) for queue in ledger.queues])
    client = np.zeros((len(count), max(1, count.max())), np.int64)
    length, unit = np.zeros(client.shape), 1 << ledger.longest.bit_length()
    for day, (row, queue) in enumerate(zip(ledger.lengths, ledger.queues)):
        client[day, : len(queue)] = queue
        length[day, : len(queue)] = [row[j] / unit for j in queue]
    # Levels are counted from one that some client always reaches, so that a huge due date cannot swamp the lengths.
    caps = ledger.caps(ledger.least_level())
    most = 2 * sum(ledger.own) * max(ledger.divisors)
    offset = np.array([min(cap, most) / unit for cap in caps])
    row_start = client.shape[1] * np.arange(len(count))[:, None]
    return Sheet(client, length, count, offset, np.array(ledger.divisors, float), unit, row_start)


class Ascent(NamedTuple):
    weights: np.ndarray
    places: np.ndarray
    """[day, rank]: places in the sheet, in the fairest of the orders that were met."""


def ascend(sheet: Sheet, rounds: int, seconds: float = math.inf) -> Ascent:
    """Weights with a high bound, in O(rounds · q n log n)."""
    clients = len(sheet.offset)
    real = sheet.length > 0
    day_lengths = np.broadcast_to(sheet.length.sum(axis=1)[:, None], real.shape)
    reach = np.bincount(sheet.client[real], day_lengths[real], clients) / sheet.divisor
    reach = np.maximum(reach, 1e-3 * reach.max() + 1e-30)
    logarithms, weights = np.zeros(clients), np.ones(clients)
    best_weights, best_mean, best_places, best_level = weights, -math.inf, sheet.row_start, math.inf
    start = time.monotonic()
    for done in range(rounds):
        places = smith_places(sheet, weights)
        excess = totals_of(sheet, places) - sheet.offset
        levels, mean = excess / sheet.divisor, weights @ excess / (weights @ sheet.divisor)
        if mean > best_mean:
            best_weights, best_mean = weights, mean
        if (level := levels.max()) < best_level:
            best_places, best_level = places, level
        progress = max(done / rounds, (time.monotonic() - start) / (seconds + 1e-9))
        if progress >= 1:
            break
        step = 3 * (3 * rounds) ** -progress
        logarithms += step * np.minimum((levels - mean) / reach, 0.5)
        logarithms = np.maximum(logarithms - logarithms.max(), -40)
        weights = np.exp(logarithms)
    return Ascent(best_weights, best_places - sheet.row_start)


def smith_places(sheet: Sheet, weights: np.ndarray) -> np.ndarray:
    """[day, rank]: places in the flattened sheet."""
    return (sheet.length / weights.take(sheet.client)).argsort(axis=1) + sheet.row_start


def totals_of(sheet: Sheet, places: np.ndarray) -> np.ndarray:
    ends = sheet.length.take(places).cumsum(axis=1)
    return np.bincount(sheet.client.take(places).ravel(), ends.ravel(), len(sheet.offset))


def orders_of(sheet: Sheet, places: np.ndarray) -> list[list[int]]:
    return [row[order[order < count]].tolist() for row, order, count in zip(sheet.client, places, sheet.jobs)]


def whole_weights(weights: np.ndarray) -> list[int]:
    return [round(weight * 2**_WEIGHT_BITS) for weight in (np.maximum(weights, 0) / weights.max()).tolist()]


def smith_totals(ledger: Ledger, weights: Sequence[int]) -> list[int]:
    """The totals if every day runs by rising length / weight, exactly, and clients of no weight go last."""
    shift, orders = 2 * max(weights).bit_length(), []
    for lengths, queue in zip(ledger.lengths, ledger.queues):
        ratios = {j: (lengths[j] << shift) // weights[j] for j in queue if weights[j]}
        orders.append(sorted(ratios, key=ratios.__getitem__) + [j for j in queue if not weights[j]])
    return ledger.totals(orders)


def weighted_bound(ledger: Ledger, weights: Sequence[int]) -> Bound:
    totals = smith_totals(ledger, weights)
    excess = sum(w * (total - offset) for w, total, offset in zip(weights, totals, ledger.offsets))
    mass = sum(weight * divisor for weight, divisor in zip(weights, ledger.divisors))
    return Bound(ledger.level_from(Fraction(excess, mass)), {"kind": "weights", "weights": list(weights)})


def weigh(standing: Standing, sheet: Sheet, rounds: int = 200) -> np.ndarray:
    """Find good weights, and give the standing their bound and their fairest schedule."""
    if sheet.length.size > 30_000:  # the bound is then nearly smooth in the weights
        rounds = min(rounds, 70)
    weights, places = ascend(sheet, rounds, standing.context.time_left() / 3)
    standing.offer(orders_of(sheet, places))
    standing.raise_floor(weighted_bound(standing.ledger, whole_weights(weights)))
    return weights
