"""The bound of the configuration LP, for goods and chores with deadlines: the `bundle-prices` certificate.

No allocation meets a demand if, at some prices on the jobs, the agents' cheapest bundles cost more than all jobs do.
Column generation looks for such prices within a box about the best so far (Marsten, Hogan and Blankenship's boxstep).
The target only falls, so every bundle that was found stays in the one LP.
"""

import math

import numpy as np

from fairsched_mms import tuning
from fairsched_mms.search.goals import Demand
from fairsched_mms.search.multipliers import Multipliers, best_unrefuted
from fairsched_mms.search.pricing import MOST_PAID, Offers, Pricing, suits_pricing
from fairsched_mms.state import GoalState
from fairsched_registry.numbers import Number

_TOLERANCE = 1e-6


def bound_by_bundles(state: GoalState, multipliers: Multipliers) -> None:
    """Start from the profits at these multipliers, and descend from the certified bound until the LP has a solution."""
    goal, data = state.goal, state.goal.data
    if data.n > tuning.PRICED_JOBS or not suits_pricing(state) or state.certified_bound is None:
        return
    pricing = Pricing(goal, goal.demand(state.value), goal.demand(state.certified_bound))
    centre = multipliers.profits(goal)[:-1].max(axis=0).astype(float)
    if pricing.cells > tuning.PRICING_CELLS or not centre.any():
        return
    prices = centre = centre / np.abs(centre).mean()
    master, radius = _Master(data.n, data.m), tuning.FIRST_BOX
    limits = np.full(data.m, math.inf)
    while state.running() and radius <= tuning.LAST_BOX:
        target, scale = state.certified_bound, MOST_PAID / (np.abs(prices).sum() + 1)
        whole = (prices * scale).astype(np.int64)
        offers = [pricing.offers(agent, goal.demand(target), whole) for agent in range(data.m)]
        _tighten(state, pricing, offers, whole)
        is_new = [master.add(agent, each, limits[agent] * scale) for agent, each in enumerate(offers)]
        if state.certified_bound != target:
            centre, limits = prices, np.full(data.m, math.inf)
            continue
        if not any(is_new) or (solution := master.solve(centre, radius)) is None:
            return
        prices, limits = solution
        while limits.sum() - prices.sum() < _TOLERANCE and (radius := radius * tuning.BOX_GROWTH) <= tuning.LAST_BOX:
            prices, limits = master.solve(centre, radius) or solution


def _tighten(state: GoalState, pricing: Pricing, offers: list[Offers], prices: np.ndarray) -> None:
    goal = state.goal

    def refuted(demand: Demand) -> bool:
        least = [int(each.least[pricing.need(agent, demand)]) for agent, each in enumerate(offers)]
        return max(least) > MOST_PAID or sum(least) > prices.sum()

    target: Number | None = state.certified_bound
    if target is not None and refuted(goal.demand(target)):
        bound = best_unrefuted(state, target, refuted)
        assert bound is not None
        state.tighten(bound, {"kind": "bundle-prices", "bound": goal.to_value(bound), "prices": prices.tolist()})


class _Master:
    """Gives each agent one bundle, in fractions. A job that is placed too often or too seldom costs its box's ends."""

    def __init__(self, n: int, m: int) -> None:
        from ortools.linear_solver import pywraplp

        self._solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString("use_preprocessing: false use_scaling: false")
        self._jobs, self._agents = ([solver.Constraint(1, 1) for _ in range(count)] for count in (n, m))
        self._errors = [(solver.NumVar(0, math.inf, ""), solver.NumVar(-math.inf, 0, "")) for _ in range(n)]
        for row, errors in zip(self._jobs, self._errors):
            for error in errors:
                row.SetCoefficient(error, -1)
        self._known: set[tuple[int, bytes]] = set()

    def add(self, agent: int, offers: Offers, limit: float) -> bool:
        """Those that cost less than the limit. Returns whether any is new."""
        known = len(self._known)
        for bundle in offers.bundles[offers.costs < limit][: tuning.BUNDLES_PER_ROUND]:
            if (key := (agent, bundle.tobytes())) not in self._known:
                self._known.add(key)
                amount = self._solver.NumVar(0, math.inf, "")
                for row in (self._agents[agent], *(self._jobs[job] for job in np.flatnonzero(bundle).tolist())):
                    row.SetCoefficient(amount, 1)
        return len(self._known) > known

    def solve(self, centre: np.ndarray, radius: float) -> tuple[np.ndarray, np.ndarray] | None:
        """The jobs' prices, and what each agent's cheapest known bundle costs at them."""
        objective = self._solver.Objective()
        for (excess, lack), price in zip(self._errors, centre.tolist()):
            objective.SetCoefficient(excess, price + radius)
            objective.SetCoefficient(lack, price - radius)
        if self._solver.Solve() != self._solver.OPTIMAL:
            return None
        return -np.array([row.dual_value() for row in self._jobs]), np.array([row.dual_value() for row in self._agents])
