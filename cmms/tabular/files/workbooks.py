"""xlsx, xls and ods: from a workbook to the rows of one sheet."""

import io
from collections.abc import Iterator, Set
from contextlib import contextmanager
from datetime import datetime
from itertools import chain, islice, repeat
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular import limits
from cmms.tabular.cells import Cell, Row, tidy
from cmms.tabular.files import archives, workbook_marks
from cmms.tabular.files.sheets import Marks, Merge, Sheet, as_shown, from_1904, named, to_the_second
from cmms.tabular.headers import SEARCHED_ROWS, known_names

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_MARK, XLS_MARK))


def read_sheet(content: bytes, wanted: str | None, expected: Set[str]) -> tuple[Sheet, list[str]]:
    """One sheet, and the names of all sheets, that one first.

    The sheet is the wanted one, else the first that has most of the expected headers.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _refusing_damage():
        if is_zip := content.startswith(ZIP_MARK):
            archives.inspect(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        if wanted is None:
            names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        else:
            names = [named(wanted, [sheet.name for sheet in sheets])]
        best, chosen, filled = -1, None, []
        for name in names:
            sheet = book.get_sheet_by_name(name)
            if top := list(islice(_rows(sheet, Marks()), SEARCHED_ROWS)):
                filled.append(name)
                if (known := max(known_names(row, expected) for row in top)) > best:
                    best, chosen = known, sheet
        if chosen is None:
            return Sheet(), []
        marks = (workbook_marks.of_archive if is_zip else workbook_marks.of_xls)(content, chosen.name)
        rows = list(_rows(chosen, marks))
        ranges = chosen.merged_cell_ranges or ()
        merges = marks.merges + [Merge(top + 1, left, bottom + 1, right) for (top, left), (bottom, right) in ranges]
    others = filled if wanted is None else [sheet.name for sheet in sheets]
    return Sheet(chosen.name, rows, merges), list(dict.fromkeys([chosen.name, *others]))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (RuleBroken, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        message = _("The workbook cannot be read: it is damaged, has a password, or is not xlsx, xls or ods.")
        raise RuleBroken(message) from error


def _rows(sheet: Any, marks: Marks) -> Iterator[Row]:
    if sheet.end is None:
        return
    # A cell that the reader takes for empty may lie beyond the others.
    height = max([sheet.end[0] + 1, *marks.cells])
    width = max([sheet.end[1], *map(max, marks.cells.values())]) + 1
    limits.check_shape(height, width)
    # The reader begins at the sheet's first row, but at its first filled column.
    margin: list[Cell] = [""] * sheet.start[1]
    for line, values in enumerate(islice(chain(sheet.iter_rows(), repeat(())), height), 1):
        cells = margin + [_cell(value) for value in values]
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        for column, number_format in marks.formats.pop(line, {}).items():
            if column < width:
                cells[column] = as_shown(cells[column], number_format)
        for column, cell in marks.cells.pop(line, {}).items():
            cells[column] = cell
        if cells.count("") < width:
            yield Row(line, [*map(from_1904, cells)] if marks.counts_from_1904 else cells)


def _cell(value: Cell) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, datetime) and value.microsecond:
        return to_the_second(value)
    return value
