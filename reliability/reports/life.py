"""A fitted life with its likelihood-ratio bounds, as figures and charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from cmms.core.charts import Axis, Chart, Series, steps
from cmms.core.display import exact, listed, number, percent
from equipment.operation import Floats
from equipment.units import amount
from reliability import engine
from reliability.engine.regions import Interval
from reliability.reports.elements import Figure, between

CURVE_POINTS = 60
MOST_PLOTTED = 400
PROBABILITY_TICKS = (0.01, 0.1, 1, 5, 10, 25, 50, 75, 90, 99, 99.9)
PARAMETERS = {
    "shape": gettext_lazy("Shape"),
    "scale": gettext_lazy("Scale"),
    "location": gettext_lazy("Failure-free age"),
    "mean": gettext_lazy("Mean"),
    "sd": gettext_lazy("Standard deviation"),
    "mu": gettext_lazy("Mu"),
    "sigma": gettext_lazy("Sigma"),
    "low": gettext_lazy("Shortest life"),
    "high": gettext_lazy("Longest life"),
}
WITHOUT_UNIT = ("shape", "mu", "sigma")


def law_words(life: engine.Life) -> str:
    parameters = ((name, value) for name, value in life.law().items() if name in PARAMETERS)
    return listed(f"{PARAMETERS[name].lower()} {number(value)}" for name, value in parameters)


def titled(title: StrOrPromise, unit: str) -> str:
    return f"{title} ({unit})" if unit else str(title)


def age_axis(unit: str, *, from_zero: bool = True, logarithmic: bool = False) -> Axis:
    return Axis(titled(_("Age"), unit), logarithmic, from_zero and not logarithmic)


def survival_axis() -> Axis:
    return Axis(_("Chance of surviving"), limits=(0, 1.02), tick_format=".0%")


def band_name(confidence: float) -> str:
    return _("%(confidence)s bounds") % {"confidence": percent(confidence, 0)}


def thinned(items: Any, most: int = MOST_PLOTTED) -> Sequence[Any]:
    """An even spread of a long sequence, with its two ends."""
    return items if len(items) <= most else [items[i] for i in np.linspace(0, len(items) - 1, most).astype(int)]


def life_method(confidence: float) -> str:
    return _(
        "The law is fitted by maximum likelihood, with the units that have not failed taken into account. A Weibull "
        "shape above 1 means wear-out, and one below 1 early failures. By the scale, 63 in 100 units have failed; "
        "by the B10 life, 10 in 100. Their ranges are two-sided likelihood-ratio bounds at %(confidence)s."
    ) % {"confidence": percent(confidence, 0)}


@np.errstate(all="ignore")
def probability_plot(
    points: engine.Positions, life: engine.Life, form: engine.Form, unit: str, bounded: "FittedLives | None" = None
) -> Chart:
    def height(reliability: Floats | float) -> Floats:
        return form.z(np.clip(1 - reliability, 1e-300, 1 - 1e-16))

    longest = float(bounded.data.upper.max()) if bounded else points.time[-1]
    ages = (np.geomspace if form.is_logarithmic else np.linspace)(points.time[0] / 1.5, longest * 1.3, CURVE_POINTS)
    heights = form.z(points.probability)
    if len(heights) > MOST_PLOTTED:
        spread = np.searchsorted(heights, np.linspace(heights[0], heights[-1], MOST_PLOTTED))
        shown = np.unique(spread.clip(max=len(heights) - 1))
        points, heights = engine.Positions(points.time[shown], points.probability[shown]), heights[shown]
    notes = [f"{number(age)}: {percent(share)}" for age, share in zip(points.time, points.probability, strict=True)]
    series = [
        Series(_("Fitted model"), ages, height(life.reliability(ages))),
        Series(_("Failures"), points.time, heights, "points", notes=notes),
    ]
    if bounded:
        low, high = bounded.region.reliability_band(ages)
        series.insert(0, Series(band_name(bounded.confidence), ages, height(high), "band", height(low)))
    ticks = {float(form.z(tick / 100)): f"{exact(tick)} %" for tick in PROBABILITY_TICKS}
    limits = min(heights.min(), float(form.z(0.08))) - 0.7, max(heights.max(), float(form.z(0.93))) + 0.4
    return Chart(
        _("Weibull probability plot") if form.is_extreme else _("Probability plot"),
        age_axis(unit, from_zero=False, logarithmic=form.is_logarithmic),
        Axis(_("Share failed"), ticks=ticks, limits=limits),
        series,
        caption=_("Points that follow the line are well described by the model."),
        wide=True,
    )


@dataclass(frozen=True)
class FittedLives:
    fit: engine.LifeFit
    confidence: float
    unit: str

    @property
    def data(self) -> engine.LifeData:
        return self.fit.data

    @cached_property
    def region(self) -> engine.Region:
        return self.fit.region(self.confidence)

    @cached_property
    def bounds(self) -> dict[str, Interval]:
        every = self.region.parameter_bounds()
        return {name: every[name] for name in self.fit.life.law() if name in every}

    @property
    def b10(self) -> float:
        return float(self.fit.life.quantile(0.1))

    @property
    def b10_bounds(self) -> Interval:
        return self.region.quantile_bounds(0.1)

    def time(self, value: float | None) -> str:
        return amount(value, self.unit)

    def figures(self) -> list[Figure]:
        law, figures = self.fit.life.law(), []
        for name, bounds in self.bounds.items():
            show: Any = number if name in WITHOUT_UNIT else self.time
            is_given = name == "shape" and self.fit.given_shape
            figures.append(
                Figure(PARAMETERS[name], show(law[name]), _("given") if is_given else between(*map(show, bounds)))
            )
        return [*figures, Figure(_("B10 life"), self.time(self.b10), between(*map(self.time, self.b10_bounds)))]

    @cached_property
    def _positions(self) -> engine.Positions:
        return engine.plotting_positions(self.data)

    @cached_property
    def _ages(self) -> Floats:
        last_failure = self._positions.time[-1]
        horizon = np.clip(self.fit.life.quantile(0.99), last_failure, 2 * self.data.upper.max())
        return np.linspace(0, horizon, CURVE_POINTS + 1)

    def probability_plot(self) -> Chart:
        return probability_plot(self._positions, self.fit.life, self.fit.form, self.unit, self)

    def reliability(self) -> Chart:
        ages, seen = self._ages, engine.survival(self.data)
        low, high = self.region.reliability_band(ages)
        last = min(float(self.data.upper.max()), ages[-1])
        stairs = steps([0, *thinned(seen.time), last], [1, *thinned(seen.reliability)])
        series = [
            Series(band_name(self.confidence), ages, low, "band", high),
            Series(_("Fitted model"), ages, self.fit.life.reliability(ages)),
            Series(_("Turnbull") if self.data.is_interval.any() else _("Kaplan-Meier"), *stairs, "dashed"),
        ]
        return Chart(_("Reliability R(t)"), age_axis(self.unit), survival_axis(), series)

    def unreliability(self) -> Chart:
        points = self._positions
        series = [
            Series(_("Fitted model"), self._ages, self.fit.life.unreliability(self._ages)),
            Series(_("Failures"), thinned(points.time), thinned(points.probability), "points"),
        ]
        share = Axis(_("Share failed"), from_zero=True, tick_format=".0%")
        return Chart(_("Unreliability F(t)"), age_axis(self.unit), share, series)

    def density(self) -> Chart:
        table, ages = engine.life_table(self.data), self._ages[1:]
        width = table.edges[1] - table.edges[0]
        series = [
            Series(_("Histogram"), table.edges[:-1] + width / 2, 1000 * table.frequency / width, "bars", colour=-1),
            Series(_("Fitted model"), ages, 1000 * self.fit.life.density(ages)),
        ]
        return Chart(_("Density"), age_axis(self.unit), self._rate_axis(), series)

    def hazard(self) -> Chart:
        ages = self._ages[1:]
        series = [Series(_("Fitted model"), ages, 1000 * self.fit.life.hazard(ages))]
        return Chart(_("Failure rate"), age_axis(self.unit), self._rate_axis(), series)

    def _rate_axis(self) -> Axis:
        return Axis(_("Failures per 1,000 %(unit)s") % {"unit": self.unit or _("units of age")}, from_zero=True)
