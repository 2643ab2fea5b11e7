"""Parses dates and instants, as people and spreadsheets write them."""

import re
from datetime import UTC, date, datetime, time, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core import wall_clock
from cmms.core.errors import Unreadable
from cmms.core.text import fold
from cmms.tabular.cells import Cell, as_text
from cmms.tabular.readers.conventions import Convention, Reader

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day-first", "month-first", "year-first"
DATE_ORDER = Convention("dates", (DAY_FIRST, MONTH_FIRST, YEAR_FIRST), re.compile(r"\D*\d{1,2} ?[./-] ?\d"))

SERIAL_ZERO = datetime.fromisoformat("1899-12-30")
# 1927 to 2119. A smaller number is more likely a year or a count than a date.
SERIALS = (10_000, 80_000)
# A two-digit year lies at most this far ahead.
YEARS_AHEAD = 10
MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "ianuarie februarie martie aprilie mai iunie iulie august septembrie octombrie noiembrie decembrie",
)
MONTHS = {
    name[:length]: number
    for names in MONTH_NAMES
    for number, name in enumerate(names.split(), 1)
    for length in (3, 4, len(name))
}

_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:[0-5]\d)?)?")
_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(?:,? |(?<=\d)t)(?:at )?(?P<hour>\d{1,2})(?=:| ?[ap])(?::(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<utc>z|utc|gmt)? ?(?P<offset>[+-]\d\d(?::?[0-5]\d)?)?$"
)
_YEAR_LEADS = re.compile(r"(\d{4}) ?[./-] ?(\d{1,2}) ?[./-] ?(\d{1,2})\.?|(\d{4})(\d\d)(\d\d)")
_ALL_FIGURES = re.compile(r"(\d{1,2}) ?([./-]) ?(\d{1,2}) ?\2 ?(\d{4}|\d\d)\.?")
_DAY, _MONTH, _GAP = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,10})", r"[ ,./-]"
_WITH_MONTH_NAME = (
    re.compile(rf"{_DAY}{_GAP}*{_MONTH}{_GAP}*(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"{_MONTH}{_GAP}*{_DAY}{_GAP}+(?P<year>\d{{4}}|\d\d)"),
    re.compile(rf"(?P<year>\d{{4}}){_GAP}*{_MONTH}{_GAP}*{_DAY}"),
)
# The usual form of an export, which needs none of the tidying that the others do.
_PLAIN = re.compile(r"(\d\d?)([./])(\d\d?)\2(\d{4})(?: ([01]?\d|2[0-3]):(\d\d)(?::(\d\d))?)?")
# Spreadsheets and databases put a time of day on the first day of their calendar.
_BARE_CLOCK = re.compile(
    r"(?:(?:1899-12-3[01]|1900-01-0[01]|1904-01-0[12]|1970-01-01|12/3[01]/1899|3[01][./]12[./]1899|0?1[./]0?1[./]1900)"
    r"[ T])?((?:[01]?\d|2[0-4]):[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?|(?:0?\d|1[0-2]) ?[ap]\.?m\.?)",
    re.IGNORECASE,
)
_CLOCK_WITHOUT_COLONS = re.compile(r"(\d\d?)h(\d\d)|(\d\d)\.?(\d\d)|(\d\d)(\d\d)(\d\d)")
_MIDNIGHT = re.compile(r"[ T](0?0:00(:00)?|12:00(:00)? AM)$")


def parse_moment(cell: Cell, way: str) -> datetime:
    """Parse a date and time. The result is naive, unless the cell gives an offset."""
    if isinstance(cell, datetime):
        return cell
    if isinstance(cell, date):
        return datetime.combine(cell, time.min)
    text = as_text(cell)
    try:
        if _ISO.fullmatch(text) and "24:00" not in text:
            return datetime.fromisoformat(text)
        if way != YEAR_FIRST and (plain := _PLAIN.fullmatch(text)):
            first, _gap, second, year, hour, minute, seconds = plain.groups("0")
            day, month = (first, second) if way == DAY_FIRST else (second, first)
            return datetime(int(year), int(month), int(day), int(hour), int(minute), int(seconds))  # noqa: DTZ001
        text = _WEEKDAY.sub("", " ".join(fold(text).split()))
        clock = _CLOCK.search(text)
        if clock and _CLOCK.search(text[: clock.start()]):
            raise Unreadable(_("This gives two different times of day."))
        return _at_clock(_day(text[: clock.start()], way), clock) if clock else _day(text, way)
    except (ValueError, OverflowError) as error:
        raise Unreadable(_("There is no such date or time.")) from error


def clock_of(cell: Cell) -> str:
    """The time of day in a cell that holds nothing else. Empty for any other cell."""
    if isinstance(cell, timedelta):
        seconds = round(cell.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    found = _BARE_CLOCK.fullmatch(as_text(cell))
    return found[1] if found else ""


def day_alone(cell: Cell) -> str:
    """A date's text without its time of day."""
    text = as_text(cell)
    clock = _CLOCK.search(text.lower())
    return text[: clock.start()] if clock else text


def join_date_parts(year: Cell, month: Cell, day: Cell) -> str:
    """One cell from a year, a month and a day that stand in three columns."""
    texts = [as_text(part).removesuffix(".0") for part in (year, month, day)]
    if len(texts[0]) == 2 and texts[0].isdecimal():
        texts[0] = str(_full_year(texts[0]))
    return "-".join(texts) if any(texts) else ""


def join_day_and_time(day: Cell, clock: Cell) -> Cell:
    """One cell from a date and a time that stand in two columns. Either may repeat what the other says."""
    if isinstance(clock, float) and 0 <= clock < 1:
        clock = timedelta(days=clock)
    text = clock_of(clock) or as_text(clock)
    if isinstance(clock, str) and (parts := _CLOCK_WITHOUT_COLONS.fullmatch(text)):
        text = ":".join(filter(None, parts.groups()))
    is_midnight = _MIDNIGHT.match(f" {text}")
    # Some systems write midnight beside a date that they leave empty.
    if text == "" or (day == "" and is_midnight):
        return day
    written = _MIDNIGHT.sub("", as_text(day))
    if ":" in written and (is_midnight or _minute_of(written) == _minute_of(f" {text}")):
        return day
    if written and text.startswith((f"{written} ", f"{written}T")):
        return text
    return f"{written} {text}".strip()


def _minute_of(text: str) -> tuple[int, int] | None:
    if not (clock := _CLOCK.search(text.lower())):
        return None
    hour = int(clock["hour"]) % 12 + 12 * (clock["half"] == "p") if clock["half"] else int(clock["hour"])
    return hour, int(clock["minute"] or 0)


def _day(text: str, way: str) -> datetime:
    if _SERIAL.fullmatch(text) and SERIALS[0] <= (days := float(text.replace(",", "."))) <= SERIALS[1]:
        return SERIAL_ZERO + timedelta(seconds=round(days * 86_400))
    if found := _YEAR_LEADS.fullmatch(text):
        return _midnight(*filter(None, found.groups()))
    if found := _ALL_FIGURES.fullmatch(text):
        first, gap, second, third = found.groups()
        if way != YEAR_FIRST:
            return _midnight(third, second, first) if way == DAY_FIRST else _midnight(third, first, second)
        if gap == "-" and len(first) == len(second) == len(third):
            return _midnight(first, second, third)
    for pattern in _WITH_MONTH_NAME:
        if (found := pattern.fullmatch(text)) and found["month"] in MONTHS:
            return _midnight(found["year"], str(MONTHS[found["month"]]), found["day"])
    raise Unreadable(_("This is not a date such as 2021-04-25 or 2021-04-25 17:30."))


def _midnight(year: str, month: str, day: str) -> datetime:
    return datetime.combine(date(_full_year(year), int(month), int(day)), time.min)


def _full_year(year: str) -> int:
    if len(year) != 2:
        return int(year)
    latest = timezone.now().year + YEARS_AHEAD
    return latest - (latest - int(year)) % 100


def _at_clock(day: datetime, clock: re.Match[str]) -> datetime:
    hour, minute = int(clock["hour"]), int(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    is_end_of_day = (hour, minute, second) == (24, 0, 0)
    if (hour > 23 and not is_end_of_day) or minute > 59 or second >= 60 or (clock["half"] and hour > 12):
        raise ValueError(clock[0])
    if clock["half"]:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    moment = day + timedelta(hours=hour, minutes=minute, seconds=second)
    if clock["offset"] or clock["utc"]:
        return datetime.fromisoformat(moment.isoformat() + (clock["offset"] or "Z"))
    return moment


class DayReader(Reader):
    convention = DATE_ORDER
    blanks = frozenset(
        day + clock for day in ("00.00.0000", "00/00/0000", "0000-00-00") for clock in ("", " 00:00:00")
    ) | {""}

    def read(self, cell: Cell, way: str) -> datetime:
        return parse_moment(cell, way)

    def finish(self, value: datetime) -> date:
        return value.date()


class FirstPass(datetime):
    """A time in the repeated hour that was given without an offset. Other cells may yet show it to be the second."""

    __slots__ = ()


class InstantReader(DayReader):
    """Gives UTC. Without an offset, a time is the site's, and the hour that autumn repeats is its first pass."""

    def __init__(self) -> None:
        self.zone = timezone.get_default_timezone()

    def finish(self, value: datetime) -> datetime:
        if not 1 < value.year < 9999:
            raise Unreadable(_("There is no such date or time."))
        if value.tzinfo:
            return value.astimezone(UTC)
        if passes := wall_clock.passes(value, self.zone):
            first = passes[0]
            return first if len(passes) == 1 else FirstPass.combine(first.date(), first.time(), UTC)
        # Where clocks skip midnight itself, a bare date still means the start of that day.
        if value.time() != time.min:
            raise Unreadable(_("The clocks skipped this hour when daylight saving began."))
        return value.replace(tzinfo=self.zone).astimezone(UTC)
