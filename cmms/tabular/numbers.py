"""Parses numbers and durations, as people and spreadsheets write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal

from django.utils.translation import gettext as _

from cmms.core.errors import Unreadable
from cmms.core.numbers import COMMA, POINT, parse_number
from cmms.tabular.cells import Cell, as_text
from cmms.tabular.conventions import Convention, Reader
from cmms.tabular.table import Table

DECIMAL_MARK = Convention("decimal", (POINT, COMMA), re.compile(r"[^.,]*[.,]"))

LARGEST = Decimal("1e100")
# A workbook that shows 40:00 as a time of day holds it as the afternoon of its first day.
DAY_ZERO = datetime.fromisoformat("1899-12-31")

_ROUNDING = Context(prec=150, rounding=ROUND_HALF_UP)
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")
_HOURS_UNIT = re.compile(r"\s*(h|hrs?|hours?|ore)$", re.IGNORECASE)


@dataclass(frozen=True)
class NumberReader(Reader):
    """Gives a Decimal, rounded half up where `places` is given. With no places, a fraction is refused."""

    convention = DECIMAL_MARK

    places: int | None = None

    def read(self, cell: Cell, way: str) -> Decimal:
        if isinstance(cell, str):
            return parse_number(cell, way)
        if isinstance(cell, bool) or not isinstance(cell, int | float):
            raise Unreadable(_("This is not a number."))
        return Decimal(as_text(cell))

    def finish(self, value: Decimal) -> Decimal:
        if not value.is_finite() or value.copy_abs() >= LARGEST:
            raise Unreadable(_("This number is too large."))
        if self.places == 0 and value != value.to_integral_value():
            raise Unreadable(_("This is not a whole number."))
        if self.places is not None:
            value = value.quantize(Decimal(1).scaleb(-self.places), context=_ROUNDING)
        return value or value.copy_abs()

    def presumed_way(self, table: Table, cells: Sequence[Cell]) -> str | None:
        # Where commas divide the columns and no number holds one, the point is the decimal mark.
        return POINT if table.delimiter == "," and not any("," in str(cell) for cell in cells) else None


class HoursReader(NumberReader):
    """Reads hours as a number, or as 3:00, 40:00:00 or 2.5 h."""

    def read(self, cell: Cell, way: str) -> Decimal:
        if isinstance(cell, time):
            cell = datetime.combine(DAY_ZERO, cell)
        if isinstance(cell, datetime) and cell.year <= 1900:
            cell = cell - DAY_ZERO
        if isinstance(cell, timedelta):
            return Decimal(round(cell.total_seconds())) / 3600
        if isinstance(cell, str):
            cell = _HOURS_UNIT.sub("", cell)
            if clock := _CLOCK.fullmatch(cell):
                return Decimal(int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)) / 3600
        return super().read(cell, way)


class ShareReader(NumberReader):
    """Reads a fraction as a number, or as a percentage: 25 % is 0.25."""

    def read(self, cell: Cell, way: str) -> Decimal:
        if isinstance(cell, str) and cell.endswith("%"):
            return parse_number(cell[:-1], way) / 100
        return super().read(cell, way)
