"""Closes the gap between a search's floor and its level by asking about deadlines in between."""

from collections.abc import Callable, Sequence
from itertools import count

from fairsched_mosp.packing import Packing, Refuted, Verdict, packing_for, with_easy_jobs
from fairsched_mosp.search import Search

Method = Callable[[Packing], Verdict]
"""May also give an assignment that misses the deadlines, as the best that it found."""

_MISSES = 3


def narrow(search: Search, method: Method, *, prove: bool = True) -> None:
    """One round. It starts at the floor, which is usually the optimum or next to it, and goes on by bisection.

    With `prove`, every other question is whether the level can be beaten at all, since a no to that ends the search.
    The round ends once the method has left a few questions open.
    """
    pool, low = search.pool, search.floor
    asked: list[list[int]] = []
    misses = 0
    for turn in count():
        low = max(low, search.floor)
        if not search.time_left() or misses == _MISSES or low >= search.level:
            return
        challenge = prove and turn > 1 and turn % 2 == 0
        if challenge:
            deadlines = pool.deadlines(search.level, beat=True)
        else:
            deadlines = pool.deadlines(low) if turn < 2 and not misses else search.between(low, search.level)
        if deadlines not in asked:
            asked.append(deadlines)
            if ask(search, method, deadlines):
                continue
            misses += 1
        if not challenge:
            low = pool.level_past(deadlines)


def ask(search: Search, method: Method, deadlines: Sequence[int]) -> bool:
    """Puts one question and records the answer. False if it is still open."""
    pool = search.pool
    packing = packing_for(pool, deadlines)
    verdict = method(packing) if packing.jobs else []
    if isinstance(verdict, Refuted):
        search.rule_out(deadlines, verdict.reason)
    elif isinstance(verdict, list):
        search.offer(with_easy_jobs(pool, deadlines, packing, verdict))
    search.report()
    return not search.floor < pool.level_past(deadlines) <= search.level
