"""The compiled heart of the local search: ejection chains, with fines that adapt.

A chain takes a job from its owner and gives it to another, who passes one of its own jobs on, and so on, until the
last job fills the first gap or fits as it is. Moves and swaps are the shortest chains. A chain is judged by what its
jobs lose at the relaxation's prices, plus a fine for each floor and each deadline that is missed. Fines rise while
their constraint is broken and fall while it holds.

Owner m holds the jobs that are left out, at a value of minus their penalty. Job n is no job. All is in floats, so the
caller checks the outcome exactly.
"""

import numpy as np

from fairsched_engines.kernels import kernel, stopped

_LONGEST = 8
_HOMES = 5
_WINDOW = 64
_FAR = 1e300


@kernel
def _strain(
    room: np.ndarray, fines: np.ndarray, lengths: np.ndarray, rows: np.ndarray, owner: int, enters: int, leaves: int
) -> float:
    """The change in an owner's fines for deadlines, if one job enters and one leaves."""
    change = 0.0
    for row in range(rows[enters, 0], rows[enters, 1]):
        grows = lengths[enters] - (lengths[leaves] if rows[leaves, 0] <= row < rows[leaves, 1] else 0.0)
        change += fines[owner, row] * (max(grows - room[owner, row], 0.0) + min(room[owner, row], 0.0))
    for row in range(rows[leaves, 0], rows[leaves, 1]):
        if room[owner, row] < 0 and not rows[enters, 0] <= row < rows[enters, 1]:
            change -= fines[owner, row] * min(lengths[leaves], -room[owner, row])
    return change


