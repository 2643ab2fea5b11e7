"""Reads a plan's interval as people write it: "weekly", "3 Months", "every 500 h or 6 months"."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from cmms.core.display import exact
from cmms.core.errors import RuleBroken, Unreadable
from cmms.core.text import fold
from cmms.tabular.cells import Cell, as_text, name_key
from cmms.tabular.readers.conventions import Reader

HOURS, USE = "hours", "use"
_UNITS: dict[tuple[int, str], str] = {
    (1, "day"): "d day days zi zile",
    (1, "week"): "w wk wks week weeks saptamana saptamani",
    (1, "month"): "mo mos mon mth mths month months luna luni",
    (3, "month"): "quarter quarters",
    (1, "year"): "y yr yrs year years an ani",
    (1, HOURS): "h hr hrs hour hours ore operatinghours runninghours runhours",
    (1, USE): "km mi miles cycles",
}
# Words that are an interval by themselves.
_ADVERBS = {
    (1, "day"): "daily zilnic",
    (1, "week"): "weekly saptamanal",
    (2, "week"): "fortnight fortnightly biweekly",
    (1, "month"): "monthly lunar",
    (3, "month"): "quarterly trimestrial",
    (6, "month"): "semiannual semiannually halfyearly twiceayear twiceyearly semestrial",
    (1, "year"): "yearly annual annually anual",
    (2, "year"): "biennial biennially",
}
_NUMBERS = {"one": 1, "other": 2, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "twelve": 12}
_EITHER = re.compile(r" or | sau | ?/ ?(?=\d)")
_PHRASE = re.compile(
    rf"(?P<every>(?:every|each|once a|once per|la fiecare|la) )?"
    rf"(?:(?P<thousands>[1-9]\d{{0,2}}(?:[ ,.]\d{{3}}){{1,3}})|(?P<number>\d{{1,12}}(?:[.,]\d{{1,6}})?)"
    rf"|(?P<word>{'|'.join(_NUMBERS)})\b)?[ -]?(?P<unit>\D*)"
)


class Interval(NamedTuple):
    """A bare number has no unit, and a bare unit no number."""

    number: Decimal | None
    unit: str = ""
    # How many of the unit the word stands for: a quarter is three months.
    size: int = 1
    # Whether it is an interval even without a number.
    is_whole: bool = False


class IntervalReader(Reader):
    """Gives a cell's intervals. `labels` are further words, each with its unit."""

    def __init__(self, labels: Mapping[str, str]) -> None:
        self.units = {word: (*meant, False) for meant, words in _UNITS.items() for word in words.split()}
        self.units |= {name_key(label): (1, unit, False) for label, unit in labels.items()}
        self.units |= {word: (*meant, True) for meant, words in _ADVERBS.items() for word in words.split()}

    def read(self, cell: Cell, way: str) -> tuple[Interval, ...]:
        return tuple(map(self._interval, _EITHER.split(" ".join(fold(as_text(cell)).split()))))

    def _interval(self, text: str) -> Interval:
        found = _PHRASE.fullmatch(text)
        if not found or not text or (found["unit"] and name_key(found["unit"]) not in self.units):
            raise Unreadable(_("This is not an interval such as 3, weekly, 3 months or every 500 h."))
        digits = re.sub(r"\D", "", found["thousands"] or "") or (found["number"] or "").replace(",", ".")
        number = Decimal(digits or _NUMBERS[found["word"]]) if digits or found["word"] else None
        size, unit, is_whole = self.units.get(name_key(found["unit"]), (1, "", False))
        return Interval(number, unit, size, is_whole or bool(found["every"]))


def derive_interval(values: dict[str, Any]) -> None:
    """Turn what the columns `every` and `unit` say into a plan's period, its use, or both."""
    if "every" not in values and "unit" not in values:
        return
    intervals: tuple[Interval, ...] = values.get("every") or ()
    units: tuple[Interval, ...] = values.get("unit") or ()
    if len(intervals) == len(units) == 1:
        intervals = (_combined(intervals[0], units[0]),)
    values.update(dict.fromkeys(values.keys() & {"every", "unit"}))
    seen = set()
    for number, unit, size, is_whole in intervals or units:
        field = "every_use" if unit in (HOURS, USE) else "every"
        if field in seen:
            raise RuleBroken(_("A plan has at most one period and one interval of use."), field="every")
        seen.add(field)
        if number is None and not is_whole:
            if intervals:
                raise RuleBroken(_("Say how many, as in 3 months."), field="every")
            values["unit"] = unit if field == "every" else None
            continue
        _set_interval(values, size * (Decimal(1) if number is None else number), unit)


def _set_interval(values: dict[str, Any], count: Decimal, unit: str) -> None:
    if unit in (HOURS, USE):
        values["every_use"] = round(count, 2)
        if unit == HOURS and not values.get("meter") and not values.get("counter"):
            values["counter"] = "operating-hours"
        return
    if unit == "year" and count % 1:
        count, unit = count * 12, "month"
    if count % 1:
        raise RuleBroken(_("This is not a whole number."), field="every")
    values.update({"every": count, "unit": unit} if unit else {"every": count})


def _combined(every: Interval, unit: Interval) -> Interval:
    if not every.unit and unit.number is None:
        return unit._replace(number=every.number)
    is_repeated = every.unit == unit.unit and (unit.number is None or unit[:3] == every[:3])
    if is_repeated:
        return every
    if not every.unit and every.number in (1, unit.number):
        return unit
    raise RuleBroken(_("The interval and its unit disagree."), field="unit")


def interval_in_words(values: Mapping[str, Any]) -> str:
    """The interval of a row that `derive_interval` has read."""
    count = int(values.get("every") or 0)
    periods = {
        "day": ngettext("%d day", "%d days", count),
        "week": ngettext("%d week", "%d weeks", count),
        "month": ngettext("%d month", "%d months", count),
        "year": ngettext("%d year", "%d years", count),
    }
    words = [periods[values["unit"]] % count] if count and values.get("unit") else []
    if use := values.get("every_use"):
        words.append(f"{exact(use)} h" if values.get("counter") == "operating-hours" else _("%s of use") % exact(use))
    return " / ".join(words)
