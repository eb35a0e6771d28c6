"""Closes the gap between a search's floor and its level by asking about deadlines in between."""

from collections.abc import Callable, Sequence

from fairsched_mosp.packing import Packing, Refuted, Verdict, packing_for, with_easy_jobs
from fairsched_mosp.search import Search

Method = Callable[[Packing], Verdict]
"""May also give an assignment that misses the deadlines, as the best that it found."""

_MISSES = 3


def narrow(search: Search, method: Method, *, prove: bool = True) -> None:
    """One round: the floor, which is usually the optimum; then bisection, until the method has failed a few times.

    With `prove`, each new level is also challenged directly, since one refutation there ends the search.
    """
    pool = search.pool
    low, challenged, asked = search.floor, None, []
    misses = 0
    while search.time_left() and misses < _MISSES and (low := max(low, search.floor)) < search.level:
        challenge = prove and bool(asked) and challenged != search.level
        if challenge:
            challenged, deadlines = search.level, pool.deadlines(search.level, beat=True)
        else:
            deadlines = search.between(low, search.level) if asked else pool.deadlines(low)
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
