"""The local search's kernels. Jobs come by rising deadline, and each machine keeps its own as a linked list."""

import math

import numpy as np

from fairsched_engines.kernels import kernel, stopped

_MODULUS = 2**31 - 1
_FEWEST_FREE, _MOST_FREE = 10, 20
_NEVER = -(2**61)
_UPHILL_SHARE = 0.02


@kernel
def _draw(state: np.ndarray, below: int) -> int:
    state[0] = state[0] * 48271 % _MODULUS
    return state[0] * below >> 31


@kernel
def repartition(
    lengths: np.ndarray,
    due: np.ndarray,
    tags: np.ndarray,
    best: np.ndarray,
    machines: int,
    effort: int,
    seed: int,
    stop: np.ndarray,
) -> None:
    """Improves `best` until no machine is late or `effort` steps are spent. Jobs that are alike share a tag."""
    n = len(lengths)
    state, machine_of = np.empty(1, np.int64), np.empty(n, np.int64)
    following, pair, free = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(_MOST_FREE, np.int64)
    head, lateness = np.empty(machines, np.int64), np.empty(machines, np.int64)
    late, scratch = np.empty(machines, np.int64), np.empty(10 * (_MOST_FREE + 1), np.int64)
    state[0] = seed
    for machine in range(machines):
        head[machine] = n
    for job in range(n - 1, -1, -1):
        machine_of[job] = best[job]
        following[job], head[best[job]] = head[best[job]], job
    late_count = total = 0
    for machine in range(machines):
        lateness[machine] = _lateness(lengths, due, following, head[machine])
        if lateness[machine]:
            late[late_count] = machine
            late_count += 1
            total += lateness[machine]
    record, temperature = total, 0.3
    while late_count and effort > 0 and machines > 1 and not stopped(stop):
        focused = _draw(state, 2) == 0
        a = late[_draw(state, late_count)] if focused else _draw(state, machines)
        b = (a + 1 + _draw(state, machines - 1)) % machines
        size, next_a, next_b = 0, head[a], head[b]
        while next_a != next_b:
            pair[size] = min(next_a, next_b)
            if next_a < next_b:
                next_a = following[next_a]
            else:
                next_b = following[next_b]
            size += 1
        before, margin = lateness[a] + lateness[b], 0
        if focused:
            margin = int(-temperature * math.log((1 + _draw(state, 2**20)) / 2**20))
        wanted = _FEWEST_FREE
        while wanted < _MOST_FREE and focused and _draw(state, 3) == 0:
            wanted += 2
        steps = _best_other_split(
            lengths,
            due,
            tags,
            machine_of,
            pair,
            size,
            a,
            b,
            min(wanted, size - 1),
            before + margin,
            free,
            scratch,
            state,
        )
        effort -= 10 + size + steps
        head[a] = head[b] = n
        for place in range(size - 1, -1, -1):
            job = pair[place]
            following[job], head[machine_of[job]] = head[machine_of[job]], job
        for machine in (a, b):
            was, lateness[machine] = lateness[machine], _lateness(lengths, due, following, head[machine])
            if lateness[machine] and not was:
                late[late_count] = machine
                late_count += 1
            elif was and not lateness[machine]:
                late_count -= 1
                for place in range(late_count):
                    if late[place] == machine:
                        late[place] = late[late_count]
                        break
        change = lateness[a] + lateness[b] - before
        if focused:
            temperature = min(temperature * (0.99 if change > 0 else 1 + 0.01 * _UPHILL_SHARE), 1.0 + record)
        total += change
        if total < record:
            record = total
            effort -= n // 16
            for job in range(n):
                best[job] = machine_of[job]


@kernel
def _lateness(lengths: np.ndarray, due: np.ndarray, following: np.ndarray, job: int) -> int:
    now = lateness = 0
    while job < len(lengths):
        now += lengths[job]
        lateness = max(lateness, now - due[job])
        job = following[job]
    return lateness


@kernel
def _best_other_split(
    lengths: np.ndarray,
    due: np.ndarray,
    tags: np.ndarray,
    machine_of: np.ndarray,
    pair: np.ndarray,
    size: int,
    a: int,
    b: int,
    wanted: int,
    limit: int,
    free: np.ndarray,
    scratch: np.ndarray,
    state: np.ndarray,
) -> int:
    """Frees `wanted` of the pair's jobs, and tries every split of them. Takes the least late one within `limit`.

    Returns the steps taken. Level i of the search stands after i free jobs.
    """
    width = _MOST_FREE + 1
    # Per level: the lateness of the jobs that stay on a and on b, were no free job there; then the search's own state.
    stay_a, stay_b, sums, load, late_a, late_b, tried, tag = (
        0,
        width,
        2 * width,
        3 * width,
        4 * width,
        5 * width,
        6 * width,
        7 * width,
    )
    count = fixed_a = fixed_b = present = least = 0
    scratch[stay_a] = scratch[stay_b] = scratch[sums] = 0
    for place in range(size):
        job = pair[place]
        if _draw(state, size - place) < wanted - count:
            free[count] = job
            count += 1
            scratch[sums + count] = scratch[sums + count - 1] + lengths[job]
            scratch[stay_a + count] = scratch[stay_b + count] = _NEVER
            present += tags[job] if machine_of[job] == a else 0
        elif machine_of[job] == a:
            fixed_a += lengths[job]
        else:
            fixed_b += lengths[job]
        scratch[stay_a + count] = max(scratch[stay_a + count], fixed_a - due[job])
        scratch[stay_b + count] = max(scratch[stay_b + count], fixed_b - due[job])
    for level in range(count, -1, -1):
        if 0 < level < count:
            scratch[stay_a + level] = max(scratch[stay_a + level], scratch[stay_a + level + 1])
            scratch[stay_b + level] = max(scratch[stay_b + level], scratch[stay_b + level + 1])
        least = max(least, scratch[sums + level] + scratch[stay_a + level] + scratch[stay_b + level])
    scratch[late_a], scratch[late_b] = scratch[stay_a], scratch[stay_b]
    scratch[load] = scratch[tried] = scratch[tag] = 0
    first_choice, chosen, split, level, steps = _draw(state, 1 << count), -1, 0, 0, 0
    while level >= 0 and limit >= least:
        if level == count or scratch[tried + level] == 2:
            if level == count and scratch[tag + level] != present:
                chosen, limit = split, scratch[late_a + level] + scratch[late_b + level] - 1
            level -= 1
            continue
        steps += 1
        on_a = (first_choice >> level ^ scratch[tried + level]) & 1
        scratch[tried + level] += 1
        busy = scratch[load + level] + on_a * lengths[free[level]]
        over_a = max(scratch[late_a + level], busy + scratch[stay_a + level + 1])
        over_b = max(scratch[late_b + level], scratch[sums + level + 1] - busy + scratch[stay_b + level + 1])
        if over_a + over_b <= limit:
            split = split & ~(1 << level) | on_a << level
            scratch[tag + level + 1] = scratch[tag + level] + on_a * tags[free[level]]
            level += 1
            scratch[load + level], scratch[late_a + level], scratch[late_b + level] = busy, over_a, over_b
            scratch[tried + level] = 0
    if chosen >= 0:
        for level in range(count):
            machine_of[free[level]] = a if chosen >> level & 1 else b
    return steps
