"""A user's table, whatever kind of file it came from."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular.cells import Cell, Row, as_text, name_key


class Rejection(NamedTuple):
    """Why a row cannot be used and, where one cell is to blame, which."""

    line: int
    reason: str
    column: str = ""
    value: Cell = ""

    @property
    def message(self) -> str:
        words = {
            "line": self.line,
            "reason": self.reason,
            "column": self.column,
            "value": Truncator(as_text(self.value)).chars(80),
        }
        if not self.column:
            return _("Line %(line)d: %(reason)s") % words
        if self.value == "":
            return _("Line %(line)d, column “%(column)s”: %(reason)s") % words
        return _("Line %(line)d, column “%(column)s”, value “%(value)s”: %(reason)s") % words


@dataclass(frozen=True)
class Table:
    """Every row has one cell for each header, and no two headers are alike."""

    headers: list[str]
    rows: list[Row]
    # None when the table begins with its data. The headers are then "Column 1" and so on.
    header_line: int | None
    # Rows whose cells cannot be trusted to stand under their headers. They are not among `rows`.
    misshapen: list[Rejection] = field(default_factory=list)
    # The cells of the misshapen rows, as they stood.
    set_aside: list[Row] = field(default_factory=list)
    delimiter: str = ""
    # The encoding of a text file. For a workbook, `sheets` has the sheet that was read and then the others.
    encoding: str = ""
    sheets: list[str] = field(default_factory=list)
    # What the reader chose or passed over, for the user to check.
    notes: list[str] = field(default_factory=list)

    def find(self, names: Iterable[str]) -> int | None:
        """The column of the first of these names that the table has."""
        keys = [name_key(header) for header in self.headers]
        for name in names:
            if name in self.headers:
                return self.headers.index(name)
            if name_key(name) in keys:
                return keys.index(name_key(name))
        return None

    def index(self, name: str) -> int:
        found = self.find([name])
        if found is None:
            words = {"name": name, "headers": ", ".join(self.headers)}
            raise RuleBroken(_("There is no column “%(name)s”. The columns are: %(headers)s.") % words)
        return found

    def column(self, index: int) -> list[Cell]:
        return [row.cells[index] for row in self.rows]
