"""A result as its reader meets it: one sentence, the figures, the charts, the table, the method."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from cmms.core.charts import Chart


class Figure(NamedTuple):
    label: StrOrPromise
    value: StrOrPromise
    # Its bounds, or why it is empty.
    note: StrOrPromise = ""
    url: str = ""


class Table(NamedTuple):
    title: StrOrPromise
    header: Sequence[StrOrPromise]
    rows: Sequence[Sequence[str]]
    best_row: int | None = None


@dataclass(frozen=True)
class Report:
    headline: str
    figures: Sequence[Figure] = ()
    warnings: Sequence[StrOrPromise] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[Table] = ()
    method: Sequence[StrOrPromise] = ()


def between(low: str, high: str) -> str:
    return _("%(low)s to %(high)s") % {"low": low, "high": high}
