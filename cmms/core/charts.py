"""Charts as plain data. static/js/charts.js draws them, in the page's colours."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from html import escape
from typing import Any, Literal

from django.utils import timezone
from django.utils.formats import date_format, get_format
from django.utils.text import Truncator
from django_stubs_ext import StrOrPromise

Style = Literal["line", "dashed", "points", "band", "optimum", "bars"]


@dataclass(frozen=True)
class Series:
    name: StrOrPromise
    x: Iterable[float]
    y: Iterable[float]
    style: Style = "line"
    # The other edge of a band.
    y_high: Iterable[float] = ()
    # Tooltip text for each point, where the coordinates are not enough.
    notes: Sequence[str] = ()
    # A place in the palette, which begins with the accent. -1 is grey.
    colour: int = 0


@dataclass(frozen=True)
class Axis:
    title: StrOrPromise
    logarithmic: bool = False
    from_zero: bool = False
    limits: tuple[float, float] | None = None
    ticks: dict[float, str] = field(default_factory=dict)
    # A d3 number format, such as ".0%".
    tick_format: str = ""


@dataclass(frozen=True)
class Chart:
    title: StrOrPromise
    x: Axis
    y: Axis
    series: Sequence[Series]
    caption: StrOrPromise = ""
    wide: bool = False

    def spec(self) -> dict[str, Any]:
        return {
            "x": _axis(self.x),
            "y": _axis(self.y),
            "series": [_series(series) for series in self.series],
            "separators": get_format("DECIMAL_SEPARATOR") + get_format("THOUSAND_SEPARATOR"),
        }


def bar_chart(title: StrOrPromise, heights: Mapping[str, float], unit: StrOrPromise) -> Chart:
    names = Axis("", ticks={place: Truncator(name).chars(24) for place, name in enumerate(heights)})
    bars = Series(title, range(len(heights)), list(heights.values()), "bars")
    return Chart(title, names, Axis(unit, from_zero=True), [bars], wide=True)


def time_axis(first: datetime, last: datetime) -> Axis:
    """A date axis, for series that count days from `first`."""
    days = (last - first) / timedelta(days=1)
    pattern = "j M H:i" if days < 4 else "j M" if days < 300 else "M Y"
    marks = (share * days for share in (0.08, 0.36, 0.64, 0.92))
    return Axis("", ticks={day: date_format(timezone.localtime(first + timedelta(days=day)), pattern) for day in marks})


def steps(edges: Sequence[float], heights: Sequence[float]) -> tuple[list[float], list[float]]:
    """The corners of a staircase that has one height between each two edges."""
    return [edge for edge in edges for _ in range(2)][1:-1], [height for height in heights for _ in range(2)]


def _text(words: StrOrPromise) -> str:
    """Escape text for Plotly, which reads tags in its labels."""
    return escape(str(words), quote=False)


def _numbers(values: Iterable[float]) -> list[float | None]:
    return [float(f"{value:.6g}") if math.isfinite(value) else None for value in values]


def _axis(axis: Axis) -> dict[str, Any]:
    return {
        "title": _text(axis.title),
        "logarithmic": axis.logarithmic,
        "fromZero": axis.from_zero,
        "limits": axis.limits and _numbers(axis.limits),
        "ticks": [[float(value), _text(label)] for value, label in axis.ticks.items()],
        "tickFormat": axis.tick_format,
    }


def _series(series: Series) -> dict[str, Any]:
    return {
        "name": _text(series.name),
        "style": series.style,
        "colour": series.colour,
        "x": _numbers(series.x),
        "y": _numbers(series.y),
        "yHigh": _numbers(series.y_high),
        "notes": [_text(note) for note in series.notes],
    }
