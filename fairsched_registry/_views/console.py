"""Lines and tables on standard output. Rich is not used here: importing it takes longer than a small solve."""

import os
import shutil
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain

from fairsched_registry._views.text import cell_text, is_numeric, printable

_STYLES = {"bold": "1", "dim": "2", "good": "1;32", "doubt": "1;33", "bad": "1;31"}
_IN_ASCII = str.maketrans({"≈": "~", "…": "...", "–": "-", "─": "-", "≤": "<=", "≥": ">=", "−": "-", "·": "*"})
_GUTTER = "  "


def say(text: str = "", style: str | None = None) -> None:
    """Print text as it is, but for control characters and for what the terminal cannot encode."""
    for line in text.split("\n"):
        print(_styled(_encodable(printable(line)), style))


def show_table(headings: Sequence[str], rows: Iterable[Sequence[object]], title: str | None = None) -> None:
    """Aligned columns, numbers to the right. On a terminal, a last column of text wraps."""
    cells = list(rows)
    to_right = [bool(cells) and is_numeric([row[column] for row in cells]) for column in range(len(headings))]
    table = [[_encodable(cell_text(cell, 2000)) for cell in row] for row in chain([headings], cells)]
    widths = [max(map(_width, column)) for column in zip(*table)]
    indent = sum(widths[:-1]) + len(_GUTTER) * (len(widths) - 1)
    room = max(30, line_width() - indent) if sys.stdout.isatty() and not to_right[-1] else widths[-1]
    widths[-1] = min(widths[-1], room)
    if title:
        say(title, "bold")
    for index, row in enumerate(table):
        first, *rest = fold(row[-1].split(" "), room, " ") if _width(row[-1]) > room else [row[-1]]
        padded = map(_pad, [*row[:-1], first], widths, to_right)
        say(_GUTTER.join(padded).rstrip(), None if index else "bold")
        for line in rest:
            say(" " * indent + line)
        if index == 0:
            say(_GUTTER.join("─" * width for width in widths), "dim")


def show_labelled(entries: Sequence[tuple[str, Sequence[str]]], separator: str = " ") -> None:
    """Each label, then its pieces, folded to the terminal's width without breaking any."""
    labels = [_encodable(printable(label)) for label, _ in entries]
    indent = max(map(_width, labels), default=0) + len(_GUTTER)
    for label, (_, pieces) in zip(labels, entries):
        lines = fold([_encodable(printable(piece)) for piece in pieces], max(30, line_width() - indent), separator)
        for index, line in enumerate(lines):
            print(_styled(_pad("" if index else label, indent, False), "bold") + line)


def fold(pieces: Sequence[str], width: int, separator: str) -> list[str]:
    lines = list(pieces[:1])
    for piece in pieces[1:]:
        if _width(lines[-1] + separator + piece + separator.rstrip()) <= width:
            lines[-1] += separator + piece
        else:
            lines[-1] += separator.rstrip()
            lines.append(piece)
    return lines


def line_width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else 100


def _styled(text: str, style: str | None) -> str:
    plain = not sys.stdout.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM", "dumb") == "dumb"
    return text if plain or not style else f"\x1b[{_STYLES[style]}m{text}\x1b[0m"


def _encodable(text: str) -> str:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return text.translate(_IN_ASCII).encode(encoding, "backslashreplace").decode(encoding)
    return text


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    visible = [letter for letter in text if unicodedata.category(letter) not in ("Mn", "Me", "Cf")]
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in visible)


def _pad(text: str, width: int, to_right: bool) -> str:
    padding = " " * (width - _width(text))
    return padding + text if to_right else text + padding
