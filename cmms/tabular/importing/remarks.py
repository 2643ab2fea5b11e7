"""What an import says about its columns, so that nothing is misread in silence."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any

from django.conf import settings
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.tabular.hints import hinted
from cmms.tabular.importing.column_shapes import Shape, sample_of, shape_of
from cmms.tabular.readers.conventions import Column
from cmms.tabular.readers.numbers import HoursReader, MoneyReader, NumberReader
from cmms.tabular.table import Table
from cmms.tabular.units import possible_currencies, signs_in


def about_unused(table: Table, headers: Sequence[str]) -> Iterator[str]:
    """Name the columns left out that look like a time, a status or a duration, or that mix currencies."""
    sentences = {
        Shape.DATE: _("Not used, but looks like a date: %s."),
        Shape.CLOCK: _("Not used, but looks like a time of day: %s."),
        Shape.DURATION: _("Not used, but looks like a duration: %s."),
        Shape.STATUS: _("Not used, but looks like a status: %s. Rows are imported whatever it says."),
    }
    shapes = {header: shape_of(table, table.headers.index(header)) for header in headers}
    for shape, sentence in sentences.items():
        if alike := [f"“{header}”" for header in headers if shapes[header] == shape]:
            yield hinted(sentence % ", ".join(alike), command=_("--map FIELD=COLUMN gives a column to a field."))
    for index in map(table.headers.index, headers):
        is_money = shapes[table.headers[index]] == Shape.MONEY and sample_of(table, index)
        if is_money and (problem := mixed_currencies(table, index)):
            yield f"{problem} {_('The column is not imported.')}"


def mixed_currencies(table: Table, index: int) -> str:
    """What is wrong with a column whose amounts are in several currencies. Empty for any other."""
    signs = signs_in(table.column(index))
    if possible_currencies(signs) != set():
        return ""
    words = {"column": table.headers[index], "signs": ", ".join(signs), "currency": settings.CURRENCY}
    return _("“%(column)s” mixes currencies: %(signs)s. Convert its amounts to %(currency)s.") % words


def about_signs(columns: Mapping[str, Column]) -> Iterator[str]:
    """Say where a foreign currency or a unit was dropped from numbers."""
    for header, reader, cells in columns.values():
        if not isinstance(reader, NumberReader) or isinstance(reader, HoursReader) or not (signs := signs_in(cells)):
            continue
        words = {"column": header, "signs": ", ".join(signs), "currency": settings.CURRENCY}
        if not isinstance(reader, MoneyReader):
            yield _("The numbers in “%(column)s” are stored without their units (%(signs)s), unconverted.") % words
        elif settings.CURRENCY not in {*signs, *(possible_currencies(signs) or {settings.CURRENCY})}:
            yield _("“%(column)s” is in %(signs)s. Its amounts are stored unconverted, as %(currency)s.") % words


def about_period(header: str, values: Iterable[Any]) -> Iterator[str]:
    """The first and the last date of a column, with the month in words: that shows a wrong date order."""
    instants = [at for at in values if isinstance(at, datetime)]
    if instants:
        first, last = (date_format(timezone.localdate(at), "j F Y") for at in (min(instants), max(instants)))
        yield _("“%(column)s” runs from %(first)s to %(last)s.") % {"column": header, "first": first, "last": last}


def about_passes(header: str, is_first: Sequence[bool]) -> str:
    sentence = _(
        "“%(column)s” has times in the hour that the clocks repeat. Taken as before the clocks went back: %(first)d. "
        "After: %(second)d."
    )
    return sentence % {"column": header, "first": sum(is_first), "second": len(is_first) - sum(is_first)}
