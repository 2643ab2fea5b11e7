"""The elements of a result's report: its headline, figures, charts, tables and method."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from cmms.core.charts import Chart
from cmms.core.printing import Drawing

SHADES = 5


class Figure(NamedTuple):
    label: StrOrPromise
    value: StrOrPromise
    # Its bounds, or why it is empty.
    note: StrOrPromise = ""
    url: str = ""


class Table(NamedTuple):
    title: StrOrPromise
    header: Sequence[StrOrPromise]
    rows: Sequence[Sequence[StrOrPromise]]
    best_row: int | None = None
    # How many columns, from the left, hold words.
    text_columns: int = 0
    # For each cell, a depth of colour from 0 to 1. For each row, the address that its first cell leads to.
    shades: Sequence[Sequence[float]] = ()
    urls: Sequence[str] = ()

    def shown(self) -> Iterator[tuple[str, list[tuple[StrOrPromise, int]]]]:
        for row, shades, url in zip_longest(self.rows, self.shades, self.urls):
            yield url, list(zip_longest(row, (math.ceil(SHADES * shade) for shade in shades or ())))


@dataclass(frozen=True)
class Report:
    headline: str
    figures: Sequence[Figure] = ()
    warnings: Sequence[StrOrPromise] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    method: Sequence[StrOrPromise] = ()
    drawings: Sequence[Drawing] = ()
    # The records that its input was drawn from.
    evidence: Sequence[Figure] = ()


def between(low: str, high: str) -> str:
    return _("%(low)s to %(high)s") % {"low": low, "high": high}
