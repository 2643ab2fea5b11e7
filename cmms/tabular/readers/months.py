"""The cell reader for a set of months."""

import re

from django.conf import settings
from django.utils import translation
from django.utils.dates import MONTHS, MONTHS_3
from django.utils.translation import gettext as _

from cmms.core.errors import Unreadable
from cmms.core.months import months_from
from cmms.tabular.cells import Cell, as_text, name_key
from cmms.tabular.readers.conventions import Reader

_RANGE = re.compile(r"\s*(?:[-\N{EN DASH}\N{EM DASH}]|\.\.|\bto\b|\bp[aâ]n[aă] [iî]n\b)\s*", re.IGNORECASE)


class MonthsReader(Reader):
    """Months by number or by name, listed or as ranges: "4; 5; 6", "4-9", "Nov to Feb"."""

    def __init__(self) -> None:
        self.numbers = {text: month for month in MONTHS for text in (str(month), f"{month:02}")} | {"sept": 9}
        self.whole_year = set()
        for language, _name in settings.LANGUAGES:
            with translation.override(language):
                self.numbers |= {name_key(str(names[month])): month for names in (MONTHS, MONTHS_3) for month in MONTHS}
                self.whole_year.add(name_key(_("All year")))

    def read(self, cell: Cell, way: str) -> list[int]:
        if name_key(cell) in self.whole_year:
            return []
        months = set()
        for part in re.findall(r"[^\s,;]+", _RANGE.sub("-", as_text(cell))):
            ends = [self.numbers.get(end.lower().rstrip("."), 0) for end in part.split("-")]
            if len(ends) > 2 or not all(ends):
                raise Unreadable(_("Write months from 1 to 12 or by name, such as 4; 5; 6 or Apr-Sep."))
            months.update(months_from(ends[0], ends[-1]))
        return sorted(months)
