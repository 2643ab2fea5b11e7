"""Text is compared in normalised forms, because SQLite folds neither accents nor non-ASCII case."""

import unicodedata

_NO_BREAK_SPACES = str.maketrans("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}", "  ")


def code_key(code: str) -> str:
    """Normalise a code for comparison: case and surrounding spaces do not count."""
    return unicodedata.normalize("NFC", code.strip()).translate(_NO_BREAK_SPACES).casefold()


def fold(text: str) -> str:
    """Text as search compares it: without case or accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
