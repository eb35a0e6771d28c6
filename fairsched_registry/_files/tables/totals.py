"""Tells a row or a column of totals from a job or a party that happens to be called "Total"."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction

from fairsched_registry._files.names import folded
from fairsched_registry._files.spellings import plain, read_clock, read_number
from fairsched_registry._numbers import Rational

_WORDS = (
    "totals?|sums?|summe|gesamt(?:summe)?|insgesamt|totale|totaux|totaal|totalt|somme|somma|suma|summa|razem"
    "|celkem|yhteensä|összesen|toplam|итого|всего|сумма|合计|合計|总计|總計|総計|小计|小計|합계|총계|σ|∑|average|mean"
)
_LABEL = re.compile(rf"[^\w∑]*(?:(?:grand|sub|overall|week(?:ly)?)[ -]?)?(?:{_WORDS})(?: g[eé]n?[eé]?ral| ?\(.*\))?\W*")
_ROUNDING = Fraction(1, 200)


def is_total_label(text: str) -> bool:
    return len(text) < 40 and _LABEL.fullmatch(text.casefold() if text.isascii() else folded(text)) is not None


def adds_up(totals: Iterable[tuple[str, Sequence[str]]], *, every: bool = False) -> bool | None:
    """Whether half of the totals, or every one, is the sum of its parts. None if none of them is a number."""
    verdicts = [_is_sum(total, parts, exactly=every) for total, parts in totals if _amount(total, ".") is not None]
    if not verdicts:
        return None
    return all(verdicts) if every else 2 * sum(verdicts) >= len(verdicts)


def _is_sum(total: str, parts: Sequence[str], exactly: bool) -> bool:
    for decimal in ".,":
        stated = _amount(total, decimal) or 0
        slack: Rational = 0 if exactly or isinstance(stated, int) else _ROUNDING
        if abs(sum(_amount(part, decimal) or 0 for part in parts) - stated) <= slack:
            return True
    return False


def _amount(text: str, decimal: str) -> Rational | None:
    """A cell's number, read leniently: `decimal` decides only where the cell leaves it open."""
    if len(text) < 20 and text.isdecimal():
        return int(text)
    text = plain(text)
    for mark in (None, decimal) if text else ():
        with suppress(ValueError):
            value = read_clock(text) if ":" in text else read_number(text, mark)
            return None if isinstance(value, float) else value
    return None
