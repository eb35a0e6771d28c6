"""A bound on the total at any size, from prices on the machine's time.

Each job picks the end that is best for it alone, paying for the time that it takes. Jobs never overlap, so the price of
all the time, plus what each job nets, limits the total. Prices are constant on a few dozen stretches, and move by
subgradient steps towards where jobs crowd. O(n · stretches) a step. The prices are the certificate.
"""

import time

import numpy as np

from fairsched_registry._numbers import INF, ratio
from fairsched_utility.standing import Standing
from fairsched_utility.total.losses import NEVER, Losses

_STEPS = 400
_TABLE_SIZE = 1_500_000  # jobs times stretches
_CHECKING_BUDGET = 40_000  # the same, for a certificate that is checked in a moment


def bound_by_prices(standing: Standing, seconds: float) -> None:
    shop, deadline = standing.shop, time.monotonic() + seconds
    count, order = len(shop.jobs), standing.order
    if order is None or not 0 < shop.horizon < 2**36 // count or not standing.running():
        return
    stretches = min(shop.horizon, 4 * count, max(40, _CHECKING_BUDGET // count), max(4, _TABLE_SIZE // count))
    times = np.arange(stretches + 1) * shop.horizon // stretches
    losses = Losses(shop, 2**58 // count)
    ends, own = _choices(standing, losses, times)
    widths, starts = np.diff(times), ends - np.array(shop.lengths)[:, None]
    points = [
        (index := (np.searchsorted(times, t, "right") - 1).clip(0, stretches - 1), t - times[index])
        for t in (ends, starts)
    ]
    rates, most = _first_rates(standing, losses, times), 2**60 // (count * shop.horizon)
    direction, pace, idle, best, best_rates = np.zeros(stretches), 0.5, 0, -INF, rates
    for _ in range(_STEPS):
        whole = rates.clip(0, most).astype(np.int64)
        paid = np.concatenate([[0], np.cumsum(whole * widths)])
        by_end, by_start = (paid[index] + whole[index] * offset for index, offset in points)
        totals = own + by_end - by_start
        picks = totals.argmin(axis=1)
        nets = totals[np.arange(count), picks]
        runs = np.ones(count, bool)
        dearest = np.argsort(losses.leaving_out - nets)[: shop.max_late]
        runs[dearest] = nets[dearest] <= losses.leaving_out[dearest]
        loss, idle = sum(np.where(runs, nets, losses.leaving_out).tolist()) - int(paid[-1]), idle + 1
        if loss > best:
            best, best_rates, idle = loss, whole, 0
        elif idle >= 6:
            pace, idle = pace * 0.6, 0
        work = _work_before(times, starts[runs, picks[runs]]) - _work_before(times, ends[runs, picks[runs]])
        crowding = np.diff(work) - widths
        direction = 0.7 * direction + np.where(whole > 0, crowding, crowding.clip(min=0))
        if pace < 0.003 or not direction.any() or time.monotonic() > deadline:
            break
        rates = (rates + pace * (float(losses.of(standing.value)) - loss) / (direction @ direction) * direction).clip(
            min=0
        )
    prices = [ratio(rate, losses.scale * shop.tick) for rate in best_rates.tolist()]
    certificate = shop.certificate("machine-prices", times=[shop.time(t) for t in times.tolist()], prices=prices)
    standing.limit(losses.total(int(best)), certificate if count * stretches <= 10 * _CHECKING_BUDGET else None)


def _choices(standing: Standing, losses: Losses, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each job, the ends between which its loss plus its payment is linear, and its loss at each.

    A callable is not linear anywhere, so at each end it is credited with its loss just after the end before.
    """
    shop = standing.shop
    curves = [shop.curves.curve(job) for job in shop.jobs]
    most_pieces = max(1 if callable(curve) else len(curve) for curve in curves)
    ends = np.zeros((len(curves), 2 * len(times) + 2 * most_pieces), np.int64)
    own = np.full(ends.shape, NEVER, np.int64)
    for job, (curve, first, last) in enumerate(zip(curves, shop.earliest_ends(), shop.dues)):
        if first <= last:
            bends = [] if callable(curve) else [min(last, piece.last) + side for piece in curve for side in (0, 1)]
            corners = np.unique(
                np.concatenate([times, times + shop.lengths[job], np.array(bends, np.int64)]).clip(first, last)
            )
            read_at = np.concatenate([corners[:1], corners[:-1] + 1]) if callable(curve) else corners
            ends[job, : len(corners)], own[job, : len(corners)] = corners, losses.row(job, read_at)
            if callable(curve):  # between two corners, the payment is least at one or the other
                own[job, : len(corners) - 1] = np.minimum(own[job, : len(corners) - 1], own[job, 1 : len(corners)])
    return ends, own


def _work_before(times: np.ndarray, moments: np.ndarray) -> np.ndarray:
    """For each time, how far it lies past these moments, in all."""
    moments = np.sort(moments)
    passed = np.searchsorted(moments, times)
    return passed * times - np.concatenate([[0], np.cumsum(moments)])[passed]


def _first_rates(standing: Standing, losses: Losses, times: np.ndarray) -> np.ndarray:
    """What a delay at each time would cost the jobs that follow it in the best order, up to the next gap."""
    shop, order = standing.shop, standing.order or []
    ends = shop.ends(order)
    delayed = shop.curves.each(order, [end + 1 for end in ends])
    rates, rate = [], 0.0
    for job, end, now, later in reversed(list(zip(order, ends, shop.curves.each(order, ends), delayed))):
        rates.append(rate := rate + float(min((now - later) * losses.scale, losses.worst)))
        if end == shop.releases[job] + shop.lengths[job]:
            rate = 0.0
    return np.interp((times[:-1] + times[1:]) / 2, ends, rates[::-1], right=0)
