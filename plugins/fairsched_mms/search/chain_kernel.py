"""The compiled heart of the local search: ejection chains, with fines that adapt.

A chain takes a job from its owner and gives it to another, who passes one of its own jobs on, and so on, until the
last job fills the first gap or fits as it is. Moves and swaps are the shortest chains. A chain is judged by what its
jobs lose at the relaxation's prices, plus a fine for each floor and each deadline that is missed.

Owner m holds the jobs that are left out, at a value of minus their penalty. Job n is no job. All is in floats, so the
caller checks the outcome exactly.
"""

import numpy as np

from fairsched_engines.kernels import kernel, stopped
from fairsched_mms.search.fine_kernel import FAR, load, margin, review, strain

LONGEST = 8
_HOMES = 5
_WINDOW = 64
"""How many owners a step looks at, and how many jobs of each."""
_FOCUS = 3
"""Of eight chains, so many look for an owner that is in trouble to begin at."""
_MODULUS, _MULTIPLIER = 2**31 - 1, 48271


@kernel
def run_chains(
    worth: np.ndarray,
    losses: np.ndarray,
    homes: np.ndarray,
    lengths: np.ndarray,
    rows: np.ndarray,
    spare: np.ndarray,
    room: np.ndarray,
    pull: np.ndarray,
    owners: np.ndarray,
    best: np.ndarray,
    members: np.ndarray,
    counts: np.ndarray,
    seats: np.ndarray,
    moved: np.ndarray,
    path: np.ndarray,
    weights: np.ndarray,
    fines: np.ndarray,
    late: np.ndarray,
    tuning: tuple[float, float, float, float, float],
    period: int,
    chains: int,
    random: int,
    stop: np.ndarray,
) -> None:
    """Change `owners`, and write the feasible allocation with the widest margin to `best`.

    `homes` lists each job's owners by rising loss, after their count. `members` lists each owner's jobs, and `seats`
    their places there. `tuning` holds the shortfall allowed, the heat, the least fines for value and for time, and by
    how much those grow in each `period` of chains.
    """
    places, n = len(spare), len(owners)
    allowed, heat, least_weight, least_fine, growth = tuning
    for job in range(n):
        members[owners[job], counts[owners[job]]], seats[job] = job, counts[owners[job]]
        counts[owners[job]] += 1
    widest, moves = -FAR, 1
    for chain in range(1, chains + 1):
        if chain % period == 1:
            least_weight, least_fine = least_weight * growth, least_fine * growth
            review(spare, room, weights, fines, late, least_weight, least_fine)
        found = margin(spare, late, pull, allowed) if moves else widest
        if found > widest:
            widest = found
            for job in range(n):
                best[job] = owners[job]
        if widest >= 0 or stopped(stop):
            return

        random = random * _MULTIPLIER % _MODULUS
        job = random % n
        for step in range(places if random // n % 8 < _FOCUS else 0):
            owner = (random // 8 + step) % places
            if counts[owner] and (late[owner, 1] > 0 or spare[owner] < 0):
                job = members[owner, random // 4096 % counts[owner]]
                break
        random = random * _MULTIPLIER % _MODULUS
        moves = _best_chain(
            worth,
            losses,
            homes,
            lengths,
            rows,
            spare,
            room,
            owners,
            members,
            counts,
            moved,
            path,
            weights,
            fines,
            late,
            job,
            chain,
            heat,
            random,
        )
        for step in range(moves):
            job, owner = path[step, 0], path[step, 1]
            former = owners[job]
            spare[former] -= worth[former, job]
            spare[owner] += worth[owner, job]
            load(room, fines, late, rows, former, job, -lengths[job])
            load(room, fines, late, rows, owner, job, lengths[job])
            counts[former] -= 1
            members[former, seats[job]] = members[former, counts[former]]
            seats[members[former, seats[job]]] = seats[job]
            members[owner, counts[owner]], seats[job], owners[job] = job, counts[owner], owner
            counts[owner] += 1


@kernel
def _best_chain(
    worth: np.ndarray,
    losses: np.ndarray,
    homes: np.ndarray,
    lengths: np.ndarray,
    rows: np.ndarray,
    spare: np.ndarray,
    room: np.ndarray,
    owners: np.ndarray,
    members: np.ndarray,
    counts: np.ndarray,
    moved: np.ndarray,
    path: np.ndarray,
    weights: np.ndarray,
    fines: np.ndarray,
    late: np.ndarray,
    job: int,
    chain: int,
    heat: float,
    random: int,
) -> int:
    """Follow one chain from this job, and undo it. `path` keeps its best beginning, whose length is returned.

    That is 0 unless it costs less than a limit that is drawn from the heat.
    """
    n, origin = len(owners), owners[job]
    limit = -heat * np.log(random / _MODULUS)
    total = -losses[origin, job] + strain(room, fines, lengths, rows, origin, n, job)
    total += weights[origin] * (min(spare[origin], 0.0) - min(spare[origin] - worth[origin, job], 0.0))
    spare[origin] -= worth[origin, job]
    load(room, fines, late, rows, origin, job, -lengths[job])
    moved[job], path[0, 0] = chain, job
    end_depth, end_owner, end_job, depth = -1, origin, n, 0
    while True:
        hope, next_owner, next_job, next_total = FAR, origin, n, 0.0
        gap_fine = weights[origin] * min(spare[origin], 0.0)
        choices = homes[job, 0]
        random = random * _MULTIPLIER % _MODULUS
        for choice in range(min(choices, _HOMES)):
            owner = homes[job, 1 + (random + choice) % choices]
            if owner == owners[job] or owner == origin:
                continue
            has, weight = spare[owner] + worth[owner, job], weights[owner]
            base = total + losses[owner, job] + weight * min(spare[owner], 0.0)
            cost = base - weight * min(has, 0.0) + strain(room, fines, lengths, rows, owner, job, n)
            if cost < limit:
                limit, end_depth, end_owner, end_job = cost, depth, owner, n
            base += gap_fine
            size = counts[owner]
            start = random // 64 % (size + _WINDOW) - _WINDOW if size > _WINDOW else 0
            for position in range(max(start, 0), min(start + _WINDOW, size)):
                other = members[owner, position]
                passed = base - losses[owner, other] - weight * min(has - worth[owner, other], 0.0)
                cost = passed - weights[origin] * min(spare[origin] + worth[origin, other], 0.0)
                if cost - late[owner, 0] >= max(limit, min(hope, limit + heat)) or moved[other] == chain:
                    continue
                burden = strain(room, fines, lengths, rows, owner, job, other)
                if cost + burden >= max(limit, min(hope, limit + heat)):
                    continue
                cost += burden + strain(room, fines, lengths, rows, origin, other, n)
                if cost + losses[origin, other] < limit:
                    limit, end_depth, end_owner, end_job = cost + losses[origin, other], depth, owner, other
                # The job need not fill the gap itself, but one like it must, so the chain follows such jobs.
                cost += losses[homes[other, 2 if homes[other, 1] == owner else 1], other]
                if cost < hope:
                    hope, next_owner, next_job, next_total = cost, owner, other, passed + burden - gap_fine
        if depth == LONGEST or hope >= limit + (heat if end_depth < 0 else 0.0):
            break
        spare[next_owner] += worth[next_owner, job] - worth[next_owner, next_job]
        load(room, fines, late, rows, next_owner, job, lengths[job])
        load(room, fines, late, rows, next_owner, next_job, -lengths[next_job])
        path[depth, 1], path[depth + 1, 0] = next_owner, next_job
        job, total, depth, moved[next_job] = next_job, next_total, depth + 1, chain

    for step in range(depth + 1):
        job = path[step, 0]
        spare[owners[job]] += worth[owners[job], job]
        load(room, fines, late, rows, owners[job], job, lengths[job])
        if step < depth:
            spare[path[step, 1]] -= worth[path[step, 1], job]
            load(room, fines, late, rows, path[step, 1], job, -lengths[job])
    if end_depth < 0:
        return 0
    path[end_depth, 1], path[end_depth + 1, 0], path[end_depth + 1, 1] = end_owner, end_job, origin
    return end_depth + (2 if end_job < n else 1)
