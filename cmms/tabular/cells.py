"""Cell values, their normalisation, and escaping against formula injection."""

import re
import unicodedata
from datetime import date, datetime, time, timedelta
from typing import NamedTuple, Self

from cmms.core.text import fold
from cmms.tabular.missing_values import EMPTY_WORDS, ERRORS

# A text file gives only text. An empty cell is "".
Cell = str | int | float | bool | date | datetime | time | timedelta

# Invisible characters that copying from a web page leaves in a text.
_UNSEEN = str.maketrans("\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}", "  ", "\ufeff\N{ZERO WIDTH SPACE}")
_FORMULA = re.compile(r"'*[=+\-@]")
_NOT_TEXT = EMPTY_WORDS | ERRORS
_NUMERIC = re.compile(r"[-+(]?[\d.,:/ -]*\d\)?")
# A unit that changes nothing about how the column is read.
_PLAIN_UNIT = re.compile(r"[(\[](h|hrs?|hours|ore|eur|usd|gbp|ron|lei|[$€£])[)\]]$")


class Row(NamedTuple):
    line: int
    cells: list[Cell]


class ShownNumber(str):
    """A number as its format pads it, such as 000041. A field that is not text takes the `number`."""

    __slots__ = ("number",)
    number: float

    @classmethod
    def of(cls, text: str, number: float) -> Self:
        shown = cls(text)
        shown.number = number
        return shown


class Serial1904(float):
    """A number in a workbook that, if the number is a date, counts the days from 1904."""

    __slots__ = ()


class LiteralText(str):
    """Stored text such as NULL, which is written after an apostrophe so that an import takes it for text."""

    __slots__ = ()


def dated(cell: Cell) -> Cell:
    """A cell as a date's column takes it: a serial number counts from 1900, whatever its workbook."""
    return cell + 1462 if isinstance(cell, Serial1904) else cell


def tidy(text: str) -> str:
    """Text without NUL characters and surrounding spaces, with one form of each line end, space and accent."""
    if "\0" in text or "\r" in text:
        text = text.replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_UNSEEN))
    return text.strip()


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        # A workbook stores 1001 as 1001.0, and shows fifteen digits.
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else f"{cell:.15g}"
    return str(cell)


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a number or a date, rather than words."""
    return not isinstance(cell, str) or isinstance(cell, ShownNumber) or bool(_NUMERIC.fullmatch(cell))


def name_key(name: Cell) -> str:
    """Normalise a header or a choice for comparison: only its letters and digits count."""
    folded = fold(as_text(name)).strip()
    return "".join(filter(str.isalnum, _PLAIN_UNIT.sub("", folded))) or folded


def defuse(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run."""
    return f"'{text}" if _FORMULA.match(text) else text


def is_marker(text: str) -> bool:
    """Whether a text, apart from apostrophes before it, would be read as an error or as an empty cell."""
    return text.lstrip("'") in _NOT_TEXT


def undo_defuse(text: str) -> str:
    return text[1:] if text.startswith("'") and (_FORMULA.match(text) or is_marker(text)) else text
