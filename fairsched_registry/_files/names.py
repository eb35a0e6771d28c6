"""Names as people type them."""

import unicodedata


def folded(text: str) -> str:
    """What is left of a name without its letter case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())
