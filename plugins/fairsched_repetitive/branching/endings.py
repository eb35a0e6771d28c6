"""The cases that the search starts from. The weights cannot see that someone must be last on each day, though the caps
may leave only a few clients who can afford it."""

from collections.abc import Iterator

from fairsched_repetitive.windows.deduction import AFTER, Windows

_MOST_CANDIDATES = 4
_MOST_DAYS = 3


def endings(windows: Windows, split_days: tuple[int, ...] = ()) -> Iterator[set[tuple[int, int]]]:
    """Sets of (earlier job, later job). Every schedule within the caps keeps one of them."""
    if not windows.deduce():
        return
    splits = []
    for day, jobs in enumerate(windows.of_day if len(split_days) < _MOST_DAYS else ()):
        end = sum(windows.length[job] for job in jobs)
        candidates = [job for job in jobs if windows.deadline(job) >= end]
        if day not in split_days and 1 < len(candidates) <= min(_MOST_CANDIDATES, len(jobs) // 3):
            splits.append((len(candidates), day, end, candidates))
    if not splits:
        leads = {(earlier, fact.job) for fact in windows.facts for earlier in fact.group}
        if not any((later, earlier) in leads for earlier, later in leads):
            yield leads
        return
    _, day, end, candidates = min(splits)
    known = len(windows.facts)
    for last in candidates:
        windows.add(AFTER, last, end, [job for job in windows.of_day[day] if job != last])
        yield from endings(windows, (*split_days, day))
        windows.retract(known)
