"""A chart's geometry, in fractions of its frame. plot.typ draws it."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import Any

from django.utils.formats import number_format

from cmms.core import display
from cmms.core.charts import Axis, Chart, Series

TICKS = 6
MARGIN = 0.04


@dataclass(frozen=True)
class Scale:
    axis: Axis
    # On a logarithmic axis these are exponents.
    low: float
    high: float

    @classmethod
    def covering(cls, axis: Axis, values: Iterable[float]) -> "Scale":
        if len(limits := _drawable(axis, axis.limits or ())) == 2 and limits[0] < limits[1]:
            return cls(axis, *limits)
        from_zero = axis.from_zero and not axis.logarithmic
        positions = _drawable(axis, values) + [0.0] * from_zero
        low, high = min(positions, default=0.0), max(positions, default=1.0)
        margin = MARGIN * (high - low) if not math.isclose(low, high) else (abs(high) / 10 or 1)
        return cls(axis, 0 if from_zero and low == 0 else low - margin, high + margin)

    def place(self, value: float) -> float | None:
        """0 at the low end and 1 at the high end, or None for what this axis cannot show."""
        if not (position := _drawable(self.axis, [value])):
            return None
        # The frame clips what lies outside it, but a PDF's coordinates are bounded.
        return round(min(max((position[0] - self.low) / (self.high - self.low), -100), 100), 5)

    def ticks(self) -> list[tuple[float, str]]:
        labels = self.axis.ticks or {value: _label(value, self.axis.tick_format) for value in self._round_values()}
        placed = ((self.place(value), str(label)) for value, label in labels.items())
        return sorted((at, label) for at, label in placed if at is not None and 0 <= at <= 1)

    def _round_values(self) -> list[float]:
        if not self.axis.logarithmic:
            return _even_steps(self.low, self.high, whole=self.axis.tick_format.endswith("d"))
        decades = self.high - self.low
        if decades < 1:
            return _even_steps(10**self.low, 10**self.high, whole=False)
        exponents = range(math.floor(self.low), min(math.ceil(self.high), 300) + 1, math.ceil(decades / TICKS))
        return [digit * 10.0**exponent for exponent in exponents for digit in ((1, 2, 5) if decades < 3.5 else (1,))]


def _drawable(axis: Axis, values: Iterable[float]) -> list[float]:
    finite = (float(value) for value in values if math.isfinite(value))
    return [math.log10(value) for value in finite if value > 0] if axis.logarithmic else list(finite)


def _even_steps(low: float, high: float, *, whole: bool) -> list[float]:
    least = max((high - low) / (TICKS + 1), 1 if whole else 0)
    unit = 10.0 ** math.floor(math.log10(least))
    step = next(digit * unit for digit in (1, 2, 5, 10) if digit * unit >= least)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _label(value: float, d3_format: str) -> str:
    """Format a value with the percent sign and decimal places of a d3 format."""
    suffix = "%" if d3_format.endswith("%") else ""
    value *= 100 if suffix else 1
    if value and not 1e-6 <= abs(value) < 1e12:
        return display.number(value) + suffix
    fixed = re.search(r"\.(\d)[f%]$", d3_format)
    places = int(fixed[1]) if fixed else len(f"{value:.8f}".rstrip("0").partition(".")[2])
    return number_format(f"{value:.{places}f}", places, force_grouping=True) + suffix


def _shapes(series: Series, x: Scale, y: Scale) -> list[Sequence[tuple[float | None, float | None]]]:
    """The unbroken stretches of a series. A band's go out along one edge and back along the other."""
    is_band = series.style == "band"
    if series.style == "bars":
        return [[(x.place(across), y.place(up)) for across, up in corners] for corners in _bars(series)]
    edges = zip(series.x, series.y, series.y_high if is_band else series.y, strict=False)
    placed = [(x.place(across), y.place(low), y.place(high)) for across, low, high in edges]
    runs = [list(run) for is_broken, run in groupby(placed, key=lambda point: None in point) if not is_broken]
    return [
        [(across, low) for across, low, _ in run] + [(across, high) for across, _, high in reversed(run) if is_band]
        for run in runs
    ]


def _bars(series: Series) -> list[list[tuple[float, float]]]:
    """The corners of each bar. Bars stand side by side, and a later series is drawn over an earlier one."""
    half = 0.45 * min((after - before for before, after in pairwise(sorted(series.x))), default=1)
    drawn = ((at, height) for at, height in zip(series.x, series.y, strict=True) if math.isfinite(height))
    return [[(at - half, 0), (at - half, height), (at + half, height), (at + half, 0)] for at, height in drawn]


def geometry(chart: Chart) -> dict[str, Any]:
    sides = [at for series in chart.series if series.style == "bars" for bar in _bars(series) for at, _height in bar]
    x = Scale.covering(chart.x, [*sides, *(value for series in chart.series for value in series.x)])
    y = Scale.covering(chart.y, (value for series in chart.series for value in (*series.y, *series.y_high)))
    return {
        "x": {"title": str(chart.x.title), "ticks": x.ticks()},
        "y": {"title": str(chart.y.title), "ticks": y.ticks()},
        "series": [
            {"name": str(s.name), "style": s.style, "colour": s.colour, "shapes": _shapes(s, x, y)}
            for s in chart.series
        ],
    }
