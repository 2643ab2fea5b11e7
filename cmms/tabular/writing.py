"""Writes rows as CSV or xlsx, so that a spreadsheet finds no formula in them and the reader finds the same values."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import chain, islice
from typing import IO, Any

from django.utils import timezone

from cmms.core.batches import in_batches
from cmms.tabular.cells import LiteralText, defuse, tidy
from cmms.tabular.markers import EMPTY_WORDS

# Without this mark, Excel reads a CSV file in the computer's own code page.
UTF8_MARK = "\ufeff"
ROWS_IN_A_SHEET = 1_048_576
# Excel's calendar is wrong before March 1900.
FIRST_WORKBOOK_YEAR = 1901

Rows = Iterable[Sequence[Any]]


def csv_chunks(rows: Rows) -> Iterator[str]:
    for batch in in_batches(rows):
        chunk = io.StringIO()
        csv.writer(chunk).writerows([_text(value) for value in row] for row in batch)
        yield chunk.getvalue()


def write_xlsx(rows: Rows, target: IO[bytes]) -> None:
    """The first row is the header. Rows that one sheet cannot hold go on under it in the next."""
    from xlsxwriter import Workbook

    remaining = iter(rows)
    headers = next(remaining)
    with Workbook(target, {"constant_memory": True}) as book:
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
                sheet.write_string(0, column, header, bold)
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


def _write_cell(sheet: Any, line: int, column: int, value: Any, formats: dict[type, Any]) -> None:
    if isinstance(value, bool):
        sheet.write_boolean(line, column, value)
    elif isinstance(value, int | float | Decimal) and math.isfinite(value):
        sheet.write_number(line, column, value)
    elif isinstance(value, date) and (shown := _wall_clock(value)):
        sheet.write_datetime(line, column, shown, formats[type(shown)])
    elif isinstance(value, str) and not isinstance(value, LiteralText) and not (text := tidy(value)).startswith("'"):
        _write_text(sheet, line, column, text)
    else:
        _write_text(sheet, line, column, _text(value))


def _write_text(sheet: Any, line: int, column: int, text: str) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter takes such text for markup of its own, and would copy it into the sheet unescaped.
        sheet.write_rich_string(line, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(line, column, text)


def _wall_clock(value: date) -> date | None:
    """The local value for a workbook's date cell, or None if the cell would be ambiguous or inexact."""
    if value.year < FIRST_WORKBOOK_YEAR:
        return None
    if not isinstance(value, datetime):
        return value
    local = timezone.localtime(value)
    is_repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return None if is_repeated or local.microsecond else local.replace(tzinfo=None)
