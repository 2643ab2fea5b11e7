"""Finds the header row among whatever people put above their data."""

from collections import Counter
from collections.abc import Sequence, Set

from django.utils.translation import gettext as _

from cmms.tabular.cells import Cell, Row, as_text, is_figure, name_key

SEARCHED_ROWS = 50


def known_names(row: Row, expected: Set[str]) -> int:
    """How many of the expected headers a row holds."""
    filled = _filled(row)
    count = len(expected & {name_key(cell) for cell in filled})
    # "340, failed" is data, though one of its cells reads like a header.
    return 0 if count == 1 and any(map(is_figure, filled)) else count


def header_position(rows: Sequence[Row], expected: Set[str]) -> int | None:
    """The place of the header among the rows, or None if they begin with data."""
    top = rows[:SEARCHED_ROWS]
    scores = [(known_names(row, expected), len(_filled(row))) for row in top]
    if max(scores)[0]:
        return scores.index(max(scores))
    usual_width = Counter(width for _known, width in reversed(scores)).most_common(1)[0][0]
    for position, row in enumerate(top):
        if is_figure(_filled(row)[0]):
            return None
        if len(_filled(row)) >= usual_width:
            return None if any(map(is_figure, _filled(row))) else position
    return None


def distinct_names(cells: Sequence[Cell]) -> list[str]:
    """A name for each column: a repeated one is numbered, and a missing one is the column's number."""
    names, taken = [], set()
    for number, cell in enumerate(cells, 1):
        name = given = " ".join(as_text(cell).split()) or _("Column %d") % number
        repeat = 1
        while name.casefold() in taken:
            repeat += 1
            name = f"{given} ({repeat})"
        names.append(name)
        taken.add(name.casefold())
    return names


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]
