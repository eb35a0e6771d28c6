"""The local search's loop: runs of annealing, and exact repartitions of a few bundles."""

import math
from fractions import Fraction
from functools import partial
from random import Random

import numpy as np

from fairsched_engines.kernels import side_by_side, stopped
from fairsched_mms import limits, tuning
from fairsched_mms.search.annealing import Annealer
from fairsched_mms.search.bundle_search import branch_and_bound
from fairsched_mms.search.construct import least_loaded, list_schedule
from fairsched_mms.search.multipliers import Multipliers
from fairsched_mms.search.repartition import repartition
from fairsched_mms.state import GoalState


def try_for_bound(state: GoalState, multipliers: Multipliers) -> None:
    """Anneal briefly with the bound as the target. Most shares of many small jobs need no more."""
    goal, data = state.goal, state.goal.data
    if state.closed or data.span >= limits.FLOAT:
        return
    if state.start is None:
        per_job, most = tuning.LAST_BACKTRACKS
        state.offer(list_schedule(goal, least_loaded, data.processing, min(per_job * data.n, most)))
    annealer = Annealer(state, multipliers, state.rng)
    with state.alarm_unless(data.n <= tuning.SHORT_JOBS) as stop:
        for chains in tuning.FIRST_RUNS:
            if not state.closed:
                state.offer(annealer.run(goal.demand(state.bound), chains * min(data.n, tuning.COUNTED_JOBS), stop))


def warm_start(state: GoalState, multipliers: Multipliers) -> None:
    """Find an incumbent for an exact search. A share that meets its bound needs no proof, so it gets more effort."""
    try_for_bound(state, multipliers)
    if state.goal.is_share:
        with state.part_of_time(1 / 2):
            improve(state, multipliers, patience=state.goal.data.n**3)


def probe_bound(state: GoalState, multipliers: Multipliers) -> None:
    """Test the targets just below the relaxation's bound, which leave so little slack that a short search will do."""
    data = state.goal.data
    fewest, most = tuning.PROBED_JOBS
    if data.exceeds_word or not fewest <= data.n <= most:
        return
    node_limit = tuning.PROBE_NODES * min(data.n, tuning.SHORT_JOBS) ** 3
    with state.part_of_time(tuning.PROBE_TIME):
        branch_and_bound(state, multipliers, math.inf, node_limit)


def improve(state: GoalState, multipliers: Multipliers, patience: float, threads: int = 1) -> None:
    """Search until `patience` chains in a row have brought nothing."""
    if state.closed or state.goal.data.span >= limits.FLOAT:
        return
    rngs = [Random(state.rng.random()) for _ in range(threads)]
    with state.alarm() as stop:
        side_by_side([partial(_improve, state, multipliers, rng, patience, stop) for rng in rngs])


def _improve(state: GoalState, multipliers: Multipliers, rng: Random, patience: float, stop: np.ndarray) -> None:
    goal, n = state.goal, state.goal.data.n
    annealer = Annealer(state, multipliers, rng)
    per_job, counted_jobs = tuning.MAX_CHAINS
    chains = tuning.FIRST_CHAINS * min(n, tuning.COUNTED_JOBS)
    fruitless = 0
    while fruitless < patience and not stopped(stop) and state.running():
        incumbent = state.incumbent
        for_bound = goal.is_share and rng.random() < tuning.BOUND_TARGETS
        target = state.target_at(Fraction(0) if for_bound else rng.choice(tuning.TARGET_PARTS))
        annealer.restart_if_stuck(incumbent)
        found = annealer.run(goal.demand(target), chains, stop)
        if found is None and goal.is_share:
            found = incumbent
        if found is not None:
            state.offer(repartition(state, multipliers, found, chains // tuning.CHAINS_PER_REPARTITION, rng, stop))
        if state.incumbent is incumbent:
            fruitless += chains
            chains = min(int(chains * tuning.CHAINS_GROWTH), per_job * min(n, counted_jobs))
        else:
            fruitless = 0
