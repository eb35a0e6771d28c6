"""Schrage's rule with repairs: a quick way to meet deadlines, which may fail where they can be met.

At a miss, go back to the job that held up the urgent ones, and put it after them, with every other ready job that would
hold them up too. This is the first descent of Carlier's tree, but it redoes only the few jobs around each conflict.
"""

from heapq import heappop, heappush

from fairsched_utility.least.windows import Windows
from fairsched_utility.shop import Order, Shop

_WORK_PER_JOB = 20


def schrage_with_repairs(shop: Shop, windows: Windows) -> Order | None:
    """An order that meets the deadlines, if one is found."""
    lengths, releases, deadlines = windows.lengths, list(windows.releases), windows.deadlines
    count, time, work = len(lengths), 0, _WORK_PER_JOB * len(lengths)
    successors: dict[int, list[int]] = {}
    for earlier, later in shop.arcs:
        successors.setdefault(earlier, []).append(later)
    # Each entry packs a job with its release, or with its deadline.
    coming = [releases[job] * count + job for job in windows.arrivals]
    ready: list[int] = []
    order: Order = []
    starts: list[int] = []
    while ready or coming:
        if not ready:
            time = max(time, coming[0] // count)
        while coming and coming[0] < (time + 1) * count:
            job = heappop(coming) % count
            heappush(ready, deadlines[job] * count + job)
        job = heappop(ready) % count
        if releases[job] > time:
            heappush(coming, releases[job] * count + job)
            continue
        order.append(job)
        starts.append(time)
        time += lengths[job]
        if time <= (deadline := deadlines[job]):
            continue
        urgent = []
        while order and deadlines[order[-1]] <= deadline:
            urgent.append(order.pop())
            heappush(ready, deadlines[urgent[-1]] * count + urgent[-1])
            starts.pop()
        first, needed = min(releases[other] for other in urgent), sum(lengths[other] for other in urgent)
        if not order or first + needed > deadline or (work := work - len(urgent)) < 0:
            return None
        job, time = order.pop(), starts.pop()
        heappush(ready, deadlines[job] * count + job)
        while ready:
            job = ready[0] % count
            if deadlines[job] > deadline and time + lengths[job] + needed > deadline:
                _postpone(job, first + needed, releases, shop, successors)
            elif releases[job] <= time:
                break
            heappop(ready)
            heappush(coming, releases[job] * count + job)
            work -= 1
    return order


def _postpone(job: int, release: int, releases: list[int], shop: Shop, successors: dict[int, list[int]]) -> None:
    pending = [(job, release)]
    while pending:
        job, release = pending.pop()
        if release > releases[job]:
            releases[job] = release
            pending += [(later, release + shop.lengths[job]) for later in successors.get(job, ())]
