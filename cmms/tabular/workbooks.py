"""xlsx, xls and ods: from a workbook to the rows of one sheet."""

import io
from collections.abc import Iterator, Set
from contextlib import contextmanager
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular import archives, limits
from cmms.tabular.cells import Cell, Row, tidy
from cmms.tabular.headers import SEARCHED_ROWS, known_names

ZIP_MARK, XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP_MARK, XLS_MARK))


def read_sheet(content: bytes, wanted: str | None, expected: Set[str]) -> tuple[list[Row], list[str]]:
    """The rows of one sheet, and the names of all sheets, that one first.

    The sheet is the wanted one, else the first that has most of the expected headers.
    """
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _refusing_damage():
        errors = archives.inspect(content) if content.startswith(ZIP_MARK) else {}
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        if wanted is None:
            names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        else:
            names = [_named(wanted, [sheet.name for sheet in sheets])]
        best, chosen, filled = -1, None, []
        for name in names:
            sheet = book.get_sheet_by_name(name)
            if top := list(islice(_rows(sheet, {}), SEARCHED_ROWS)):
                filled.append(name)
                if (known := max(known_names(row, expected) for row in top)) > best:
                    best, chosen = known, sheet
        if chosen is None:
            return [], []
        rows = list(_rows(chosen, errors.get(chosen.name, {})))
    others = filled if wanted is None else [sheet.name for sheet in sheets]
    return rows, list(dict.fromkeys([chosen.name, *others]))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (RuleBroken, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        message = _("The workbook cannot be read: it is damaged, has a password, or is not xlsx, xls or ods.")
        raise RuleBroken(message) from error


def _named(wanted: str, names: list[str]) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    words = {"name": wanted, "names": ", ".join(names)}
    raise RuleBroken(_("There is no sheet “%(name)s”. The sheets are: %(names)s.") % words)


def _rows(sheet: Any, errors: archives.ErrorCells) -> Iterator[Row]:
    if sheet.end is None:
        return
    limits.check_shape(sheet.end[0] + 1, sheet.end[1] + 1)
    # The reader begins at the sheet's first row, but at its first filled column.
    margin: list[Cell] = [""] * sheet.start[1]
    for line, values in enumerate(sheet.iter_rows(), 1):
        cells = margin + [_cell(value) for value in values]
        for column, error in errors.get(line, {}).items():
            cells[column - 1] = error
        if cells.count("") < len(cells):
            yield Row(line, cells)


def _cell(value: Cell) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, datetime) and value.microsecond:
        # A workbook stores days as a float, so 08:30 can come back as 08:29:59.999.
        return (value + timedelta(milliseconds=500)).replace(microsecond=0)
    return value
