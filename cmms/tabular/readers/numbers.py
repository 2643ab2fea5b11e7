"""Parses numbers and durations, as people and spreadsheets write them."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import ROUND_CEILING, ROUND_HALF_UP, Context, Decimal
from typing import ClassVar

from django.utils.translation import gettext as _

from cmms.core.errors import Unreadable
from cmms.core.numbers import COMMA, POINT, parse_number
from cmms.core.text import fold
from cmms.tabular.cells import Cell, as_text
from cmms.tabular.readers.conventions import Convention, Reader
from cmms.tabular.table import Table
from cmms.tabular.units import CURRENCIES, MEASURES, SECONDS_IN, TIME_UNITS, split_sign

DECIMAL_MARK = Convention("decimal", (POINT, COMMA), re.compile(r"[^.,]*[.,]"))

LARGEST = Decimal("1e100")
# A workbook that shows 40:00 as a time of day holds it as the afternoon of its first day.
DAY_ZERO = datetime.fromisoformat("1899-12-31")

_ROUNDING = Context(prec=150, rounding=ROUND_HALF_UP)
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")
_BARE = re.compile(r"[-+(]?[\d.,' ]*\d(e[-+]?\d+)?[-).,]?", re.IGNORECASE)
# One part of "1 day, 2 h and 30 min". The last may lack its unit, as in "1h30".
_PART = re.compile(r"(\d(?:[\d.,:' ]*\d)?|[.,]\d+) ?([^\W\d_]*)\.?(?:,? and |,? si |, | )?")
_ISO_DURATION = re.compile(r"p(\d+d)?t(?=\d)")
_NEXT_SMALLER = {"days": "hours", "hours": "minutes", "minutes": "seconds"}
LONGEST_DURATION = 100


def is_bare_number(cell: Cell) -> bool:
    """Whether a cell is a number that does not show its unit."""
    return bool(_BARE.fullmatch(cell)) if isinstance(cell, str) else isinstance(cell, int | float)


@dataclass(frozen=True)
class NumberReader(Reader):
    """Gives a Decimal, rounded half up where `places` is given. With no places, a fraction is refused."""

    convention = DECIMAL_MARK

    # The words and signs that may stand beside a number.
    signs: ClassVar[Container[str]] = MEASURES

    places: int | None = None

    def read(self, cell: Cell, way: str) -> Decimal:
        if isinstance(cell, str):
            if cell.isascii() and cell.isdigit():
                return Decimal(cell)
            try:
                return parse_number(cell, way)
            except Unreadable:
                number, sign = split_sign(cell)
                if sign.lower() not in self.signs:
                    raise
                return parse_number(number, way)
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


class MoneyReader(NumberReader):
    signs = CURRENCIES


@dataclass(frozen=True)
class HoursReader(NumberReader):
    """Reads a duration as a number, or as 3:00, 40:00:00, 2.5 h, 90 min, 1h30 or 2 days."""

    signs = ()

    # The unit of a bare number, and the unit of the result.
    unit: str = "hours"
    stored_in: str = "hours"
    # Whether 3:20 is minutes and seconds.
    is_stopwatch: bool = False

    def read(self, cell: Cell, way: str) -> Decimal:
        if isinstance(cell, time):
            cell = datetime.combine(DAY_ZERO, cell)
        if isinstance(cell, datetime) and cell.year <= 1900:
            cell = cell - DAY_ZERO
        if isinstance(cell, timedelta):
            seconds = Decimal(round(cell.total_seconds()))
        elif isinstance(cell, str) and not is_bare_number(cell):
            seconds = self._seconds(cell, way)
        elif self.unit == self.stored_in:
            return super().read(cell, way)
        else:
            seconds = super().read(cell, way) * SECONDS_IN[self.unit]
        return seconds / SECONDS_IN[self.stored_in]

    def finish(self, value: Decimal) -> Decimal:
        # A lead time of 36 hours takes two whole days.
        is_converted = self.places == 0 and SECONDS_IN[self.unit] < SECONDS_IN[self.stored_in]
        return super().finish(value.to_integral_value(ROUND_CEILING) if is_converted else value)

    def _seconds(self, cell: str, way: str) -> Decimal:
        text = _ISO_DURATION.sub(r"\1", " ".join(fold(cell).split()))
        sign, text = (-1, text[1:]) if text.startswith("-") else (1, text)
        parts = list(_PART.finditer(text)) if len(text) <= LONGEST_DURATION else []
        problem = Unreadable(_("This is not a number or a duration such as 1.5, 1:30 or 90 min."))
        if not parts or "".join(part[0] for part in parts) != text:
            raise problem
        total, unit = Decimal(0), None
        for number, word in (part.groups() for part in parts):
            if clock := _CLOCK.fullmatch(number):
                seconds = int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)
                in_minutes = not clock[3] and (self.is_stopwatch or TIME_UNITS.get(word) == "minutes")
                if word and TIME_UNITS.get(word) not in ("hours", "minutes"):
                    raise problem
                total += seconds // 60 if in_minutes else seconds
                continue
            unit = TIME_UNITS.get(word) if word else _NEXT_SMALLER.get(unit or "")
            # Beside days, m may be months.
            if unit is None or (word == "m" and self.stored_in != "hours"):
                raise problem
            total += parse_number(number, way) * SECONDS_IN[unit]
        return sign * total


class ShareReader(NumberReader):
    """Reads a fraction as a number, or as a percentage: 25 % is 0.25."""

    def read(self, cell: Cell, way: str) -> Decimal:
        if isinstance(cell, str) and cell.endswith("%"):
            return parse_number(cell[:-1], way) / 100
        return super().read(cell, way)
