"""The search over order and changes together, as a climb from level to level.

At its own level, an order uses up the budget. If another order reaches that level for less, its own level is higher;
and if none does, no level is higher, since every step up costs more. This is Dinkelbach's method: a few steps suffice.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from fairsched_registry import Context
from fairsched_utility_kin.budget.levels import Filling, Levels

_REPORT_EVERY = 0.3


class Step(NamedTuple):
    order: Sequence[int] | None
    """The cheapest order that was found for the level."""
    closed: bool = False
    """Whether no order is cheaper than both that one and the present one."""


def climb(
    levels: Levels, filling: Filling, context: Context, step: Callable[[Filling], Step], most_steps: float = math.inf
) -> tuple[Filling, bool]:
    """The highest filling reached, and whether it is optimal."""
    reported = context.time_left()
    while filling.level < levels.ceiling:
        order, closed = step(filling)
        following = filling if order is None else levels.fill(order)
        if following.level <= filling.level:
            return filling, closed and filling.exact and following.exact
        filling, most_steps = following, most_steps - 1
        if not (most_steps and context.time_left()):
            return filling, False
        if reported - context.time_left() > _REPORT_EVERY:
            context.report(levels.answer(filling))
            reported = context.time_left()
    return filling, True
