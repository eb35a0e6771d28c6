"""The compiled search of `mms-bundles`: fills the bundles one after another, each job by job.

With a weight on each agent, the jobs that are left can earn only so much more than the floors cost. That slack is
spent whenever a job goes where it earns less than it could, and whenever a bundle exceeds its floor.

All arrays have one type, so the same code runs on Python integers where a machine word is too short. These recur:

- `jobs`, with a row each for LENGTH, FIRST and LAST row of deadlines, PENALTY (−1 if the job must run), and TWIN
  (whether the job before is identical);
- `leads`, for each agent and job, by how much the job earns more there than in any later place;
- `lists`, for each agent its undecided jobs (LISTED), the STEP taken on each, and the GOODS and CHORES from each on;
- `free`, for each agent its OWN room in each row, and that of all LATER agents together;
- `state`, for each agent its SURPLUS over the floor, the SLACK, what is PAID, the shortfall ALLOWED, the COUNT of
  listed jobs, and the KEY: the set of jobs that were left to it.
"""

import numpy as np

from fairsched_engines.kernels import kernel, stopped

FOUND, NONE, GAVE_UP = range(3)
LENGTH, FIRST, LAST, PENALTY, TWIN = range(5)
LISTED, STEP, GOODS, CHORES = range(4)
OWN, LATER = range(2)
SURPLUS, SLACK, PAID, ALLOWED, COUNT, KEY = range(6)
_FRESH, _TAKEN, _PASSED = range(3)


@kernel
def fill_bundles(
    values: np.ndarray,
    leads: np.ndarray,
    best: np.ndarray,
    jobs: np.ndarray,
    terms: np.ndarray,
    room: np.ndarray,
    budget: int,
    alike: bool,
    owners: np.ndarray,
    lists: np.ndarray,
    free: np.ndarray,
    state: np.ndarray,
    memo: np.ndarray,
    nodes: np.ndarray,
    stop: np.ndarray,
) -> int:
    """Write owners that meet the floors, and return FOUND, NONE or GAVE_UP.

    `best` is the most that each job earns with each agent or later. `terms` has, for each agent, its floor, its weight
    and, over it and all later agents, what the floors cost and the heaviest weight. `memo` remembers sets of jobs that
    the later agents could not share; it is empty where a set does not fit in a word.
    """
    m, n = values.shape
    # Not constants, for which the helpers would be compiled twice.
    size, agent, fresh = memo.shape[1], m - m, m > 0
    while agent >= 0:
        allowed = state[agent, ALLOWED]
        if fresh:
            slack, key = terms[agent, 3] * allowed - terms[agent, 2], 0
            for job in range(n):
                if owners[job] >= agent:
                    owners[job] = m
                    slack += best[agent, job]
                    key += (1 << job) if size else 0
            state[agent, SURPLUS], state[agent, SLACK], state[agent, KEY] = -terms[agent, 0], slack, key
            nodes[0] -= n // 4
            failed = size and memo[agent, key % size, 0] == key + 1 and memo[agent, key % size, 1] >= allowed
            if failed or slack < 0 or not _open(agent, values, leads, jobs, room, alike, owners, lists, free, state):
                agent, fresh = agent - 1, False
                continue
        outcome = _next_bundle(
            agent, fresh, values, leads, jobs, terms[agent, 1], budget, owners, lists, free, state, nodes, stop
        )
        if outcome == GAVE_UP:
            return GAVE_UP
        fresh = outcome == FOUND
        if not fresh:
            if size:
                key = state[agent, KEY]
                memo[agent, key % size, 0], memo[agent, key % size, 1] = key + 1, allowed
            agent -= 1
        elif agent == m - 1:
            return FOUND
        else:
            state[agent + 1, ALLOWED] = allowed + min(state[agent, SURPLUS], 0)
            agent += 1
    return NONE


