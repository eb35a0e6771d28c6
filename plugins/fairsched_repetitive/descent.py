"""Sets the annealing ever lower targets, between the best level so far and the floor."""

from fractions import Fraction
from functools import partial

import numpy as np

from fairsched_engines.kernels import side_by_side
from fairsched_repetitive.annealing import TEMPERS, Walk
from fairsched_repetitive.standing import Standing
from fairsched_repetitive.weights import Sheet

_MOVES_FOR_A_THREAD = 200_000
_FIRST_SWEEPS = 1000


def descend(standing: Standing, sheet: Sheet, weights: np.ndarray, patience: int, threads: int | None = None) -> None:
    """Improve the standing's schedule, until `patience` sweeps in a row have not."""
    threads = (threads or standing.context.threads) if patience * sheet.jobs.sum() > _MOVES_FOR_A_THREAD else 1
    side_by_side([partial(_descend, standing, sheet, weights, patience, thread) for thread in range(threads)])


def _descend(standing: Standing, sheet: Sheet, weights: np.ndarray, patience: int, thread: int) -> None:
    ledger, context = standing.ledger, standing.context
    walk = Walk(ledger, sheet, weights, hash((context.seed, thread, patience)))
    walk.restart(standing.orders)
    temper, share, failures, wasted = thread, Fraction(1, 4), 0, 0
    while not standing.settled and wasted < patience and context.time_left():
        level = standing.level
        caps = standing.caps_toward(level - share * (level - standing.floor))
        # A run that fails is followed by a longer one, in another temper and with a nearer target.
        sweeps = min(patience // 4 + 1, int(_FIRST_SWEEPS * 1.5 ** min(failures, 12)))
        if walk.seek(caps, TEMPERS[temper % len(TEMPERS)], sweeps, context.time_left()):
            standing.offer(walk.orders())
            standing.report()
        if standing.level < level:
            share, wasted = min(Fraction(1, 4), share * 3 / 2), 0
        else:
            temper, share, failures, wasted = (
                temper + 1,
                max(share / 3, Fraction(1, 512)),
                failures + 1,
                wasted + sweeps,
            )
