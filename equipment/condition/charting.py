"""A point's readings as a chart, however many they are."""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import FloatField, Func, IntegerField, Max, Min
from django.db.models.functions import Cast, Floor
from django.utils.translation import gettext as _

from cmms.core.charts import Axis, Chart, Series, time_axis
from cmms.core.display import instant, number
from equipment.models import MeasurementPoint

BUCKETS = 400
DAY = 86_400


class Epoch(Func):
    """A database function: seconds since 1970."""

    output_field = FloatField()
    template = "date_part('epoch', %(expressions)s)"

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        return self.as_sql(compiler, connection, template="((julianday(%(expressions)s) - 2440587.5) * 86400)", **extra)


class Whole(Floor):
    """The floor of a number that is not negative. On SQLite a cast spares a call into Python for each row."""

    def as_sqlite(self, compiler: Any, connection: Any, **extra: Any) -> Any:
        return Cast(self.source_expressions[0], IntegerField()).as_sql(compiler, connection, **extra)


def downsampled(readings: Any) -> list[tuple[datetime, float]]:
    """Downsample many readings to the least and the most in each of BUCKETS spans of time, so no peak is lost."""
    rows = list(readings.order_by("read_at").values_list("read_at", "value")[: 2 * BUCKETS + 1])
    if len(rows) <= 2 * BUCKETS:
        return rows
    first, last = rows[0][0], readings.aggregate(last=Max("read_at"))["last"]
    width = (last - first).total_seconds() / BUCKETS
    spans = readings.annotate(span=Whole((Epoch("read_at") - first.timestamp()) / width)).values_list("span")
    extremes = spans.annotate(Min("value"), Max("value")).order_by("span")
    return [
        (min(first + timedelta(seconds=(span + 0.5) * width), last), value)
        for span, *values in extremes
        for value in values
    ]


def readings_chart(point: MeasurementPoint, since: datetime | None = None) -> Chart | None:
    rows = downsampled(point.readings.filter(read_at__gte=since) if since else point.readings.all())
    if not rows:
        return None
    first, last = rows[0][0], rows[-1][0]
    days, values = [(at - first).total_seconds() / DAY for at, _value in rows], [value for _at, value in rows]
    notes = [f"{instant(at)}: {number(value, 6)} {point.unit}" for at, value in rows]
    series = [Series(_("Readings"), days, values, "line" if rows[1:] else "points", notes=notes)]
    for side in point.sides:
        for name, level, colour in ((_("Alarm"), side.alarm, 4), (_("Limit"), side.limit, 5)):
            if level is not None:
                series.append(Series(name, [0, days[-1] or 1], [level] * 2, "dashed", colour=colour))
    return Chart(_("Readings"), time_axis(first, last), Axis(point.unit), series, wide=True)