@kernel
def _open(
    agent: int,
    values: np.ndarray,
    leads: np.ndarray,
    jobs: np.ndarray,
    room: np.ndarray,
    alike: bool,
    owners: np.ndarray,
    lists: np.ndarray,
    free: np.ndarray,
    state: np.ndarray,
) -> bool:
    """List the jobs that this agent may or may not take. Those whose other place costs too much are settled at once."""
    m, n = values.shape
    for row in range(free.shape[2]):
        free[OWN, agent, row], free[LATER, agent, row] = room[OWN, agent, row], room[LATER, agent, row]
    slack, count, anchored = state[agent, SLACK], 0, not alike
    state[agent, PAID] = 0
    for job in range(n):
        if owners[job] != m:
            continue
        must_run, side = jobs[PENALTY, job] < 0, LATER
        # Where bundles are alike, the first job that must run may as well be in this one.
        if leads[agent, job] > slack or (must_run and (agent == m - 1 or not anchored)):
            anchored, side, owners[job] = anchored or must_run, OWN, agent
            state[agent, SURPLUS] += values[agent, job]
        elif -leads[agent, job] <= slack:
            lists[LISTED, agent, count] = job
            count += 1
            continue
        elif not must_run:
            state[agent, PAID] += jobs[PENALTY, job] if agent == m - 1 else 0
            continue
        for row in range(jobs[FIRST, job], jobs[LAST, job]):
            free[side, agent, row] -= jobs[LENGTH, job]
            if free[side, agent, row] < 0:
                return False
    state[agent, COUNT], lists[STEP, agent, 0] = count, _FRESH
    lists[GOODS, agent, count] = lists[CHORES, agent, count] = 0
    for place in range(count - 1, -1, -1):
        value = values[agent, lists[LISTED, agent, place]]
        lists[GOODS, agent, place] = lists[GOODS, agent, place + 1] + max(value, 0)
        lists[CHORES, agent, place] = lists[CHORES, agent, place + 1] + min(value, 0)
    return True


@kernel
def _next_bundle(
    agent: int,
    fresh: bool,
    values: np.ndarray,
    leads: np.ndarray,
    jobs: np.ndarray,
    weight: int,
    budget: int,
    owners: np.ndarray,
    lists: np.ndarray,
    free: np.ndarray,
    state: np.ndarray,
    nodes: np.ndarray,
    stop: np.ndarray,
) -> int:
    """Go on to this agent's next acceptable bundle. Each listed job is first taken, and then passed on."""
    last_agent, count = len(values) - 1, state[agent, COUNT]
    surplus, slack, paid, allowed = (
        state[agent, SURPLUS],
        state[agent, SLACK],
        state[agent, PAID],
        state[agent, ALLOWED],
    )
    depth = 0 if fresh else count - 1
    while depth >= 0:
        nodes[0] -= 1
        if nodes[0] < 0 or stopped(stop):
            return GAVE_UP
        step, excess = lists[STEP, agent, depth], surplus + lists[CHORES, agent, depth]
        if step == _FRESH:
            if paid > budget or surplus + lists[GOODS, agent, depth] + allowed < 0 or slack < weight * excess:
                depth -= 1
                continue
            if depth == count:
                state[agent, SURPLUS], state[agent, SLACK], state[agent, PAID] = surplus, slack, paid
                return FOUND
        job = lists[LISTED, agent, depth]
        length, first, last = jobs[LENGTH, job], jobs[FIRST, job], jobs[LAST, job]
        lead, value, penalty = leads[agent, job], values[agent, job], jobs[PENALTY, job]
        charge, passed_last = penalty if agent == last_agent else 0, last if penalty < 0 else first
        if step == _FRESH:
            # A bundle that has enough can leave a harmless job to the last agent. Of twins, it takes the first ones.
            spared = first == last and agent < last_agent and min(excess, min(value, values[last_agent, job])) >= 0
            goes = slack + lead >= 0 and not spared and not (jobs[TWIN, job] != 0 and owners[job - 1] > agent)
            for row in range(first, last):
                goes &= free[OWN, agent, row] >= length
            if goes:
                step, owners[job], surplus, slack = _TAKEN, agent, surplus + value, slack + min(lead, 0)
                for row in range(first, last):
                    free[OWN, agent, row] -= length
        else:
            goes = False
            for row in range(first, last if step == _TAKEN else passed_last):
                free[OWN if step == _TAKEN else LATER, agent, row] += length
            if step == _TAKEN:
                owners[job], surplus, slack = last_agent + 1, surplus - value, slack - min(lead, 0)
            else:
                paid, slack = paid - charge, slack + max(lead, 0)
        if not goes and step != _PASSED:
            goes = slack >= lead
            for row in range(first, passed_last):
                goes &= free[LATER, agent, row] >= length
            if goes:
                step, paid, slack = _PASSED, paid + charge, slack - max(lead, 0)
                for row in range(first, passed_last):
                    free[LATER, agent, row] -= length
        if goes:
            lists[STEP, agent, depth], lists[STEP, agent, depth + 1] = step, _FRESH
        depth += 1 if goes else -1
    return NONE
