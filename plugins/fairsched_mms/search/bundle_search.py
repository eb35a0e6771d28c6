"""Prepares the search for bundles: on a whole instance, or on some jobs of a few agents."""

from collections.abc import Sequence
from operator import ge

import numpy as np

from fairsched_engines.kernels import fast
from fairsched_mms import tuning
from fairsched_mms.search.bundle_kernel import (
    CHORES,
    FOUND,
    KEY,
    LAST_MAY_TAKE,
    LATER_JOBS,
    MAY_PASS,
    MAY_TAKE,
    NONE,
    PENALTY,
    SHORTFALL,
    TWIN,
    Agents,
    Jobs,
    Path,
    fill_bundles,
)
from fairsched_mms.search.goals import Demand, Goal
from fairsched_mms.search.multipliers import Multipliers
from fairsched_mms.state import GoalState, Verdict

UNLIMITED = 2**62
_KEY_BITS = 62


def branch_and_bound(state: GoalState, multipliers: Multipliers, steps: float, node_limit: int = UNLIMITED) -> None:
    """Close a goal, unless one of its targets takes more nodes than the limit."""
    if not state.running():
        return
    search = BundleSearch(state.goal, multipliers, steps)
    data = state.goal.data
    small = data.n <= tuning.EASY_JOBS and not data.exceeds_word and node_limit <= tuning.EASY_NODES
    with state.alarm_unless(small) as stop:
        state.close_gap(lambda demand: search.decide(demand, stop, node_limit))


