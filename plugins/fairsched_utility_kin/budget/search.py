"""A good order and a proved bound at any size, for the hard cases of `utility-budget`.

Climb through levels by local search. With many jobs, prices on the machine's time give the search its start, and give
the certificate.
"""

from functools import partial
from itertools import count

from fairsched_registry import Answer, Context, solver
from fairsched_registry._declare.solver import Parameters
from fairsched_registry._problems.utility_kin.budget import BudgetInstance
from fairsched_utility_kin.budget.climb import Step, climb
from fairsched_utility_kin.budget.levels import Filling, Levels
from fairsched_utility_kin.budget.water_filling import spends

_FEW_JOBS = 60
_MOVES_A_PASS = 10_000_000
_PATIENCE = 3


def _requires(parameters: Parameters) -> str | None:
    return spends(parameters) or (None if parameters["P"] else "every order is the same")


@solver(
    problem="utility-budget",
    name="budget-search",
    features=["signed"],
    requires=_requires,
    cost=lambda parameters: 1e5 * parameters["n"] + 1e5,
)
def search(instance: BudgetInstance, context: Context) -> Answer:
    """Local search from level to level, with a bound from prices on the machine's time."""
    levels = Levels(instance, most_exact=2 * _FEW_JOBS)
    filling, jobs = levels.start(context), len(instance.jobs)
    if not levels.fits_floats:
        return levels.answer(filling)
    seeds = count(context.seed * 1000)
    certificate = None
    if jobs > _FEW_JOBS:
        from fairsched_utility_kin.budget import time_prices

        for _ in range(4):
            if filling.level == levels.ceiling or not context.time_left():
                break
            before, table = filling.level, levels.cost_table(filling.level)
            price = time_prices.find_prices(table, context.seed)
            preferred = levels.fill(time_prices.preferred_order(table, price))
            filling = max(filling, preferred, key=lambda filling: filling.level)
            context.report(levels.answer(filling))
            filling, _ = climb(levels, filling, context, partial(_step, levels, context, 0, 0), most_steps=1)
            if (filling.level - before) * 500 < max(levels.slopes) * sum(levels.lengths):
                break
        if filling.level < levels.ceiling and context.time_left():
            certificate = time_prices.certificate(levels, filling.level, price)
            context.report(levels.answer(filling, certificate=certificate))
    idle = 0
    while idle < _PATIENCE and filling.level < levels.ceiling and context.time_left():
        before = filling.level
        filling, _ = climb(levels, filling, context, partial(_step, levels, context, min(2 * jobs, 2000), next(seeds)))
        idle = 0 if filling.level > before else idle + 1
    return levels.answer(filling)


def _step(levels: Levels, context: Context, kicks: int, seed: int, filling: Filling) -> Step:
    from fairsched_utility_kin.reinsertion import improved

    jobs = len(filling.order)
    seconds = context.time_left() / 2 - 2e-5 * jobs
    reach = min(jobs, _MOVES_A_PASS // jobs)
    return Step(improved(levels.cost_table(filling.level), filling.order, reach, kicks, seed, seconds))
