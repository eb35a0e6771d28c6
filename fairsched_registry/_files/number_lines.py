"""Text files whose lines hold numbers between spaces."""

import re
from collections.abc import Iterator, Sequence

from fairsched_registry._files.places import FileError
from fairsched_registry._numbers import MAX_DIGITS, Number, to_number

Line = tuple[int, list[str]]
"""A line's number in the file, and its words."""

_LINE = re.compile(r"\S.*")


def word_lines(text: str, comment: str) -> Iterator[Line]:
    """The lines that hold more than a comment, one at a time."""
    line, previous = 1, 0
    for match in _LINE.finditer(text):
        line += text.count("\n", previous, match.start())
        previous = match.end()
        if words := match[0].partition(comment)[0].split():
            yield line, words


def number_on(line: int, word: str, what: str) -> Number:
    if len(word) < 20 and word.isdecimal():
        return int(word)
    try:
        return to_number(word, MAX_DIGITS)
    except ValueError as error:
        raise FileError(str(error), f"line {line}, {what}") from None


def numbers_on(line: int, words: Sequence[str]) -> list[Number]:
    if max(map(len, words)) < 20 and "".join(words).isdecimal():
        return list(map(int, words))
    return [number_on(line, word, f"number {position}") for position, word in enumerate(words, 1)]


def count_on(line: int, word: str, what: str, least: int = 1) -> int:
    value = number_on(line, word, what)
    if not isinstance(value, int) or not least <= value < 10**18:
        raise FileError(f"expected a whole number from {least} to 10^18, got {word[:30]}", f"line {line}, {what}")
    return value
