"""Panels for the pages of meters, and the tab of a machine's meters."""

from datetime import datetime
from math import ceil
from typing import Any

import numpy as np
from django.db.models import Count, Max
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core import display, registry
from cmms.core.charts import Axis, Chart, Series
from cmms.core.http import SignedInRequest
from equipment import metering
from equipment.instants import to_hours, to_instant
from equipment.models import Equipment, Meter, MeterReading

MOST_PLOTTED = 400
MOST_TICKS = 4


def readings_stamp(meter: Meter) -> object:
    return meter.readings.aggregate(Count("pk"), Max("updated_at"))


def all_readings_url(request: SignedInRequest, meter: Meter | None) -> str:
    return "" if meter else registry.kind_of(MeterReading).url("list")


def machine_meters(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    kind = registry.kind_of(Meter)
    meters = list(kind.queryset(request.user).filter(equipment=machine))
    usages = metering.load(meter.pk for meter in meters)
    return {
        "meters": [(meter, usages[meter.pk], kind.offered_actions(meter, request.user)) for meter in meters],
        "add_url": kind.url("add") if kind.allows(request.user, "add") else "",
    }


def use(request: SignedInRequest, meter: Meter) -> dict[str, Any]:
    usage = metering.load([meter.pk])[meter.pk]
    return {"usage": usage, "chart": _use_chart(usage, meter.unit) if len(usage.times) > 1 else None}


def _use_chart(usage: metering.Usage, unit: str) -> Chart:
    shown = np.unique(np.linspace(0, len(usage.times) - 1, MOST_PLOTTED).round().astype(int))
    times, use = usage.times[shown], usage.use[shown]
    notes = [
        f"{display.instant(to_instant(time))}: {display.exact(round(value, 2))} {unit}"
        for time, value in zip(times.tolist(), use.tolist(), strict=True)
    ]
    ticks = {time - times[0]: label for time, label in _date_ticks(times[0], times[-1]).items()}
    return Chart(
        _("Use over time"),
        Axis("", ticks=ticks),
        Axis(_("Total use in %(unit)s") % {"unit": unit}),
        [Series(_("Use"), times - times[0], use, notes=notes)],
        caption=_("Counted on across replacements and rollovers.") if usage.offsets.any() else "",
        wide=True,
    )


def _date_ticks(first: float, last: float) -> dict[float, str]:
    """Axis ticks: the starts of some months, or the two ends of a span too short for that."""
    zone = timezone.get_current_timezone()
    since, until = (to_instant(time).astimezone(zone) for time in (first, last))
    months = range(12 * since.year + since.month, 12 * until.year + until.month)
    if len(months) < 2:
        return {first: date_format(since), last: date_format(until)}
    starts = (datetime(month // 12, month % 12 + 1, 1, tzinfo=zone) for month in months)
    return {to_hours(start): date_format(start, "M Y") for start in list(starts)[:: ceil(len(months) / MOST_TICKS)]}
