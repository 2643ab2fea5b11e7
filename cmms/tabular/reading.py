"""Reads a table as people save it: CSV, TSV, xlsx, xls, ods, a web page, a printed list, or pasted text."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular import limits, long_texts
from cmms.tabular.cells import Cell, Row, is_figure, name_key
from cmms.tabular.files import bar_lists, delimited, markup, workbooks
from cmms.tabular.files.decoding import decode
from cmms.tabular.files.sheets import Merge, Sheet, fill_across, fill_down
from cmms.tabular.headers import distinct_names, header_position
from cmms.tabular.hints import hinted
from cmms.tabular.table import Rejection, Table

TOTALS = {"total", "totals", "grandtotal", "totalgeneral", "sum"}
# Where more rows than this share end early, that is how the file leaves cells empty.
RARE = 0.2

_NOT_A_TABLE = re.compile(r"[\x01-\x08]|\A\s*(%PDF|<\?xml)", re.IGNORECASE)


def read_file(path: Path) -> bytes:
    """The content of a file, which is not read past the limit."""
    try:
        with path.open("rb") as file:
            content = file.read(limits.MAX_BYTES + 1)
    except OSError as error:
        raise RuleBroken(_("%(path)s cannot be read: %(why)s.") % {"path": path, "why": error.strerror}) from error
    limits.check_bytes(len(content))
    return content


def read_table(
    content: bytes,
    *,
    name: str = "",
    encoding: str | None = None,
    sheet: str | None = None,
    header_line: int | None = None,
    expected: Iterable[str] = (),
) -> Table:
    """Read a file's content as a table.

    The content decides the format, and `name` only serves messages. `expected` helps to find the header row.
    """
    limits.check_bytes(len(content))
    name, keys = name or _("The table"), {name_key(header) for header in expected}
    notes, sheets, delimiter = list[str](), list[str](), ""
    if workbooks.is_workbook(content):
        (found, sheets), encoding = workbooks.read_sheet(content, sheet, keys), ""
    elif markup.is_markup(content):
        found, sheets, encoding = markup.read_sheet(content, sheet, keys, encoding, notes)
    elif sheet is not None:
        words = {"name": name, "sheet": sheet}
        raise RuleBroken(_("%(name)s is not a workbook, so it has no sheet “%(sheet)s”.") % words)
    else:
        decoded = decode(content, encoding)
        text, encoding = decoded.text, decoded.encoding
        if _NOT_A_TABLE.search(text[:2000]):
            raise RuleBroken(_("%s is not CSV, TSV, xlsx, xls or ods. Save it as one of those.") % name)
        notes += decoded.notes
        is_list = bar_lists.is_bar_list(text)
        rows, delimiter = (bar_lists.split(text, keys, notes), "|") if is_list else delimited.split(text, keys)
        found = Sheet(rows=rows)
    if sheet is None and len(sheets) > 1:
        command = _("Choose another with --sheet: %s.") % ", ".join(sheets[1:])
        notes.append(hinted(_("The sheet “%s” was read.") % sheets[0], command=command))
    if not (rows := found.rows):
        raise RuleBroken(_("%s is empty.") % name)
    fill_down(rows, found.merges)
    position = header_position(rows, keys) if header_line is None else _position_of(header_line, rows)
    table = long_texts.rejoined(_as_table(found, position, delimiter, notes))
    return replace(table, encoding=encoding, sheets=sheets)


def _position_of(header_line: int, rows: Sequence[Row]) -> int | None:
    position = next((position for position, row in enumerate(rows) if row.line == header_line), None)
    if header_line and position is None:
        raise RuleBroken(_("Line %d holds no header.") % header_line)
    return position


def _as_table(sheet: Sheet, position: int | None, delimiter: str, notes: list[str]) -> Table:
    rows = sheet.rows
    header, body = (None, rows) if position is None else (rows[position], rows[position + 1 :])
    if header and position:
        notes.append(_("The header is on line %d. What stands above it was not read.") % header.line)
    misshapen = {rejection.line: rejection for rejection in _repeated_headers_and_totals(header, body)}
    if header and delimiter:
        misshapen = {rejection.line: rejection for rejection in _shifted_rows(header, body)} | misshapen
    if header and sheet.merges:
        misshapen |= {rejection.line: rejection for rejection in _group_headings(header, body, sheet.merges)}
    set_aside = [row for row in body if row.line in misshapen]
    body = [row for row in body if row.line not in misshapen]
    # Only now, so that a merged title is not taken for the header, nor a merged "Total" for a record.
    fill_across([header, *body] if header else body, sheet.merges)

    titles: list[Cell] = header.cells if header else []
    width = max([len(titles), *(len(row.cells) for row in body)])
    for cells in (titles, *(row.cells for row in body)):
        cells.extend([""] * (width - len(cells)))
    kept = [i for i in range(width) if titles[i] != "" or any(row.cells[i] != "" for row in body)]
    if len(kept) < width:
        body = [Row(row.line, [row.cells[i] for i in kept]) for row in body]
    names = distinct_names(titles)
    return Table(
        headers=[names[i] for i in kept],
        rows=body,
        header_line=header.line if header else None,
        misshapen=sorted(misshapen.values()),
        set_aside=set_aside,
        delimiter=delimiter,
        notes=notes,
    )


def _repeated_headers_and_totals(header: Row | None, body: Sequence[Row]) -> Iterator[Rejection]:
    """Rows that a report adds to its data, and that would pass for records."""
    if header and len(header.cells) > 1:
        yield from (Rejection(row.line, _("This repeats the header.")) for row in body if row.cells == header.cells)
    for row in body[-1:]:
        label, *others = [cell for cell in row.cells if cell != ""] or [""]
        if name_key(label) in TOTALS and others and all(map(is_figure, others)):
            yield Rejection(row.line, _("This is a row of totals. Remove it."))


def _group_headings(header: Row, body: Sequence[Row], merges: Sequence[Merge]) -> Iterator[Rejection]:
    """Rows that are one cell merged across the table, such as the name of a group."""
    named = [column for column, cell in enumerate(header.cells) if cell != ""]
    lines = {merge.top for merge in merges if merge.left <= named[0] and merge.right >= named[-1]}
    if len(named) > 2:
        reason = _("This is a heading or a remark across the table. Remove it.")
        yield from (Rejection(row.line, reason) for row in body if row.line in lines)


def _shifted_rows(header: Row, body: Sequence[Row]) -> Iterator[Rejection]:
    """Rows in which a delimiter too many or too few has moved cells under other headers."""
    if not body:
        return
    named = max(number for number, cell in enumerate(header.cells, 1) if cell != "")
    lengths = Counter(len(row.cells) for row in body)
    longest = max(len(header.cells), lengths.most_common(1)[0][0])
    short_is_rare = sum(n for length, n in lengths.items() if length < named) <= RARE * len(body)
    for row in body:
        length = len(row.cells)
        counts = {"cells": length, "headers": named}
        if length > longest or any(row.cells[named:]):
            reason = _("The row is shifted: it has %(cells)d cells under %(headers)d headers.") % counts
            beyond = next((i for i in range(named, length) if row.cells[i]), named)
            yield Rejection(row.line, reason, str(beyond + 1), row.cells[beyond])
        elif length < named and short_is_rare:
            reason = _("The row is shifted or cut short: it has %(cells)d cells under %(headers)d headers.") % counts
            yield Rejection(row.line, reason, str(header.cells[length - 1]), row.cells[-1])
