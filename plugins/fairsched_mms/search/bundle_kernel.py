"""The compiled search of `mms-bundles`: fills the bundles one after another, each job by job.

With a weight on each agent, the jobs that are left can earn only so much more than the floors cost. That slack is
spent whenever a job goes where it earns less than it could, and whenever a bundle exceeds its floor.

Arrays take the type of `values`, so the same code runs on Python integers where a machine word is too short.
"""

import numpy as np

from fairsched_engines.kernels import kernel, stopped

FOUND, NONE, GAVE_UP = 0, 1, 2
_FRESH, _TAKEN, _PASSED = 0, 1, 2


@kernel
def fill_bundles(
    values: np.ndarray,
    earnings: np.ndarray,
    weights: np.ndarray,
    floors: np.ndarray,
    jobs: np.ndarray,
    room: np.ndarray,
    allowances: np.ndarray,
    alike: bool,
    owners: np.ndarray,
    memo: np.ndarray,
    nodes: int,
    stop: np.ndarray,
) -> int:
    """Write owners that meet the floors, and return FOUND, NONE or GAVE_UP.

    `jobs` has a row each for: length, first row, last row, penalty (−1 if it must run), and whether the job before is
    its twin. `earnings[0]` is for each agent, `earnings[1]` the best after that agent. `allowances` holds the total
    shortfall, the budget, and what the priced time and penalties of each agent and all after it are worth. `memo`
    remembers sets of jobs that the later agents could not share; it is empty where the sets do not fit in a word.
    """
    m, n = values.shape
    rows, size = room.shape[1], memo.shape[1]
    lengths, penalties, budget = jobs[0], jobs[3], allowances[1]
    listed = np.zeros((m, n + 1), np.int64)
    choice = np.zeros((m, n + 1), np.int64)
    goods = np.zeros((m, n + 1), values.dtype)
    chores = np.zeros((m, n + 1), values.dtype)
    own = np.zeros((m, rows), values.dtype)
    later = np.zeros((m, rows), values.dtype)
    saved = np.zeros((m, 3), values.dtype)
    marks = np.zeros((m, 2), np.int64)
    for job in range(n):
        owners[job] = m
    agent, allowed, entering = 0, allowances[0], True
    surplus = slack = paid = allowed * 0
    depth = count = key = 0
    while True:
        if entering:
            # Begin this agent's bundle. Jobs whose other place would cost more than the slack are settled at once.
            entering, alive, key, heaviest = False, True, 0, weights[agent]
            slack, surplus, paid = allowances[2 + agent], -floors[agent], allowed * 0
            for row in range(rows):
                own[agent, row], later[agent, row] = room[agent, row], 0
            for other in range(agent, m):
                slack -= weights[other] * floors[other]
                heaviest = max(heaviest, weights[other])
                for row in range(rows if other > agent else 0):
                    later[agent, row] += room[other, row]
            slack += heaviest * allowed
            for job in range(n):
                if owners[job] >= agent:
                    owners[job] = m
                    slack += max(earnings[0, agent, job], earnings[1, agent, job])
                    key += (1 << job) if size else 0
            if size and memo[agent, key % size, 0] == key + 1 and memo[agent, key % size, 1] >= allowed:
                alive = False
            count, anchored = 0, not alike
            for job in range(n if alive and slack >= 0 else 0):
                if owners[job] == m:
                    lead = earnings[0, agent, job] - earnings[1, agent, job]
                    # Where bundles are alike, the first job that must run may as well be in this one.
                    if lead > slack or (penalties[job] < 0 and (agent == m - 1 or not anchored)):
                        anchored |= penalties[job] < 0
                        owners[job] = agent
                        surplus += values[agent, job]
                        for row in range(int(jobs[1, job]), int(jobs[2, job])):
                            own[agent, row] -= lengths[job]
                            alive &= own[agent, row] >= 0
                    elif -lead <= slack:
                        listed[agent, count] = job
                        count += 1
                    elif penalties[job] < 0:
                        for row in range(int(jobs[1, job]), int(jobs[2, job])):
                            later[agent, row] -= lengths[job]
                            alive &= later[agent, row] >= 0
                    elif agent == m - 1:
                        paid += penalties[job]
            goods[agent, count] = chores[agent, count] = 0
            for place in range(count - 1, -1, -1):
                value = values[agent, listed[agent, place]]
                goods[agent, place] = goods[agent, place + 1] + max(value, 0)
                chores[agent, place] = chores[agent, place + 1] + min(value, 0)
            depth, choice[agent, 0] = 0, _FRESH
            nodes -= n // 4
        else:
            alive = True
        nodes -= 1
        if nodes < 0 or stopped(stop):
            return GAVE_UP

        step = choice[agent, depth]
        if step == _FRESH:
            excess = surplus + chores[agent, depth]
            alive = alive and paid <= budget and surplus + goods[agent, depth] + allowed >= 0
            alive = alive and slack >= weights[agent] * max(excess, 0)
            if alive and depth == count:
                if agent == m - 1:
                    return FOUND
                saved[agent, 0], saved[agent, 1], saved[agent, 2] = surplus, slack, allowed
                marks[agent, 0], marks[agent, 1] = count, key
                agent, allowed, entering = agent + 1, allowed + min(surplus, 0), True
                continue
        if alive and depth < count:
            job = listed[agent, depth]
            length, first, last = lengths[job], int(jobs[1, job]), int(jobs[2, job])
            lead = earnings[0, agent, job] - earnings[1, agent, job]
            if step == _FRESH:
                takes = slack + lead >= 0
                # A bundle that has enough can leave a harmless job to the last agent.
                if (
                    first == last
                    and agent < m - 1
                    and excess >= 0
                    and values[m - 1, job] >= 0
                    and values[agent, job] >= 0
                ):
                    takes = False
                if jobs[4, job] and depth and listed[agent, depth - 1] == job - 1 and owners[job - 1] != agent:
                    takes = False
                for row in range(first, last):
                    takes &= own[agent, row] >= length
                if takes:
                    for row in range(first, last):
                        own[agent, row] -= length
                    owners[job], choice[agent, depth] = agent, _TAKEN
                    surplus, slack = surplus + values[agent, job], slack + min(lead, 0)
                    depth += 1
                    choice[agent, depth] = _FRESH
                    continue
            elif step == _TAKEN:
                for row in range(first, last):
                    own[agent, row] += length
                owners[job] = m
                surplus, slack = surplus - values[agent, job], slack - min(lead, 0)
            last = last if penalties[job] < 0 else first
            charge = penalties[job] if agent == m - 1 else 0
            if step != _PASSED:
                passes = slack >= lead
                for row in range(first, last):
                    passes &= later[agent, row] >= length
                if passes:
                    for row in range(first, last):
                        later[agent, row] -= length
                    choice[agent, depth] = _PASSED
                    paid, slack = paid + charge, slack - max(lead, 0)
                    depth += 1
                    choice[agent, depth] = _FRESH
                    continue
            else:
                for row in range(first, last):
                    later[agent, row] += length
                paid, slack = paid - charge, slack + max(lead, 0)

        depth -= 1
        while depth < 0:
            if agent == 0:
                return NONE
            if size and (memo[agent, key % size, 0] != key + 1 or memo[agent, key % size, 1] < allowed):
                memo[agent, key % size, 0], memo[agent, key % size, 1] = key + 1, min(allowed, 1 << 62)
            agent -= 1
            surplus, slack, allowed, paid = saved[agent, 0], saved[agent, 1], saved[agent, 2], allowed * 0
            count, key = marks[agent, 0], marks[agent, 1]
            depth = count - 1
