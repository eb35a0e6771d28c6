"""The local search's kernels. Jobs come by rising deadline, and each machine keeps its own as a linked list.

A machine's lateness is that of its latest job, or 0. The search lowers the sum over all machines.
"""

import math

import numpy as np

from fairsched_engines.kernels import kernel, stopped

_FEWEST_FREE, _MOST_FREE = 10, 20
_UPHILL_SHARE = 0.02  # of the moves on a late machine; the temperature follows from it
_NEVER = -(2**61)

# Rows of a split's table. Column i stands after i free jobs.
_FREE, _FREE_WORK, _FIXED_A, _FIXED_B, _LOAD_A, _LATE_A, _LATE_B, _TAGS_A, _TRIED = range(9)
# Rows of the tables of jobs and of machines.
_MACHINE, _NEXT, _PAIR, _MOVED, _IS_MOVED = range(5)
_HEAD, _LATENESS, _LATE, _PLACE = range(4)


def workspace(jobs: int, machines: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The tables that `repartition` works in. Made here, since allocating in a kernel takes long to compile."""
    return np.zeros((5, jobs), np.int64), np.zeros((4, machines), np.int64), np.zeros((9, _MOST_FREE + 1), np.int64)


@kernel
def repartition(
    lengths: np.ndarray,
    due: np.ndarray,
    tags: np.ndarray,
    best: np.ndarray,
    effort: int,
    state: np.ndarray,
    jobs: np.ndarray,
    machines: np.ndarray,
    table: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Improves `best` until no machine is late or `effort` steps are spent. Jobs that are alike share a tag."""
    n, m = len(lengths), machines.shape[1]
    for machine in range(m):
        machines[_HEAD, machine] = n
    for job in range(n - 1, -1, -1):
        jobs[_MACHINE, job], jobs[_NEXT, job] = best[job], machines[_HEAD, best[job]]
        machines[_HEAD, best[job]] = job
    late_count = total = moved = int(machines[_LATENESS, 0])  # 0, but a literal would compile `_measure` twice
    for machine in range(m):
        late_count = _measure(lengths, due, jobs, machines, machine, late_count)
        total += machines[_LATENESS, machine]
    record, temperature = total, 0.3
    while late_count and effort > 0 and m > 1 and not stopped(stop):
        focused = _draw(state) % 2 == 0
        a = machines[_LATE, _draw(state) % late_count] if focused else _draw(state) % m
        b = (a + 1 + _draw(state) % (m - 1)) % m
        size = _merge(jobs, machines[_HEAD, a], machines[_HEAD, b])
        before = machines[_LATENESS, a] + machines[_LATENESS, b]
        margin = int(-temperature * math.log((1 + _draw(state)) / 2**31)) if focused else 0
        wanted = _FEWEST_FREE
        while wanted < _MOST_FREE and focused and _draw(state) % 3 == 0:
            wanted += 2
        free = _set_free(lengths, due, jobs, size, a, wanted if wanted < size else size - 1, table, state)
        effort -= 10 + size + _take_best_split(lengths, tags, jobs, a, b, free, before + margin, table, state)
        machines[_HEAD, a] = machines[_HEAD, b] = n
        for place in range(size - 1, -1, -1):
            job = jobs[_PAIR, place]
            machine = jobs[_MACHINE, job]
            jobs[_NEXT, job], machines[_HEAD, machine] = machines[_HEAD, machine], job
            if machine != best[job] and not jobs[_IS_MOVED, job]:
                jobs[_MOVED, moved], jobs[_IS_MOVED, job] = job, 1
                moved += 1
        late_count = _measure(lengths, due, jobs, machines, a, late_count)
        late_count = _measure(lengths, due, jobs, machines, b, late_count)
        change = machines[_LATENESS, a] + machines[_LATENESS, b] - before
        if focused and temperature <= record:
            temperature *= 1 + 0.01 * _UPHILL_SHARE
        if change > 0:
            temperature *= 0.99
        total += change
        if total < record:
            record = total
            while moved:
                moved -= 1
                job = jobs[_MOVED, moved]
                best[job], jobs[_IS_MOVED, job] = jobs[_MACHINE, job], 0


@kernel
def _draw(state: np.ndarray) -> int:
    """Lehmer's generator, so that a thread's draws depend on its seed alone."""
    state[0] = state[0] * 48271 % (2**31 - 1)
    return state[0]


@kernel
def _measure(
    lengths: np.ndarray, due: np.ndarray, jobs: np.ndarray, machines: np.ndarray, machine: int, late_count: int
) -> int:
    """Updates a machine's lateness and the list of late machines, whose new length it gives."""
    now, lateness, job = 0, 0, machines[_HEAD, machine]
    while job < len(lengths):
        now += lengths[job]
        lateness = max(lateness, now - due[job])
        job = jobs[_NEXT, job]
    was_late, machines[_LATENESS, machine] = machines[_LATENESS, machine] > 0, lateness
    if lateness and not was_late:
        machines[_LATE, late_count], machines[_PLACE, machine] = machine, late_count
        return late_count + 1
    if was_late and not lateness:
        last, place = machines[_LATE, late_count - 1], machines[_PLACE, machine]
        machines[_LATE, place], machines[_PLACE, last] = last, place
        return late_count - 1
    return late_count


@kernel
def _merge(jobs: np.ndarray, one: int, other: int) -> int:
    """Lists the jobs of two machines in order, from their first ones. Gives their number."""
    size = 0
    while one != other:
        if other < one:
            one, other = other, one
        jobs[_PAIR, size], one = one, jobs[_NEXT, one]
        size += 1
    return size


@kernel
def _set_free(
    lengths: np.ndarray,
    due: np.ndarray,
    jobs: np.ndarray,
    size: int,
    a: int,
    wanted: int,
    table: np.ndarray,
    state: np.ndarray,
) -> int:
    """Picks so many of the pair's jobs, and notes how late each machine would be after each with none of them."""
    free = work_a = work_b = 0
    table[_FIXED_A, 0] = table[_FIXED_B, 0] = 0
    for place in range(size):
        job = jobs[_PAIR, place]
        if _draw(state) * (size - place) >> 31 < wanted - free:
            table[_FREE, free], table[_FREE_WORK, free + 1] = job, table[_FREE_WORK, free] + lengths[job]
            free += 1
            table[_FIXED_A, free] = table[_FIXED_B, free] = _NEVER
        elif jobs[_MACHINE, job] == a:
            work_a += lengths[job]
        else:
            work_b += lengths[job]
        table[_FIXED_A, free] = max(table[_FIXED_A, free], work_a - due[job])
        table[_FIXED_B, free] = max(table[_FIXED_B, free], work_b - due[job])
    for column in range(free - 1, 0, -1):  # a free job also delays all that come later
        table[_FIXED_A, column] = max(table[_FIXED_A, column], table[_FIXED_A, column + 1])
        table[_FIXED_B, column] = max(table[_FIXED_B, column], table[_FIXED_B, column + 1])
    return free


@kernel
def _take_best_split(
    lengths: np.ndarray,
    tags: np.ndarray,
    jobs: np.ndarray,
    a: int,
    b: int,
    free: int,
    limit: int,
    table: np.ndarray,
    state: np.ndarray,
) -> int:
    """Of all other splits of the free jobs, takes the least late one, if that is within `limit`. Gives the steps."""
    present = least = 0
    for column in range(free):
        if jobs[_MACHINE, table[_FREE, column]] == a:
            present += tags[table[_FREE, column]]
        least = max(least, table[_FREE_WORK, column + 1] + table[_FIXED_A, column + 1] + table[_FIXED_B, column + 1])
    table[_LATE_A, 0], table[_LATE_B, 0], table[_TRIED, 0] = table[_FIXED_A, 0], table[_FIXED_B, 0], 0
    first_choices, chosen, split, column, steps = _draw(state), -1, 0, 0, 0
    while column >= 0 and limit >= least:
        if column == free or table[_TRIED, column] == 2:
            if column == free and table[_TAGS_A, column] != present:
                chosen, limit = split, table[_LATE_A, column] + table[_LATE_B, column] - 1
            column -= 1
            continue
        steps += 1
        job, on_a = table[_FREE, column], (first_choices >> column ^ table[_TRIED, column]) & 1
        table[_TRIED, column] += 1
        load = table[_LOAD_A, column] + on_a * lengths[job]
        late_a = max(table[_LATE_A, column], load + table[_FIXED_A, column + 1])
        late_b = max(table[_LATE_B, column], table[_FREE_WORK, column + 1] - load + table[_FIXED_B, column + 1])
        if late_a + late_b <= limit:
            split = split & ~(1 << column) | on_a << column
            column += 1
            table[_TAGS_A, column] = table[_TAGS_A, column - 1] + on_a * tags[job]
            table[_LOAD_A, column], table[_LATE_A, column], table[_LATE_B, column] = load, late_a, late_b
            table[_TRIED, column] = 0
    for column in range(free if chosen >= 0 else 0):
        jobs[_MACHINE, table[_FREE, column]] = a if chosen >> column & 1 else b
    return steps
