"""The tables of a web page. Only the text is read: nothing is run or fetched."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from html.parser import HTMLParser

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular import limits
from cmms.tabular.cells import Cell, Row, is_figure, tidy
from cmms.tabular.files.sheets import Merge, Sheet

DEEPEST_NESTING = 50

_SPACES = re.compile(r"[ \t\r\n\f]+")
_BREAK = re.compile(r" ?\n[ \n]*")
_SPAN = re.compile(r"\s*(\d{1,7})")


def tables_of(pages: Iterable[str]) -> list[Sheet]:
    """Every table that holds something. One that begins with the header of an earlier one continues it."""
    parser = _Parser()
    for page in pages:
        try:
            parser.feed(page)
            # Not `close`, which takes quadratic time over tags that never end.
            parser.reset()
        except AssertionError as error:  # How the parser refuses a declaration that it does not know.
            raise RuleBroken(_("The web page cannot be read: it is damaged.")) from error
        if parser.open:
            raise RuleBroken(_("The file ends in the middle of a table. Export it again."))
    sheets: dict[object, Sheet] = {}
    for table in parser.finished:
        first = table.rows[0]
        key = tuple(first.cells) if _may_be_header(first) else id(table)
        if earlier := sheets.get(key):
            shift = earlier.rows[-1].line - first.line
            earlier.rows += [Row(row.line + shift, row.cells) for row in table.rows[1:]]
            below = (merge for merge in table.merges if merge.top > first.line)
            earlier.merges += [m._replace(top=m.top + shift, bottom=m.bottom + shift) for m in below]
        else:
            # The name is not translated, because a saved import remembers it.
            table.name, sheets[key] = f"Table {len(sheets) + 1}", table
    for sheet in sheets.values():
        # Long exports repeat the header inside one table too.
        if _may_be_header(header := sheet.rows[0]):
            sheet.rows[1:] = [row for row in sheet.rows[1:] if row.cells != header.cells]
    return list(sheets.values())


def _may_be_header(row: Row) -> bool:
    return len(row.cells) - row.cells.count("") > 1 and not any(map(is_figure, row.cells))


@dataclass
class _OpenTable:
    sheet: Sheet = field(default_factory=Sheet)
    line: int = 0
    cells: list[Cell] | None = None
    # The open cell's column and its pieces of text.
    column: int = 0
    text: list[str] | None = None
    # By column: the last line that a cell above reaches.
    taken: dict[int, int] = field(default_factory=dict)

    def start_row(self) -> list[Cell]:
        self.end_row()
        self.line, self.cells = self.line + 1, []
        return self.cells

    def start_cell(self, across: int, down: int) -> None:
        self.end_cell()
        cells = self.start_row() if self.cells is None else self.cells
        while self.taken.get(len(cells), 0) >= self.line:
            cells.append("")
        self.column, self.text = len(cells), []
        limits.check_shape(self.line, self.column + 1)
        # A title often spans more columns than there are.
        across = min(across, limits.MAX_COLUMNS - self.column)
        cells += [""] * across
        if across > 1 or down > 1:
            self.sheet.merges.append(Merge(self.line, self.column, self.line + down - 1, len(cells) - 1))
        if down > 1:
            self.taken.update(dict.fromkeys(range(self.column, len(cells)), self.line + down - 1))

    def end_cell(self) -> None:
        if self.text and self.cells:
            self.cells[self.column] = tidy(_BREAK.sub("\n", "".join(self.text)))
        self.text = None

    def end_row(self) -> None:
        self.end_cell()
        if self.cells and any(self.cells):
            while self.cells[-1] == "":
                self.cells.pop()
            self.sheet.rows.append(Row(self.line, self.cells))
        self.cells = None


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.open: list[_OpenTable] = []
        self.finished: list[Sheet] = []
        self.is_hidden = False
        self.cell_count = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("script", "style"):
            self.is_hidden = True
        elif tag == "table":
            if len(self.open) >= DEEPEST_NESTING:
                raise RuleBroken(_("The web page has tables inside tables, more than %d deep.") % DEEPEST_NESTING)
            self.open.append(_OpenTable())
        elif not self.open:
            return
        elif tag == "tr":
            self.open[-1].start_row()
        elif tag in ("td", "th"):
            table, given = self.open[-1], dict(attrs)
            before = len(table.cells or ())
            table.start_cell(_span(given.get("colspan")), _span(given.get("rowspan")))
            self.cell_count += len(table.cells or ()) - before
            limits.check_cells(self.cell_count)
        elif tag in ("br", "p", "div", "li") and (text := self.open[-1].text) is not None:
            text.append("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("script", "style"):
            self.is_hidden = False
        elif not self.open:
            return
        elif tag in ("td", "th"):
            self.open[-1].end_cell()
        elif tag in ("tr", "thead", "tbody", "tfoot"):
            self.open[-1].end_row()
        elif tag == "table":
            self._end_table()
        elif tag in ("body", "html"):
            while self.open:
                self._end_table()

    def handle_data(self, data: str) -> None:
        if self.open and not self.is_hidden and (text := self.open[-1].text) is not None:
            text.append(_SPACES.sub(" ", data))

    def _end_table(self) -> None:
        table = self.open.pop()
        table.end_row()
        rows = table.sheet.rows
        if len(rows) == 1 and self.open and (text := self.open[-1].text) is not None:
            # One row inside a cell only lays out that cell's text.
            text.append(" ".join(map(str, rows[0].cells)))
        elif rows:
            self.finished.append(table.sheet)


def _span(given: str | None) -> int:
    return max(1, int(found[1])) if given and (found := _SPAN.match(given)) else 1
