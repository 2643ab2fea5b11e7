"""Writes rows as CSV or xlsx, so that a spreadsheet finds no formula in them and the reader finds the same values."""

import csv
import io
import math
import pickle
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import chain, islice
from typing import IO, Any

from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core import wall_clock
from cmms.core.batches import in_batches
from cmms.core.errors import RuleBroken
from cmms.tabular import long_texts
from cmms.tabular.cells import LiteralText, defuse, tidy
from cmms.tabular.missing_values import EMPTY_WORDS

# Without this mark, Excel reads a CSV file in the computer's own code page.
UTF8_MARK = "\ufeff"
ROWS_IN_A_SHEET, COLUMNS_IN_A_SHEET = 1_048_576, 16_384
DIGITS_IN_A_NUMBER, FINEST = 15, Decimal("1e-6")
# Excel's calendar is wrong before March 1900.
FIRST_WORKBOOK_YEAR = 1901

Rows = Iterable[Sequence[Any]]


def csv_chunks(rows: Rows) -> Iterator[str]:
    for batch in in_batches(rows):
        chunk = io.StringIO()
        csv.writer(chunk).writerows([_text(value) for value in row] for row in batch)
        yield chunk.getvalue()


def write_xlsx(rows: Rows, target: IO[bytes]) -> None:
    """The first row is the header. What one sheet or one cell cannot hold goes on in the next."""
    remaining = iter(rows)
    headers, further, batches = list(next(remaining)), Counter[int](), 0
    # Which columns need more than one cell is known only after the last row, so the rows wait on disk.
    with tempfile.TemporaryFile() as waiting:
        for batch in in_batches(remaining):
            cells = [list(map(_cell, row)) for row in batch]
            for column, cell in (found for row in cells for found in enumerate(row) if isinstance(found[1], list)):
                further[column] = max(further[column], len(cell) - 1)
            pickle.dump(cells, waiting)
            batches += 1
        if len(headers) + further.total() > COLUMNS_IN_A_SHEET:
            raise RuleBroken(_("A workbook holds at most %d columns. Export this as CSV.") % COLUMNS_IN_A_SHEET)
        waiting.seek(0)
        body = chain.from_iterable(pickle.load(waiting) for _batch in range(batches))
        if further:
            titles = [
                [header, *(long_texts.continued(header, n + 1) for n in range(further[column]))]
                for column, header in enumerate(headers)
            ]
            headers, body = _spread(titles, further), chain(_spread(row, further) for row in body)
        _write_sheets(headers, body, target)


def _spread(row: list[Any], further: Counter[int]) -> list[Any]:
    """A row with the pieces of its long texts side by side. `further` counts the extra cells of each column."""
    spread = []
    for column, cell in enumerate(row):
        pieces = cell if isinstance(cell, list) else [cell]
        spread += pieces + [""] * (1 + further[column] - len(pieces))
    return spread


def _write_sheets(headers: Sequence[str], remaining: Iterator[list[Any]], target: IO[bytes]) -> None:
    from xlsxwriter import Workbook

    with Workbook(target, {"constant_memory": True, "use_zip64": True}) as book:
        bold = book.add_format({"bold": True})
        formats = {
            date: book.add_format({"num_format": "yyyy-mm-dd"}),
            datetime: book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        while True:
            sheet = book.add_worksheet()
            sheet.freeze_panes(1, 0)
            sheet.set_column(0, len(headers) - 1, 20)
            for column, header in enumerate(headers):
                _write_text(sheet, 0, column, str(header), bold)
            for line, row in enumerate(islice(remaining, ROWS_IN_A_SHEET - 1), 1):
                for column, value in enumerate(row):
                    _write_cell(sheet, line, column, value, formats)
            if (following := next(remaining, None)) is None:
                return
            remaining = chain([following], remaining)


def _text(value: Any) -> str:
    if isinstance(value, LiteralText):
        return f"'{value}"
    if isinstance(value, str):
        # A dash alone is no formula, and in a row that was refused it must go on meaning "empty".
        return value if value in EMPTY_WORDS else defuse(tidy(value))
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, datetime):
        local = timezone.localtime(value)
        # Before standard time, a zone's offset has seconds, which few programs read.
        return (value if (local.utcoffset() or timedelta()).seconds % 60 else local).isoformat(" ")
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def _cell(value: Any) -> Any:
    """What a workbook can hold of a value without loss. A text that is too long for one cell is a list of pieces."""
    if isinstance(value, bool) or _fits_a_number(value):
        return value
    if isinstance(value, date) and (shown := _wall_clock(value)):
        return shown
    # A workbook's text cell is never run, so it needs an apostrophe only to protect one of its own.
    is_plain = isinstance(value, str) and not isinstance(value, LiteralText)
    text = tidy(value) if is_plain else _text(value)
    pieces = long_texts.pieces(_text(value) if is_plain and text.startswith("'") else text)
    return pieces if len(pieces) > 1 else pieces[0]


def _fits_a_number(value: Any) -> bool:
    """Whether a number's cell keeps every digit that can be stored. Finer ones come from a division."""
    if isinstance(value, int | Decimal):
        exact = Decimal(value)
        return exact.is_finite() and abs(Decimal(f"{float(exact):.{DIGITS_IN_A_NUMBER}g}") - exact) < FINEST
    return isinstance(value, float) and math.isfinite(value)


def _write_cell(sheet: Any, line: int, column: int, cell: Any, formats: dict[type, Any]) -> None:
    if isinstance(cell, str):
        _write_text(sheet, line, column, cell)
    elif isinstance(cell, bool):
        sheet.write_boolean(line, column, cell)
    elif isinstance(cell, date):
        sheet.write_datetime(line, column, cell, formats[type(cell)])
    else:
        sheet.write_number(line, column, cell)


def _write_text(sheet: Any, line: int, column: int, text: str, *style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such text for markup of its own, and would copy it into the sheet unescaped.
        sheet.write_rich_string(line, column, text[0], text[1], text[2:], *style)
    elif text:
        sheet.write_string(line, column, text, *style)


def _wall_clock(value: date) -> date | None:
    """The local value for a workbook's date cell, or None if the cell would be ambiguous or inexact."""
    if value.year < FIRST_WORKBOOK_YEAR:
        return None
    if not isinstance(value, datetime):
        return value
    return None if value.microsecond or wall_clock.is_repeated(value) else timezone.make_naive(value)
