"""The best way to split two agents' jobs between them, by a dynamic program on the load of one.

Jobs come by group and deadline. A state is how much more work the first agent has than at present, within a band, so a
split takes O(n·band) steps. Lateness outweighs any profit. All is in floats, so the caller checks the outcome exactly.
"""

from typing import NamedTuple

import numpy as np

from fairsched_engines.kernels import kernel
from fairsched_engines.random_numbers import random_below, random_fraction
from fairsched_mms import tuning


class Timetable(NamedTuple):
    values: np.ndarray  # by agent and job
    allowed: np.ndarray  # by agent and job
    processing: np.ndarray
    due: np.ndarray
    groups: np.ndarray
    band: int
    lateness_cost: float


@kernel
def try_splits(
    noisy: Timetable,
    values: np.ndarray,
    owners: np.ndarray,
    surplus: np.ndarray,
    units: np.ndarray,
    late: np.ndarray,
    random: np.ndarray,
) -> None:
    """One round. The `noisy` values choose each split, and the true ones judge it. `surplus` is in the `units`.

    While some agents are `late`, every split is kept, and random weights carry the search across ties in lateness.
    """
    m, n = values.shape
    pair, weights = np.empty(2, np.int64), np.empty(2)
    for _ in range(tuning.SPLITS_PER_AGENT * m):
        one = random_below(random, m)
        if random_fraction(random) < tuning.FOCUS:
            one = late[random_below(random, len(late))] if len(late) else int(surplus.argmin())
        two = (one + 1 + random_below(random, m - 1)) % m
        lead = min(max(surplus[two] - surplus[one], -1.0), 1.0)
        tilt = np.exp(lead * random_fraction(random) + tuning.SPLIT_NOISE * (2 * random_fraction(random) - 1))
        pair[0], pair[1] = one, two
        weights[0], weights[1] = min(tilt * units[two] / units[one], 1.0), min(units[one] / units[two] / tilt, 1.0)
        length = int(n * tuning.SHORTEST_WINDOW ** random_fraction(random))
        start = random_below(random, n) - length // 2
        if len(late):
            weights[0], weights[1] = 2 * random_fraction(random) - 1, 2 * random_fraction(random) - 1
            start, length = 0, n
        moved = best_split(noisy, owners, pair, weights, start, start + length)
        first, second = surplus[one], surplus[two]
        for job in moved:
            sign = 1 if owners[job] == two else -1
            first += sign * values[one, job] / units[one]
            second -= sign * values[two, job] / units[two]
        rise = np.logaddexp(-first, -second) - np.logaddexp(-surplus[one], -surplus[two])
        if len(late) or rise <= -tuning.SPLIT_TEMPERATURE * np.log(random_fraction(random)):
            surplus[one], surplus[two] = first, second
            for job in moved:
                owners[job] = one + two - owners[job]


@kernel
def best_split(
    timetable: Timetable, owners: np.ndarray, pair: np.ndarray, weights: np.ndarray, start: int, end: int
) -> np.ndarray:
    """The jobs that change hands, of those from `start` up to `end`."""
    values, allowed, processing, due, groups, band, lateness_cost = timetable
    jobs = np.flatnonzero((owners == pair[0]) | (owners == pair[1]))
    width = 2 * band + 1
    moved = np.zeros((len(jobs), width), np.bool_)
    carried = np.full(len(jobs), -1)  # for the first job of a group: the best state of the group before
    best, before = np.full(width, -np.inf), np.empty(width)
    best[band] = 0
    loads = np.zeros(2, np.int64)
    for place, job in enumerate(jobs):
        if place and groups[job] != groups[jobs[place - 1]]:
            carried[place] = best.argmax()
            profit = best[carried[place]]
            best[:], loads[:] = -np.inf, 0
            best[band] = profit
        side = int(owners[job] == pair[1])
        sign, other, length = 1 - 2 * side, pair[1 - side], processing[job]
        loads[side] += length
        if job < start:
            continue
        before[:] = best
        for state in range(width):
            best[state] -= lateness_cost * max(0.0, loads[side] + sign * (state - band) - due[job])
        if job < end and allowed[other, job]:
            gain = weights[1 - side] * values[other, job] - weights[side] * values[pair[side], job]
            for state in range(max(0, -sign * length), min(width, width - sign * length)):
                late = max(0.0, loads[1 - side] - sign * (state - band) - due[job])
                profit = before[state + sign * length] + gain - lateness_cost * late
                moved[place, state] = profit > best[state]
                best[state] = max(best[state], profit)
    changes = np.zeros(len(jobs), np.bool_)
    state = int(best.argmax())
    for place in range(len(jobs) - 1, -1, -1):
        changes[place] = moved[place, state]
        if changes[place]:
            state += processing[jobs[place]] * (1 if owners[jobs[place]] == pair[0] else -1)
        state = state if carried[place] < 0 else carried[place]
    return jobs[changes]
