"""Who need never be ahead of whom on all of their days.

If a runs before b on each of a's days, move a to just after b on one of them. No one else ends later, b ends sooner,
and a's total is now at most b's old total less b's own lengths on the other days. Where that keeps a below b's old
level, the sorted levels fall lexicographically; so some fairest schedule allows no such move. This extends Lemma 3 of
Hermelin et al.
"""

from collections.abc import Iterator

from fairsched_repetitive.ledger import Ledger

_MOST_DAYS = 3
"""For a client who comes more often, the rule is hardly ever of use."""


def never_always_ahead(ledger: Ledger) -> Iterator[tuple[int, int, list[int]]]:
    """Clients a and b, and a's days: on at least one of them, b runs before a."""
    for one, lengths in enumerate(zip(*ledger.lengths)):
        days = [day for day, length in enumerate(lengths) if length]
        for other in ledger.queues[days[0]] if 0 < len(days) <= _MOST_DAYS else ():
            shortest = min(ledger.lengths[day][other] for day in days)
            alike = shortest and other != one and ledger.divisors[other] == ledger.divisors[one]
            if alike and ledger.offsets[one] - ledger.offsets[other] + ledger.own[other] > shortest:
                yield one, other, days
