"""Text is compared in normalised forms, because SQLite folds neither accents nor non-ASCII case."""

import re
import unicodedata

_NO_BREAK_SPACES = str.maketrans("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}", "  ")
_OTHER_WIDTH = re.compile("[\u3000\uff01-\uffee]+")
_WIDE = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
_CLOSING_MARKS = ".,;:!\N{IDEOGRAPHIC FULL STOP}\N{IDEOGRAPHIC COMMA} "


def code_key(code: str) -> str:
    """Normalise a code for comparison: case and surrounding spaces do not count."""
    return unicodedata.normalize("NFC", code.strip()).translate(_NO_BREAK_SPACES).casefold()


def usual_width(text: str) -> str:
    """Full-width letters and digits, as East Asian keyboards type them, in their usual form."""
    return text if text.isascii() else _OTHER_WIDTH.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text)


def full_width(text: str) -> str:
    return text.translate(_WIDE)


def spelling_key(name: str) -> str:
    """Normalise a typed name: case, width, spacing and a closing full stop do not count. Marks inside it do."""
    key = " ".join(code_key(usual_width(name)).split())
    return key.rstrip(_CLOSING_MARKS) or key


def fold(text: str) -> str:
    """Text as search compares it: without case or accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
