"""The branch and bound's kernels: bin completion under deadlines.

Jobs come longest first, and of equal ones the most urgent first. Machines are filled one at a time, each with the
longest job left, and with fewer jobs before more. Of all valid schedules, the search keeps the one whose machines come
first in that order of jobs; every rule of dominance below only discards schedules that another one precedes.

The kernels also run uncompiled on arrays of Python integers, so lengths have no limit.
"""

import numpy as np

from fairsched_engines.kernels import kernel, stopped

PACKED, IMPOSSIBLE, GAVE_UP = 1, 0, -1
_PAIRS_UP_TO = 8  # jobs on a machine; past that, looking for two that one job could replace costs more than it saves


@kernel
def complete(
    lengths: np.ndarray,
    tiers: np.ndarray,
    kinds: np.ndarray,
    deadlines: np.ndarray,
    burdens: np.ndarray,
    capacities: np.ndarray,
    machines: int,
    machine_of: np.ndarray,
    times: np.ndarray,
    places: np.ndarray,
    effort: np.ndarray,
    stop: np.ndarray,
) -> int:
    """Fills `machine_of`, where `machines` means none yet. Job j is due at `deadlines[tiers[j]]`.

    Jobs that are alike share a kind, counted upwards. No machine carries more than `capacities[r]` of `burdens[r]`,
    and row 0 holds the lengths. `times` and `places` are 3 and 4 rows of zeros to work in.
    """
    sums, slack, needs = times[0], times[1][: len(deadlines)], times[2]
    rest, picks, picked_kinds, bases = places[0], places[1], places[2], places[3]  # bases: each machine's first pick
    machine = int(bases[0])
    while machine >= 0:
        count = _gather(lengths, machine_of, machine, machines, rest, sums)
        if count == 0:
            return PACKED
        base, size = bases[machine], bases[machine + 1] - bases[machine]
        hopeless = machine == machines or (size == 0 and _crowded(sums, count, machines - machine, capacities[0]))
        for row in range(len(capacities)):
            needs[row] = -(machines - machine - 1) * capacities[row]
            for place in range(count):
                needs[row] += burdens[row, rest[place]]
            hopeless = hopeless or needs[row] > capacities[row]
        effort[0] -= (len(lengths) + count * len(capacities)) // 4
        found = False
        while not (hopeless or found):
            size = _next_filling(
                lengths, tiers, kinds, deadlines, rest, sums, count, needs[0], picks[base:], size, slack, effort, stop
            )
            if size < 0:
                return GAVE_UP
            hopeless, found = size == 0, size > 0
            for place in range(size):
                picked_kinds[base + place] = kinds[rest[picks[base + place]]]
            for row in range(1, len(capacities)):
                short = needs[row]
                for place in range(size):
                    short -= burdens[row, rest[picks[base + place]]]
                found = found and short <= 0
            found = found and not (machine and _precedes(picked_kinds, bases[machine - 1], base, size))
            found = found and not _improvable(lengths, tiers, kinds, rest, count, picks[base:], size, slack, effort)
        if hopeless:
            machine -= 1
        else:
            for place in range(size):
                machine_of[rest[picks[base + place]]] = machine
            machine += 1
            bases[machine] = bases[machine + 1] = base + size
    return IMPOSSIBLE


@kernel
def _gather(
    lengths: np.ndarray, machine_of: np.ndarray, machine: int, machines: int, rest: np.ndarray, sums: np.ndarray
) -> int:
    """Empties `machine`, and lists the jobs that are left with their running sums. Gives their number."""
    count = 0
    for job in range(len(lengths)):
        if machine_of[job] >= machine:
            machine_of[job], rest[count], sums[count + 1] = machines, job, sums[count] + lengths[job]
            count += 1
    return count


@kernel
def _crowded(sums: np.ndarray, count: int, machines: int, horizon: int) -> bool:
    """The counting bound: the machines that get the most of the longest jobs cannot hold them."""
    each, busiest = 1, 0
    for jobs in range(machines + 1, count + 1):
        busiest += 1
        if sums[jobs] - sums[jobs - busiest * (each + 1)] > busiest * horizon:
            return True
        if busiest == machines:
            each, busiest = each + 1, 0
    return False