class BundleSearch:
    """Decides demands exactly. `steps` is the expected work, which settles whether compiling pays.

    It may be confined to some `agents` and `jobs`. `rest` then has the owners of all other jobs, and m for these.
    """

    def __init__(
        self,
        goal: Goal,
        multipliers: Multipliers,
        steps: float,
        agents: Sequence[int] = (),
        jobs: np.ndarray | None = None,
        rest: np.ndarray | None = None,
    ) -> None:
        data = self._data = goal.data
        agents = self._agents = list(agents or range(data.m))
        self._multipliers = multipliers
        self._weights = [multipliers.weights[agent] for agent in agents]
        uniform = len(set(self._weights)) == 1 and bool((multipliers.time == multipliers.time[0]).all())
        self._symmetric = goal.symmetric and jobs is None and uniform and len(set(multipliers.capacity)) <= 1
        capacity = np.tile(data.capacity, (data.m, 1)) if rest is None else (data.capacity - data.loads(rest))[agents]
        self._room = (data.max_jobs if rest is None else data.room(rest))[agents].tolist()
        self._capacity = np.array([capacity, capacity.sum(axis=0) - capacity.cumsum(axis=0)])
        self._capacity_profits = (multipliers.time[agents] * capacity).sum(axis=1).tolist()
        for place, agent in enumerate(agents if multipliers.capacity else ()):
            self._capacity_profits[place] += multipliers.capacity[agent] * self._room[place]

        jobs = np.arange(data.n) if jobs is None else jobs
        values = goal.values[:, jobs][agents]
        traits = np.array([data.processing, data.first, data.last, data.penalties_or(-1), data.first], data.dtype)
        columns = np.vstack([traits[:, jobs], values, self._options(jobs)])
        order = np.lexsort([*columns, -np.abs(values).sum(axis=0)])
        columns = np.ascontiguousarray(columns[:, order])
        columns[TWIN] = [0, *(columns[:, 1:] == columns[:, :-1]).all(axis=0).tolist()]
        self._order = jobs[order]
        self._profits = multipliers.profits(goal)[:, self._order][[*agents, data.m]]
        self._jobs = _jobs(
            columns[TWIN + 1 : -len(agents)], self._profits.copy(), columns[: TWIN + 1], columns[-len(agents) :]
        )
        self._largest = values.max(axis=1).tolist()
        self._chores = np.minimum(values, 0).sum(axis=1).tolist()
        self._is_short = True
        self._last: tuple[Demand, np.ndarray] | None = None
        self._fill = fill_bundles if data.exceeds_word else fast(fill_bundles, steps)

    def _options(self, jobs: np.ndarray) -> np.ndarray:
        """For each agent and job, the flags of what it may do with the job."""
        allowed = self._data.allowed[:, jobs][self._agents]
        for_later = allowed.sum(axis=0) > allowed.cumsum(axis=0)
        for_last = allowed[-1] & (self._room[-1] >= len(jobs))
        options = MAY_TAKE * allowed + MAY_PASS * (for_later | self._data.rejectable[jobs]) + LAST_MAY_TAKE * for_last
        return options.astype(self._data.dtype)

    def decide(self, demand: Demand, stop: np.ndarray, node_limit: int = UNLIMITED) -> Verdict:
        """The demand has a threshold for each of this search's agents. Jobs outside the search get the owner −1."""
        if self._is_short and node_limit > tuning.SHORT_NODES:  # most searches end before a large memo is cleared
            if (verdict := self.decide(demand, stop, tuning.SHORT_NODES)) is not None:
                return verdict
            self._is_short, self._last = False, None
        data = self._data
        m, n = self._jobs.values.shape
        terms = np.empty((m, LATER_JOBS + 1), data.dtype)
        required = -self._multipliers.penalty * demand.budget
        for agent in reversed(range(m)):
            threshold, weight = demand.thresholds[agent], self._weights[agent]
            required += weight * threshold - self._capacity_profits[agent]
            own = threshold, weight, threshold - demand.floors[agent] if demand.floors else demand.shortfall
            rooms = self._room[agent], sum(self._room[agent + 1 :])
            terms[agent] = *own, required, max(self._weights[agent:]), *rooms
        agents = Agents(terms, self._capacity, demand.budget, self._symmetric)
        stacks = np.empty((CHORES + 1, m, n + 1), data.dtype)
        totals = np.zeros((m, KEY + 1), data.dtype)
        totals[0, SHORTFALL] = demand.shortfall
        path = Path(np.full(n, m), stacks, np.empty_like(self._capacity), totals, np.array([node_limit]))
        outcome = self._fill(self._capped(demand), agents, path, self._memo(demand, node_limit), stop)
        if outcome != FOUND:
            return False if outcome == NONE else None
        found = np.full(data.n, -1)
        found[self._order] = np.array([*self._agents, data.m])[path.owners]
        return found

    def _capped(self, demand: Demand) -> Jobs:
        """The jobs, where none counts for more than would satisfy its agent alone."""
        caps = [max(threshold - chores, 0) for threshold, chores in zip(demand.thresholds, self._chores)]
        if all(map(ge, caps, self._largest)):
            return self._jobs
        values = np.minimum(self._jobs.values, np.array(caps, self._data.dtype)[:, None])
        profits = self._profits.copy()
        profits[:-1] -= np.array(self._weights, self._data.dtype)[:, None] * (self._jobs.values - values)
        return _jobs(values, profits, self._jobs.traits, self._jobs.options)

    def _memo(self, demand: Demand, node_limit: int) -> np.ndarray:
        """The table of failed sets. Those that failed the last demand also fail a harder one."""
        m, n = self._jobs.values.shape
        last, memo = self._last or (demand, None)
        harder = demand.budget <= last.budget and all(map(ge, demand.thresholds, last.thresholds)) and not last.floors
        if memo is None or not harder:
            entries = min(tuning.MEMO_ENTRIES // m, node_limit // tuning.NODES_PER_MEMO_ENTRY, 2**n) | 1
            memo = np.zeros((m, entries if n <= _KEY_BITS and m > 2 else 0, 2), self._data.dtype)
        self._last = demand, memo
        return memo


def _jobs(values: np.ndarray, profits: np.ndarray, traits: np.ndarray, options: np.ndarray) -> Jobs:
    profits[-1] = np.where(traits[PENALTY] >= 0, profits[-1], profits[:-1].min(axis=0))
    best = np.maximum.accumulate(profits[::-1], axis=0)[::-1]
    return Jobs(values, np.ascontiguousarray(profits[:-1] - best[1:]), np.ascontiguousarray(best[:-1]), traits, options)
