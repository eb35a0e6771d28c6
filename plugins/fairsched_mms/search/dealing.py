"""Allocations for very many jobs, in a few passes: first one that ignores the values, then one with the same loads."""

from heapq import heapify, heapreplace

import numpy as np

from fairsched_mms import tuning
from fairsched_mms.scaled import ScaledInstance


def by_load(data: ScaledInstance) -> np.ndarray:
    """Graham's rule: longest first for each deadline. A group that is late tries the order as listed, and then random
    ones, every other one by deadline.

    It takes O(n log n) short steps, and may be infeasible. Jobs that are alike in time come by their worth.
    """
    processing = data.processing * data.timed
    owners = np.empty(data.n, np.int64)
    jobs = np.lexsort([-data.values.sum(axis=0), -processing, data.first, data.last])
    rng, allowance = np.random.default_rng(0), tuning.DEALING_PASSES * data.n
    for attempt in range(tuning.DEALING_ATTEMPTS):
        _to_least_loaded(data, jobs, owners)
        jobs = _of_late_groups(data, jobs, owners)
        keys = [rng.random(len(jobs)) if attempt else jobs, data.first[jobs] * (attempt % 2), data.last[jobs]]
        jobs = jobs[np.lexsort(keys)]
        if not len(jobs) or (allowance := allowance - len(jobs)) < 0:
            break
    return owners


def _to_least_loaded(data: ScaledInstance, order: np.ndarray, owners: np.ndarray) -> None:
    """The jobs in `order` come group by group, and each group starts with another agent."""
    chosen: list[int] = []
    group = None
    columns: tuple[np.ndarray, ...] = (data.processing, data.last, np.sum(data.allowed != data.fits, axis=0))
    for job, processing, last, bars in zip(order.tolist(), *(column[order].tolist() for column in columns)):
        if last != group:
            group, loads, first_agent = last, [(0, turn) for turn in range(data.m)], len(chosen)
        load, turn = loads[0]
        if bars and not data.allowed[(first_agent + turn) % data.m, job]:
            load, turn = min(entry for entry in loads if data.allowed[(first_agent + entry[1]) % data.m, job])
            loads[loads.index((load, turn))] = load + (processing if last else 1), turn
            heapify(loads)
        else:
            heapreplace(loads, (load + (processing if last else 1), turn))
        chosen.append((first_agent + turn) % data.m)
    owners[order] = chosen


def _of_late_groups(data: ScaledInstance, jobs: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """Of these jobs, which make up whole groups."""
    jobs = jobs[data.timed[jobs]]
    jobs = jobs[np.lexsort([data.first[jobs], owners[jobs], data.last[jobs]])]
    clocks, processing = data.last[jobs] * data.m + owners[jobs], data.processing[jobs]
    starts = processing.cumsum() - processing
    is_late = starts - starts[np.searchsorted(clocks, clocks)] + processing > data.due[jobs]
    return jobs[np.isin(data.last[jobs], data.last[jobs[is_late]])]


def by_profit(data: ScaledInstance, profits: np.ndarray, owners: np.ndarray) -> np.ndarray:
    """Deal the jobs anew, so that each agent keeps as many of each kind: jobs that count alike in every row.

    In each round a job asks for the agent with whom it makes most profit, of those who have room. The jobs that gain
    most by it are accepted. So a feasible allocation stays feasible, after at most m rounds of O(nm + n log n) steps.
    """
    m, waiting = data.m, np.flatnonzero(owners < data.m)
    kinds = _kinds(data)
    room = np.bincount(kinds[waiting] * m + owners[waiting], minlength=(kinds.max() + 1) * m).reshape(-1, m)
    gains = np.ascontiguousarray(profits.T, float)
    gains -= gains.mean(axis=1, keepdims=True)
    if data.barred:
        gains[~data.allowed.T] = -2 * np.abs(gains).max() - 1
    dealt = owners.copy()
    while len(waiting):
        options = np.where((room > 0)[kinds[waiting]], gains[waiting], -np.inf)
        asked = options.argmax(axis=1)
        places = kinds[waiting] * m + asked
        order = np.lexsort([-options[np.arange(len(asked)), asked], places])
        waiting, places = waiting[order], places[order]
        accepted = np.arange(len(places)) - np.searchsorted(places, places) < room.flat[places]
        dealt[waiting[accepted]] = places[accepted] % m
        np.subtract.at(room.reshape(-1), places[accepted], 1)
        waiting = waiting[~accepted]
    is_barred = (dealt < m) & ~data.allowed[np.minimum(dealt, m - 1), np.arange(data.n)]
    return np.where(np.isin(kinds, kinds[is_barred]), owners, dealt)


def _kinds(data: ScaledInstance) -> np.ndarray:
    """A job's first row settles its last."""
    lengths = np.unique(data.processing * data.timed, return_inverse=True)[1]
    return np.unique((data.first + 1) * data.timed * data.n + lengths, return_inverse=True)[1]
