"""One sheet's rows, and what it shows beyond its values: merged cells and numbers padded by their format."""

import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular import limits
from cmms.tabular.cells import Cell, Row, Serial1904, ShownNumber, tidy
from cmms.tabular.headers import SEARCHED_ROWS, known_names

_FORMAT_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|.', re.DOTALL)
# Outside quotes, these make a format one of decimals, dates, times or text.
_NOT_OF_A_CODE = frozenset(".,%?@eEdDmMyYhHsS")
_LONGEST_FORMAT = 255


class Merge(NamedTuple):
    """A merged range, with both ends in it. Lines count from 1, and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    name: str = ""
    rows: list[Row] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)


@dataclass
class Marks:
    """What the workbook reader leaves out of a sheet. Cells are held by line, from 1, and by column, from 0."""

    # What stands in place of the value that was read.
    cells: dict[int, dict[int, Cell]] = field(default_factory=lambda: defaultdict(dict))
    # Number formats, only where they pad.
    formats: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    merges: list[Merge] = field(default_factory=list)
    counts_from_1904: bool = False


def named(wanted: str, names: Sequence[str]) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    words = {"name": wanted, "names": ", ".join(names)}
    raise RuleBroken(_("There is no sheet “%(name)s”. The sheets are: %(names)s.") % words)


def choose(sheets: Sequence[Sheet], wanted: str | None, expected: Set[str]) -> tuple[Sheet, list[str]]:
    """The wanted sheet, else the longest of those with most expected headers; and all names, that one's first."""
    if not (filled := [sheet for sheet in sheets if sheet.rows]):
        return Sheet(), []
    if wanted is not None:
        name = named(wanted, [sheet.name for sheet in filled])
        chosen = next(sheet for sheet in filled if sheet.name == name)
    else:
        chosen = max(filled, key=lambda s: (max(known_names(r, expected) for r in s.rows[:SEARCHED_ROWS]), len(s.rows)))
    width = max(len(row.cells) for row in chosen.rows)
    limits.check_shape(chosen.rows[-1].line, width)
    for row in chosen.rows:
        row.cells.extend([""] * (width - len(row.cells)))
    return chosen, list(dict.fromkeys(sheet.name for sheet in (chosen, *filled)))


def fill_down(rows: Sequence[Row], merges: Iterable[Merge]) -> None:
    """Repeat each merged value in the rows below it. A line with nothing of its own stays out."""
    for merge, covered in _covered(rows, merges):
        if covered[0].line == merge.top and covered[0].cells[merge.left] != "":
            for row in covered[1:]:
                row.cells[merge.left] = covered[0].cells[merge.left]


def fill_across(rows: Sequence[Row], merges: Iterable[Merge]) -> None:
    for merge, covered in _covered(rows, merges):
        for row in covered:
            for column in range(merge.left + 1, min(merge.right + 1, len(row.cells))):
                if row.cells[merge.left] != "":
                    row.cells[column] = row.cells[merge.left]


def _covered(rows: Sequence[Row], merges: Iterable[Merge]) -> Iterator[tuple[Merge, Sequence[Row]]]:
    area, line = 0, attrgetter("line")
    for merge in merges:
        covered = rows[bisect_left(rows, merge.top, key=line) : bisect_right(rows, merge.bottom, key=line)]
        if covered and merge.left < (width := len(covered[0].cells)):
            # Ranges that overlap could otherwise ask for any amount of work.
            area += len(covered) * max(1, min(merge.right + 1, width) - merge.left)
            limits.check_cells(area)
            yield merge, covered


@lru_cache(maxsize=256)
def padding(number_format: str) -> tuple[str, ...]:
    """The pieces of a format such as 000000 or "P-"0000, or none if it does not write a number as a code.

    A digit's place is 0 or #. Any other piece is text, after a quotation mark.
    """
    pieces = []
    for token in _FORMAT_TOKEN.findall(number_format[:_LONGEST_FORMAT]):
        if token == ";":
            break
        if token in _NOT_OF_A_CODE or token.startswith(("[<", "[>", "[=")):
            return ()
        if token in "0#":
            pieces.append(token)
        elif token[0] not in "[_*":
            pieces.append('"' + (token.strip('"') if token[0] == '"' else token[-1]))
    places = [number for number, piece in enumerate(pieces) if piece in ("0", "#")]
    has_prefix = places and any(map(str.isalpha, "".join(pieces[: places[0]])))
    return tuple(pieces) if pieces.count("0") > 1 or has_prefix else ()


def as_shown(cell: Cell, number_format: str) -> Cell:
    """A whole number as its format pads it. Any other cell stays as it is."""
    pieces = padding(number_format)
    if isinstance(cell, bool) or not isinstance(cell, int | float) or not pieces or not 0 <= cell < 1e15 or cell % 1:
        return cell
    digits, shown = str(int(cell)).lstrip("0"), []
    places = sum(piece in ("0", "#") for piece in pieces)
    for piece in reversed(pieces):
        if piece.startswith('"'):
            shown.append(piece[1:])
            continue
        places -= 1
        taken, digits = (digits[-1:], digits[:-1]) if places else (digits, "")
        shown.append(taken or piece.strip("#"))
    return ShownNumber.of(tidy("".join(reversed(shown))), cell)


def from_1904(cell: Cell) -> Cell:
    """Mark a number that could be a date without a date's format."""
    return Serial1904(cell) if isinstance(cell, int | float) and 10_000 <= cell < 100_000 else cell


def to_the_second(moment: datetime) -> datetime:
    """A workbook stores days as a float, so 08:30 can come back as 08:29:59.999."""
    return (moment + timedelta(milliseconds=500)).replace(microsecond=0)
