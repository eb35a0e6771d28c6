"""Which legacy code page a text is in. Nothing in such a file says, so the answer is a guess, and is reported as one.

A table's few accented names are too little for statistics, which read "José" as Central European or Chinese as often as
not. So a code page must first turn every word into one that a language of that code page could spell; only where
several non-Western ones do is charset-normalizer asked to choose.
"""

import re
from itertools import pairwise

_WESTERN = (
    "àâæçéèêëîïôœùûüÿ",
    "äöüßéë",
    "áéíñóúüªº",
    "áâãàçéêíóôõúªº",
    "àèéìíîòóùú",
    "åäöæøéšž",
    "áðéíóúýþæö",
    "äëïöüâéîôç",
)
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ("çğıöşüâîûi̇",),
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "iso8859_2": _CENTRAL,
}
# For the double-byte scripts, a narrower codec stands for the characters in everyday use.
_SCRIPTS = {
    "cp1251": ("Ё-џҐґ", "cp1251"),
    "cp949": ("가-힣", "euc_kr"),
    "gbk": ("一-龥", "gb2312"),
    "cp932": ("ぁ-ヿ一-龥々", "shift_jis"),
    "cp1253": ("Ά-ώ", "cp1253"),
    "cp950": ("一-龥", "big5"),
}
_RUN = re.compile(rb"[@-~]{0,40}[\x80-\xff][@-~\x80-\xff]{0,200}")
_HIGH = re.compile(rb"[\x80-\xff]")
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_PUNCTUATION = re.compile(r"[\u00a0‘’“”–—€°·\u3000-\u3002（），：]|^[£§«„¿¡№]$|^[«„]|[»…]$|(?<=^m)[²³]$|^µ")
_SAMPLE = 300
_ENOUGH_SYLLABLES = 8


def likely_code_pages(runs: list[bytes]) -> list[str]:
    """One code page if it stands out; otherwise none, or those between which the user must choose."""
    plausible = [page for page in (*_LATIN, *_SCRIPTS) if _spells_words(runs, page)]
    if len(plausible) < 2 or plausible[0] in _LATIN:
        return plausible[:1]
    from charset_normalizer import from_bytes

    sample = b" ".join(runs)
    best = from_bytes(sample, cp_isolation=plausible).best()
    if best and best.coherence > 0.5:
        return [best.encoding]
    # Any Korean text is Chinese characters too, and a short Chinese one is often Korean syllables.
    is_short = plausible[0] == "cp949" and len(set(sample.decode("cp949")) - {" "}) < _ENOUGH_SYLLABLES
    return plausible if is_short else plausible[:1]


def foreign_runs(data: bytes) -> list[bytes]:
    """The first words that are not ASCII, each once."""
    runs: list[bytes] = []
    position = 0
    while len(runs) < _SAMPLE and (high := _HIGH.search(data, position)):
        run = _RUN.search(data, max(position, high.start() - 40))
        assert run
        runs.append(run[0])
        position = run.end()
    return list(dict.fromkeys(runs))


def _spells_words(runs: list[bytes], page: str) -> bool:
    try:
        text = b" ".join(runs).decode(page)
    except UnicodeDecodeError:
        return False
    words = [word for run in _WORD.findall(text) for word in _PUNCTUATION.split(run) if not word.isascii()]
    return all(_is_latin_word(word, page) if page in _LATIN else _is_script_word(word, page) for word in words)


def _is_latin_word(word: str, page: str) -> bool:
    accented = [letter for letter in word.lower() if not letter.isascii()]
    if not _has_usual_case(word) or len(accented) > max(1, len(word) * 2 // 3):
        return False
    return any(set(accented) <= set(alphabet) for alphabet in _LATIN[page])


def _is_script_word(word: str, page: str) -> bool:
    letters, everyday = _SCRIPTS[page]
    if everyday == page:
        return re.fullmatch(f"[{letters}]+", word) is not None and _has_usual_case(word)
    if re.search(r"[A-Za-z][^A-Za-z][a-z]|^[^A-Za-z][a-z]+$", word):  # an accent and the letter after it, more likely
        return False
    return re.fullmatch(f"[A-Za-z{letters}]+", word) is not None and word.encode(everyday, "ignore") == word.encode(
        page
    )


def _has_usual_case(word: str) -> bool:
    """No accented capital follows a small letter."""
    return not any(a.islower() and a != "ß" and b.isupper() and not b.isascii() for a, b in pairwise(word))
