"""From bytes to text: the one place that deals with encodings, byte-order marks and line ends."""

import codecs

from fairsched_registry._declare.reader import Source
from fairsched_registry._errors import InstanceError, brief
from fairsched_registry._files.places import FileError, note

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def decode(source: Source, *, holds_names: bool = True) -> str:
    """The text, with "\\n" for every line end. Where a file holds no names, its code page cannot matter."""
    encoding = _marked_encoding(source.data) or source.encoding
    if encoding:
        text = _decode_as(source.data, encoding)
    else:
        try:
            text = source.data.decode()
        except UnicodeDecodeError as error:
            text = _decode_legacy(source, error.start) if holds_names else source.data.decode("latin-1")
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # old DOS programs end a file with Ctrl-Z
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise FileError("holds a zero byte (NUL), which text may not; save the file again as UTF-8", f"line {line}")
    if not text or text.isspace():
        raise InstanceError("the file is empty")
    return text


def opening(source: Source) -> str:
    """The first of the text, well enough decoded to tell its format."""
    text = source.data[:4096].decode(_marked_encoding(source.data) or "latin-1", "replace")
    return text.lstrip("\ufeff").lstrip().replace("\r", "\n")


def _line_at(data: bytes, position: int) -> str:
    line = max(data.count(b"\n", 0, position), data.count(b"\r", 0, position)) + 1
    return f"line {line}"


def _marked_encoding(data: bytes) -> str | None:
    """What a byte-order mark shows, or else the zero bytes that wide encodings put beside every ASCII letter."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:4096].rstrip(b"\0")
    if start.count(0) * 8 <= len(start):
        return None
    even, odd = start[::2].count(0), start[1::2].count(0)
    if min(even, odd) * 5 > len(start):
        return "utf-32-le" if data[0] else "utf-32-be"
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        cause = f"the byte 0x{error.object[error.start]:02x} is not {encoding} text; save the file again as UTF-8"
        raise FileError(cause, _line_at(error.object, error.start)) from None
    except (LookupError, ValueError):
        raise InstanceError(f"unknown encoding {brief(encoding)}; try utf-8, cp1252 or another code page") from None


def _decode_legacy(source: Source, first_bad: int) -> str:
    from fairsched_registry._files.code_pages import foreign_runs, likely_code_pages

    data = source.data
    where, run = _line_at(data, first_bad), foreign_runs(data[max(0, first_bad - 40) : first_bad + 200])[0]
    if _is_mostly_utf8(b" ".join(runs := foreign_runs(data))):
        cause = (
            f"the byte 0x{data[first_bad]:02x} in {brief(run.decode(errors='replace'))} is not UTF-8, as the rest is"
        )
        raise FileError(f"{cause}; retype that letter, or give the file's encoding with --encoding", where)
    pages = likely_code_pages(runs)
    if len(pages) != 1:
        choices = " or ".join(
            f"{page} for {brief(run.decode(page, 'ignore'))}" for page in pages or ("cp1252", "cp1251")
        )
        cause = f"the text is not UTF-8, and its encoding is not clear; save it as UTF-8, or give --encoding: {choices}"
        raise FileError(cause, where)
    page, sample = pages[0], brief(run.decode(pages[0], "ignore"))
    note(source, f"is not UTF-8, and is read as {page}: {where} has {sample}; if that is wrong, give --encoding")
    return _decode_as(data, page)


def _is_mostly_utf8(foreign: bytes) -> bool:
    """Double-byte code pages make valid UTF-8 by chance, but hardly ever this much of it."""
    text = foreign.decode(errors="replace")
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    return good >= 4 * bad or (good >= bad and all(letter < "\u0180" or letter == "\ufffd" for letter in text))
