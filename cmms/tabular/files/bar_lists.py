"""A list printed with bars between its columns and rulers between its parts, as SAP saves one "unconverted"."""

import re
from collections.abc import Set
from itertools import pairwise

from django.utils.translation import gettext as _

from cmms.tabular import limits
from cmms.tabular.cells import Row, tidy
from cmms.tabular.headers import header_position

SEARCHED_CHARACTERS = 50_000

_RULER = re.compile(r"[|+]?:?-{5}[-+|:]*|\|(?: ?:?-{3,}:? ?\|)+")
# SAP puts one star before a subtotal, and more before each total above that.
_TOTAL = re.compile(r"\*+(\s.*)?")


def is_bar_list(text: str) -> bool:
    """Whether the text begins with lines between bars, of which one touches a ruler."""
    lines = [line.strip() for line in text[:SEARCHED_CHARACTERS].splitlines() if line.strip()]
    for number, line in enumerate(lines):
        if line.startswith("|") and line.count("|") > 2 and not _RULER.fullmatch(line):
            above = lines[:number]
            # A table inside a quoted cell of a CSV file is only text.
            if sum(earlier.count('"') for earlier in above) % 2:
                return False
            return any(map(_RULER.fullmatch, above[-1:] + lines[number + 1 : number + 2]))
    return False


def split(text: str, expected: Set[str], notes: list[str]) -> list[Row]:
    """The rows of the list, without its rulers, its totals and what each page repeats."""
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\n\x1a")
    limits.check_shape(text.count("\n") + 1, 1)
    lines = [line.strip() for line in text.split("\n")]
    rows, widest = [], 0
    for number, line in enumerate(lines, 1):
        if "|" in line and not _RULER.fullmatch(line):
            inner = line.removeprefix("|").removesuffix("|")
            widest = max(widest, inner.count("|") + 1)
            limits.check_shape(number, widest)
            if any(cells := [tidy(cell) for cell in inner.split("|")]):
                rows.append(Row(number, [*cells]))
    if not rows or (position := header_position(rows, expected)) is None:
        return rows
    kept, header = rows[: position + 1], rows[position]
    page_top = {_spacing_aside(row) for row in kept}
    bars = [place for place, character in enumerate(lines[header.line - 1]) if character == "|"]
    totals = []
    for row in rows[position + 1 :]:
        line = lines[row.line - 1]
        if (total := _TOTAL.fullmatch(str(row.cells[0]))) and (not total[1] or "" in row.cells):
            totals.append(row.line)
        elif len(row.cells) > len(header.cells) and bars and {line[i : i + 1] for i in bars} == {"|"}:
            # A bar inside a text: the header's bars say where the columns end.
            is_whole = len(line) == bars[-1] + 1
            kept.append(Row(row.line, [tidy(line[a + 1 : b]) for a, b in pairwise(bars)]) if is_whole else row)
        elif _spacing_aside(row) not in page_top:
            kept.append(row)
    if totals:
        words = {"count": len(totals), "line": totals[0]}
        notes.append(_("Lines of totals, marked with *, were not read: %(count)d, from line %(line)d.") % words)
    return kept


def _spacing_aside(row: Row) -> str:
    return "|".join(map(str, row.cells)).replace(" ", "")
