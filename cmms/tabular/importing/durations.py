"""Settles the unit of each duration, and checks it against the start and the end of its rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal
from statistics import median
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core import display
from cmms.tabular.cells import Cell
from cmms.tabular.hints import hinted
from cmms.tabular.readers.numbers import DECIMAL_MARK, NumberReader, is_bare_number
from cmms.tabular.units import SECONDS_IN, UNIT_LABELS

COMPARED = 500
# A duration agrees with its start and end within this factor. Units lie at least seven times apart.
AGREEING = 2
# In one row, the two may differ by this many seconds and by this share.
SLACK, SLACK_SHARE = 360, 0.1


@dataclass(frozen=True)
class Unit:
    """The unit of a column's bare numbers, and what showed it: option, header, times, cells or nothing."""

    name: str
    shown_by: str

    @property
    def is_assumed(self) -> bool:
        return self.shown_by == "nothing"


def has_times(instants: Sequence[Any]) -> bool:
    """Whether a column gives times of day, and not only dates."""
    zone = timezone.get_default_timezone()
    return any(isinstance(at, datetime) and at.astimezone(zone).time() != time.min for at in instants[:COMPARED])


def unit_by_times(cells: Sequence[Cell], starts: Sequence[Any], ends: Sequence[Any]) -> str | None:
    """The unit in which a column's numbers equal the time from start to end, if there is one."""
    ratios, reader = [], NumberReader()
    for cell, start, end in zip(cells, starts, ends, strict=True):
        if isinstance(start, datetime) and isinstance(end, datetime) and end > start and is_bare_number(cell):
            numbers = {reader.try_read(cell, way) for way in DECIMAL_MARK.ways} - {None}
            if len(numbers) == 1 and (number := float(numbers.pop())) > 0:
                ratios.append((end - start).total_seconds() / number)
        if len(ratios) == COMPARED:
            break
    if not ratios:
        return None
    usual = median(ratios)
    unit = next((unit for unit, size in SECONDS_IN.items() if size / AGREEING < usual < size * AGREEING), None)
    # An order may stay open for days around an hour's stop, so only a close match in most rows is evidence.
    close = sum(abs(ratio / SECONDS_IN[unit] - 1) <= 2 * SLACK_SHARE for ratio in ratios) if unit else 0
    return unit if 2 * close > len(ratios) else None


def count_disagreeing(hours: Sequence[Any], starts: Sequence[Any], ends: Sequence[Any]) -> int:
    return sum(
        abs((end - start).total_seconds() - float(length) * 3600) > SLACK + SLACK_SHARE * float(length) * 3600
        for length, start, end in zip(hours, starts, ends, strict=True)
        if isinstance(length, Decimal) and isinstance(start, datetime) and isinstance(end, datetime)
    )


def past_midnight(start: Any, end: Any) -> Any:
    """An end that was given as a time of day: on the next day, if it lies before its start."""
    if not (isinstance(start, datetime) and isinstance(end, datetime) and end < start):
        return end
    return (end.astimezone(timezone.get_default_timezone()) + timedelta(days=1)).astimezone(end.tzinfo)


def describe(header: str, unit: Unit, total: Decimal, stored_in: str) -> str:
    amount = display.exact(round(total, 1 if abs(total) < 100 else 0))
    amount = f"{amount}\N{NO-BREAK SPACE}h" if stored_in == "hours" else f"{amount} {UNIT_LABELS[stored_in]}"
    sentences: Mapping[str, str] = {
        "cells": _("“%(column)s” gives the unit with each value: %(total)s in all."),
        "times": _("“%(column)s” is in %(unit)s, as the starts and ends show: %(total)s in all."),
        "nothing": _("“%(column)s” names no unit, and is taken to be in %(unit)s: %(total)s in all."),
    }
    sentence = sentences.get(unit.shown_by) or _("“%(column)s” is in %(unit)s: %(total)s in all.")
    return sentence % {"column": header, "unit": UNIT_LABELS[unit.name], "total": amount}


def how_to_state(problem: str, field: str) -> str:
    command = _("To state its unit, give --unit %s=minutes, or seconds, hours, days or weeks.") % field
    return hinted(problem, command=command, page=_("You can state its unit in the set-up."))
