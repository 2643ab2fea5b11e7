"""CSV and TSV: from text to rows."""

import csv
import re
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular import limits
from cmms.tabular.cells import Row, tidy
from cmms.tabular.headers import SEARCHED_ROWS, header_position, known_names

# The rarer a mark is inside cells, the earlier it stands: the first wins a tie.
DELIMITERS = ("\t", ";", "|", ",")
# NUL is removed before the text is split, so this delimiter splits nothing.
ONE_COLUMN = "\0"

_DECLARATION = re.compile(r'"?sep=([^\w"\n])"?[,;\t ]*\n?', re.IGNORECASE)
# A table copied from a Markdown page stands between two of these.
_OPENING_FENCE = re.compile(r"```\w*\s*")
_NUMBER_WITH_COMMAS = re.compile(r"-?\d+(?:\.\d{3})*(?:,(\d+))?|\d{1,3}(?:,\d{3})+(?:\.\d+)?")


def split(text: str, expected: Set[str]) -> tuple[list[Row], str]:
    """The rows that hold something, and the delimiter between their cells."""
    text = text.replace("\0", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\n\x1a")
    limits.check_shape(text.count("\n") + 1, 1)
    lines = [f"{line}\n" for line in text.split("\n")]
    if _OPENING_FENCE.fullmatch(lines[0]) and lines[-1].strip() == "```":
        lines[0] = lines[-1] = "\n"
    if declared := _DECLARATION.fullmatch(lines[0]):
        delimiter, lines[0] = declared[1], "\n"
    else:
        delimiter = _likeliest_delimiter(lines, expected)
    return list(_rows(lines, delimiter)), delimiter


def _rows(lines: Sequence[str], delimiter: str) -> Iterator[Row]:
    dialect: dict[str, Any] = {"delimiter": delimiter, "skipinitialspace": True}
    reader = csv.reader(lines, strict=True, **dialect)
    widest = 0
    while (first := reader.line_num) < len(lines):
        try:
            cells = next(reader)
        except csv.Error:
            cells = _loosely_quoted(lines[first : reader.line_num], first + 1, dialect)
        widest = max(widest, len(cells))
        limits.check_shape(first + 1, widest)
        if any(tidied := [tidy(cell) for cell in cells]):
            yield Row(first + 1, [*tidied])


def _loosely_quoted(lines: Sequence[str], line: int, dialect: dict[str, Any]) -> list[str]:
    """Parse a row with text after a closing quote. An unclosed quote is refused: it would swallow the rows below."""
    record = "".join(lines)
    with suppress(csv.Error):
        if record.count('"') % 2 == 0 and (len(lines) == 1 or re.search(r'" +\n\Z', record)):
            return next(csv.reader(lines, **dialect))
    message = _("Line %(line)d has a quotation mark that is not closed, or a cell of over %(limit)d characters.")
    raise RuleBroken(message % {"line": line, "limit": csv.field_size_limit()})


def _likeliest_delimiter(lines: Sequence[str], expected: Set[str]) -> str:
    if _is_a_column_of_numbers(lines):
        return ONE_COLUMN
    scores = {delimiter: _score(lines, delimiter, expected) for delimiter in (*DELIMITERS, ONE_COLUMN)}
    return max(scores, key=scores.__getitem__)


def _score(lines: Sequence[str], delimiter: str, expected: Set[str]) -> tuple[int, int, int]:
    """How many expected headers the delimiter reveals, how many rows it splits alike, and into how many cells."""
    rows: list[Row] = []
    is_too_wide = any(line.count(delimiter) >= limits.MAX_COLUMNS for line in lines[:1])
    with suppress(RuleBroken):
        rows.extend(islice(_rows(lines, delimiter), SEARCHED_ROWS))
    if not rows:
        return (len(expected) + 1 if is_too_wide else 0), 0, 0
    known = max(known_names(row, expected) for row in rows)
    if delimiter == ONE_COLUMN:
        return known, 0, 1
    position = header_position(rows, expected)
    widths = Counter(len(row.cells) for row in rows[position or 0 :])
    width = widths.most_common(1)[0][0] if position is None else len(rows[position].cells)
    return (known, widths[width], width) if width > 1 else (known, 0, 0)


def _is_a_column_of_numbers(lines: Sequence[str]) -> bool:
    """Whether the commas are decimal marks.

    Without a header, 12,5 is one number, but 340,1 above 357,0 is a number and a yes or no.
    """
    after_comma = set()
    for line in filter(None, map(str.strip, lines)):
        if not (number := _NUMBER_WITH_COMMAS.fullmatch(line)):
            return False
        after_comma.add(number[1])
    if not after_comma <= {"0", "1", None} or after_comma <= {None}:
        return True
    if None in after_comma:
        raise RuleBroken(_("The commas may be decimal marks or may divide columns. Add a header row."))
    return False