@kernel
def _next_filling(
    lengths: np.ndarray,
    tiers: np.ndarray,
    kinds: np.ndarray,
    deadlines: np.ndarray,
    rest: np.ndarray,
    sums: np.ndarray,
    count: int,
    need: int,
    picks: np.ndarray,
    size: int,
    slack: np.ndarray,
    effort: np.ndarray,
    stop: np.ndarray,
) -> int:
    """Moves `picks`, `size` places in `rest`, on to the next set that is on time and at least `need` long.

    Returns its size, 0 if there is none, or -1 if the effort is spent. `slack` is the set's room at each deadline.
    """
    last = len(deadlines) - 1
    for tier in range(last + 1):
        slack[tier] = deadlines[tier]
    for depth in range(size):
        _take(slack, tiers[rest[picks[depth]]], lengths[rest[picks[depth]]])
    depth, place, retreat = size, 0, size > 0
    size = max(size, 1)
    while True:
        effort[0] -= 2 + last
        if effort[0] < 0 or stopped(stop):
            return -1
        if retreat:
            if depth == 0:
                size, place = size + 1, 0
                if size > count or sums[1] + sums[count] - sums[count - size + 1] > deadlines[last]:
                    return 0
            else:
                depth -= 1
                job, place = rest[picks[depth]], picks[depth] + 1
                _take(slack, tiers[job], -lengths[job])
                if depth == 0:
                    continue
                while place < count and kinds[rest[place]] == kinds[job]:
                    place += 1
        left = size - depth
        longest, beyond = slack[last] - (sums[count] - sums[count - left + 1]), count
        while depth and place < beyond:
            middle = (place + beyond) // 2
            if lengths[rest[middle]] > longest:
                place = middle + 1
            else:
                beyond = middle
        retreat = place + left > count or deadlines[last] - slack[last] + sums[place + left] - sums[place] < need
        if not retreat:
            job, picks[depth] = rest[place], place
            depth, place = depth + 1, place + 1
            retreat = not _take(slack, tiers[job], lengths[job])
            if depth == size and not retreat:
                return size


@kernel
def _take(slack: np.ndarray, tier: int, length: int) -> bool:
    """Adds a job to the machine, or with a negative length removes it. Whether the machine is on time after it."""
    on_time = True
    for later in range(tier, len(slack)):
        slack[later] -= length
        on_time = on_time and slack[later] >= 0
    return on_time


@kernel
def _precedes(picked_kinds: np.ndarray, previous: int, base: int, size: int) -> bool:
    """Whether this machine's jobs come before those of the last one, so that the two could change places."""
    for place in range(size):
        if previous + place == base:
            return True
        if picked_kinds[base + place] != picked_kinds[previous + place]:
            return picked_kinds[base + place] < picked_kinds[previous + place]
    return False


@kernel
def _improvable(
    lengths: np.ndarray,
    tiers: np.ndarray,
    kinds: np.ndarray,
    rest: np.ndarray,
    count: int,
    picks: np.ndarray,
    size: int,
    slack: np.ndarray,
    effort: np.ndarray,
) -> bool:
    """Whether a job that is left fits here in place of none, one or two jobs that could then run in its place."""
    last = len(slack) - 1
    for first in range(size):  # pick 0 stays, so as `first` or `second` it stands for no job
        for second in range(max(first, 1) if size <= _PAIRS_UP_TO else 1):
            one, other = rest[picks[first]], rest[picks[second]]
            one_length, other_length = lengths[one] * min(first, 1), lengths[other] * min(second, 1)
            freed = one_length + other_length
            urgency = min(tiers[one] if first else last, tiers[other] if second else last)
            _take(slack, tiers[one], -one_length)
            _take(slack, tiers[other], -other_length)
            place, picked, better = (picks[second or first] if first else count) - 1, size - 1, False
            while place > 0 and lengths[rest[place]] <= slack[last] and not better:
                effort[0] -= 1
                job = rest[place]
                while picks[picked] > place:
                    picked -= 1
                alike = first > 0 and kinds[job] == kinds[one]
                if picks[picked] != place and lengths[job] >= freed and tiers[job] <= urgency and not alike:
                    better = _take(slack, tiers[job], lengths[job])
                    _take(slack, tiers[job], -lengths[job])
                place -= 1
            _take(slack, tiers[one], one_length)
            _take(slack, tiers[other], other_length)
            if better:
                return True
    return False