@kernel
def _load(
    room: np.ndarray, fines: np.ndarray, late: np.ndarray, rows: np.ndarray, owner: int, job: int, length: float
) -> None:
    """Add a job's length to an owner's rows. `late` keeps each owner's fines for deadlines, and its broken rows."""
    for row in range(rows[job, 0], rows[job, 1]):
        before, after = room[owner, row], room[owner, row] - length
        room[owner, row] = after
        late[owner, 0] += fines[owner, row] * (min(before, 0.0) - min(after, 0.0))
        late[owner, 1] += (1.0 if after < 0 else 0.0) - (1.0 if before < 0 else 0.0)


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
    tuning: np.ndarray,
    chains: int,
    seed: int,
    stop: np.ndarray,
) -> float:
    """Change `owners`, and write the feasible allocation with the widest margin to `best`. Returns that margin.

    `spare` is each owner's value above its floor, and `pull` what a unit of margin takes of it, 0 for a hard floor.
    `homes` lists each job's owners by rising loss, after their count. `tuning` holds the shortfall allowed (−1 unless
    shortfalls add up), the heat, how fast fines rise and fall, the least fines for value and for time, how fast those
    grow, how far above them a fine may rise, the chains between updates, and the focus on owners in trouble.
    """
    places, n, row_count = len(spare), len(owners), room.shape[1]
    allowed, heat, rise, fall, least_weight = tuning[0], tuning[1], tuning[2], tuning[3], tuning[4]
    least_fine, growth, ceiling, period, focus = tuning[5], tuning[6], tuning[7], tuning[8], tuning[9]
    weights, fines = np.zeros(places, np.float64), np.zeros((places, row_count), np.float64)
    troubled, trouble = np.zeros(places, np.int64), 0
    members, counts = np.zeros((places, n), np.int64), np.zeros(places, np.int64)
    seat, moved = np.zeros(n, np.int64), np.zeros(n + 1, np.int64)
    late, path = np.zeros((places, 2), np.float64), np.zeros((_LONGEST + 2, 2), np.int64)
    for job in range(n):
        members[owners[job], counts[owners[job]]], seat[job] = job, counts[owners[job]]
        counts[owners[job]] += 1
    widest, changed, random = -_FAR, True, seed % 2147483646 + 1
    for chain in range(1, chains + 1):
        if chain % int(period) == 1:
            if stopped(stop):
                break
            least_weight, least_fine = least_weight * growth, least_fine * growth
            for owner in range(places):
                weight = weights[owner] * (rise if spare[owner] < 0 else fall)
                weights[owner] = min(max(weight, least_weight), ceiling * least_weight)
                late[owner, 0] = late[owner, 1] = 0.0
                for row in range(row_count):
                    fine = fines[owner, row] * (rise if room[owner, row] < 0 else fall)
                    fines[owner, row] = min(max(fine, least_fine), ceiling * least_fine)
                    if room[owner, row] < 0:
                        late[owner, 0] -= fines[owner, row] * room[owner, row]
                        late[owner, 1] += 1
        if changed:
            changed, feasible, margin, trouble = False, True, allowed if allowed >= 0 else _FAR, 0
            for owner in range(places):
                troubled[trouble] = owner
                trouble += late[owner, 1] > 0 or spare[owner] < 0
                if late[owner, 1] > 0 or (pull[owner] == 0 and spare[owner] < 0):
                    feasible = False
                elif pull[owner] > 0:
                    margin = (
                        margin + min(spare[owner], 0.0) if allowed >= 0 else min(margin, spare[owner] / pull[owner])
                    )
            if feasible and margin > widest:
                widest = margin
                for job in range(n):
                    best[job] = owners[job]
                if margin >= 0:
                    break

        random = random * 48271 % 2147483647
        job, origin = random % n, troubled[random // 8 % max(trouble, 1)]
        if random % 8 < focus and counts[origin]:
            job = members[origin, random // 4096 % counts[origin]]
        origin = owners[job]
        random = random * 48271 % 2147483647
        limit = -heat * np.log(random / 2147483647)
        total = -losses[origin, job] + _strain(room, fines, lengths, rows, origin, n, job)
        total += weights[origin] * (min(spare[origin], 0.0) - min(spare[origin] - worth[origin, job], 0.0))
        spare[origin] -= worth[origin, job]
        _load(room, fines, late, rows, origin, job, -lengths[job])
        moved[job], path[0, 0] = chain, job
        end_depth, end_owner, end_job, depth = -1, origin, n, 0
        while True:
            hope, next_owner, next_job, next_total = _FAR, origin, n, 0.0
            gap_fine = weights[origin] * min(spare[origin], 0.0)
            choices = homes[job, 0]
            random = random * 48271 % 2147483647
            for choice in range(min(choices, _HOMES)):
                owner = homes[job, 1 + (random + choice) % choices]
                if owner == owners[job] or owner == origin:
                    continue
                has, weight = spare[owner] + worth[owner, job], weights[owner]
                base = total + losses[owner, job] + weight * min(spare[owner], 0.0)
                cost = base - weight * min(has, 0.0) + _strain(room, fines, lengths, rows, owner, job, n)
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
                    strain = _strain(room, fines, lengths, rows, owner, job, other)
                    if cost + strain >= max(limit, min(hope, limit + heat)):
                        continue
                    cost += strain + _strain(room, fines, lengths, rows, origin, other, n)
                    if cost + losses[origin, other] < limit:
                        limit, end_depth, end_owner, end_job = cost + losses[origin, other], depth, owner, other
                    # The job need not fill the gap itself, but one like it must, so the chain follows such jobs.
                    cost += losses[homes[other, 2 if homes[other, 1] == owner else 1], other]
                    if cost < hope:
                        hope, next_owner, next_job, next_total = cost, owner, other, passed + strain - gap_fine
            if depth == _LONGEST or hope >= limit + (heat if end_depth < 0 else 0.0):
                break
            spare[next_owner] += worth[next_owner, job] - worth[next_owner, next_job]
            _load(room, fines, late, rows, next_owner, job, lengths[job])
            _load(room, fines, late, rows, next_owner, next_job, -lengths[next_job])
            path[depth, 1], path[depth + 1, 0] = next_owner, next_job
            job, total, depth, moved[next_job] = next_job, next_total, depth + 1, chain

        # Undo the whole chain, then carry out its best beginning.
        for step in range(depth + 1):
            job = path[step, 0]
            spare[owners[job]] += worth[owners[job], job]
            _load(room, fines, late, rows, owners[job], job, lengths[job])
            if step < depth:
                spare[path[step, 1]] -= worth[path[step, 1], job]
                _load(room, fines, late, rows, path[step, 1], job, -lengths[job])
        if end_depth >= 0:
            changed = True
            path[end_depth, 1], path[end_depth + 1, 0], path[end_depth + 1, 1] = end_owner, end_job, origin
            for step in range(end_depth + (2 if end_job < n else 1)):
                job, owner = path[step, 0], path[step, 1]
                former = owners[job]
                spare[former] -= worth[former, job]
                spare[owner] += worth[owner, job]
                _load(room, fines, late, rows, former, job, -lengths[job])
                _load(room, fines, late, rows, owner, job, lengths[job])
                counts[former] -= 1
                members[former, seat[job]] = members[former, counts[former]]
                seat[members[former, seat[job]]] = seat[job]
                members[owner, counts[owner]], seat[job], owners[job] = job, counts[owner], owner
                counts[owner] += 1
    return widest
