"""Numbers and durations, as people and spreadsheets write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal

from django.conf import settings
from django.utils.translation import gettext as _

from cmms.tabular.cells import Cell, Unreadable, as_text
from cmms.tabular.conventions import Convention, Reader
from cmms.tabular.table import Table

POINT, COMMA = "point", "comma"
DECIMAL_MARK = Convention("decimal", (POINT, COMMA), re.compile(r"[^.,]*[.,]"))

LARGEST = Decimal("1e100")
# A workbook that shows 40:00 as a time of day holds it as the afternoon of its first day.
DAY_ZERO = datetime.fromisoformat("1899-12-31")

_ROUNDING = Context(prec=150, rounding=ROUND_HALF_UP)
_PLAIN_SIGNS = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019\uff0e\uff0c\uff0d", "--   '.,-")
_CURRENCY = re.compile(r"(?:US|A|C)?\$|[€£¥₹]|(?<![a-z])(?:eur|usd|gbp|ron|lei|chf)(?![a-z])", re.IGNORECASE)
_SIGNED = re.compile(r"\((?P<bracketed>.+)\)|-(?P<leading>.+)|(?P<trailing>.+)-|\+?(?P<positive>.+)", re.DOTALL)
_DIGITS = r"(?=.*\d)(?P<whole>\d*|(?!0)\d{1,3}(?P<gap>[%s '])\d{3}(?:(?P=gap)\d{3})*)(?:[%s](?P<fraction>\d*))?"
_UNSIGNED = {
    way: re.compile(_DIGITS % marks + r"(?<=[\d.,])(?P<exponent>[eE][-+]?\d{1,3})?")
    for way, marks in ((POINT, (",", ".")), (COMMA, (".", ",")))
}
_PLAIN_WITH_POINT = re.compile(r"-?\d+(\.\d+)?")
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")
_HOURS_UNIT = re.compile(r"\s*(h|hrs?|hours?|ore)$", re.IGNORECASE)


def parse_number(text: str, way: str) -> Decimal:
    if way == POINT and _PLAIN_WITH_POINT.fullmatch(text):
        return Decimal(text)
    bare = _CURRENCY.sub("", text.translate(_PLAIN_SIGNS).replace(settings.CURRENCY, ""), count=1).strip()
    signed = _SIGNED.fullmatch(bare)
    parts = signed and _UNSIGNED[way].fullmatch(signed[signed.lastindex or 0].strip())
    if not signed or not parts or not (parts["whole"] or parts["fraction"]):
        raise Unreadable(_("This is not a number such as %s.") % ("1234.5" if way == POINT else "1234,5"))
    whole = parts["whole"].replace(parts["gap"] or " ", "")
    sign = "" if signed["positive"] else "-"
    return Decimal(f"{sign}{whole or 0}.{parts['fraction'] or 0}{parts['exponent'] or ''}")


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
    """Also reads 3:00, 40:00:00 and 2.5 h."""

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
    """Also reads 25 % as 0.25."""

    def read(self, cell: Cell, way: str) -> Decimal:
        if isinstance(cell, str) and cell.endswith("%"):
            return parse_number(cell[:-1], way) / 100
        return super().read(cell, way)
