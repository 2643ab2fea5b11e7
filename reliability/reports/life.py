"""A Weibull fit with its likelihood-ratio bounds, as figures and charts."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import exact, number, percent
from equipment.operation import Floats
from reliability import engine
from reliability.reports.parts import Figure, between

CURVE_POINTS = 60
MOST_PLOTTED = 400
PROBABILITY_TICKS = (0.01, 0.1, 1, 5, 10, 25, 50, 75, 90, 99, 99.9)


@dataclass(frozen=True)
class FittedLives:
    data: engine.LifeData
    fit: engine.WeibullFit
    confidence: float

    @classmethod
    def of(cls, data: engine.LifeData, confidence: float) -> "FittedLives":
        return cls(data, engine.fit_weibull(data.time, data.failed, data.count, data.entry), confidence)

    @cached_property
    def bounds(self) -> engine.Bounds[float]:
        return engine.likelihood_bounds(self.data, self.fit, self.confidence)

    @property
    def b10(self) -> float:
        return float(self.fit.life.quantile(0.1))

    @cached_property
    def b10_bounds(self) -> tuple[float, float]:
        return engine.quantile_bounds(self.data, self.fit, 0.1, self.confidence)

    @cached_property
    def misfit_probability(self) -> float | None:
        return engine.misfit_probability(self.data, self.fit)


def life_figures(lives: FittedLives, time: Callable[[float], str]) -> list[Figure]:
    return [
        Figure(_("Weibull shape"), number(lives.fit.shape), between(*map(number, lives.bounds.shape))),
        Figure(_("Weibull scale"), time(lives.fit.scale), between(*map(time, lives.bounds.scale))),
        Figure(_("B10 life"), time(lives.b10), between(*map(time, lives.b10_bounds))),
    ]


def life_method(confidence: float) -> str:
    return _(
        "The Weibull model is fitted by maximum likelihood, with the units that have not failed taken into account. "
        "A shape above 1 means wear-out, and one below 1 early failures. By the scale, 63 in 100 units have failed; "
        "by the B10 life, 10 in 100. Their ranges are two-sided likelihood-ratio bounds at %(confidence)s."
    ) % {"confidence": percent(confidence, 0)}


@np.errstate(all="ignore")
def life_charts(lives: FittedLives, age_title: str) -> list[Chart]:
    positions = engine.plotting_positions(lives.data)
    life, longest = lives.fit.life, float(lives.data.time.max())
    log_ages = np.geomspace(positions.time[0] / 1.5, longest * 1.3, CURVE_POINTS)
    horizon = float(np.clip(life.quantile(0.99), positions.time[-1], 2 * longest))
    ages = np.linspace(0, horizon, CURVE_POINTS + 1)
    band = engine.reliability_band(lives.data, lives.fit, np.concatenate([log_ages, ages]), lives.confidence)
    (plot_low, low), (plot_high, high) = (np.split(edge, [CURVE_POINTS]) for edge in band)
    band_name = _("%(confidence)s bounds") % {"confidence": percent(lives.confidence, 0)}

    shown = _spread(positions)
    time, failed = positions.time[shown], positions.probability[shown]
    heights = _weibull_height(1 - failed)
    notes = [f"{number(age)}: {percent(share)}" for age, share in zip(time, failed, strict=True)]
    ticks = {float(_weibull_height(1 - tick / 100)): f"{exact(tick)} %" for tick in PROBABILITY_TICKS}
    return [
        Chart(
            _("Weibull probability plot"),
            Axis(age_title, logarithmic=True),
            Axis(_("Share failed"), ticks=ticks, limits=(min(heights[0], -2.5) - 0.7, max(heights[-1], 1) + 0.4)),
            [
                Series(band_name, log_ages, _weibull_height(plot_high), "band", _weibull_height(plot_low)),
                Series(_("Fitted model"), log_ages, life.shape * np.log(log_ages / life.scale)),
                Series(_("Failures"), time, heights, "points", notes=notes),
            ],
            caption=_("Points that follow the line are well described by the model."),
            wide=True,
        ),
        Chart(
            _("Reliability R(t)"),
            Axis(age_title, from_zero=True),
            Axis(_("Chance of surviving"), limits=(0, 1.02), tick_format=".0%"),
            [Series(band_name, ages, low, "band", high), Series(_("Fitted model"), ages, life.reliability(ages))],
        ),
        Chart(
            _("Failure rate"),
            Axis(age_title, from_zero=True),
            Axis(_("Failures per 1,000 units of age"), from_zero=True),
            [Series(_("Fitted model"), ages[1:], 1000 * life.hazard(ages[1:]))],
        ),
    ]


def _weibull_height(reliability: Floats | float) -> Floats:
    """The scale on which every Weibull is a straight line against log time."""
    return np.log(-np.log(np.clip(reliability, 1e-300, 1 - 1e-16)))


def _spread(positions: engine.Positions) -> np.ndarray:
    """The points to draw: all of a small sample, else an even spread over the height of the plot."""
    heights = _weibull_height(1 - positions.probability)
    if len(heights) <= MOST_PLOTTED:
        return np.arange(len(heights))
    return np.unique(
        np.searchsorted(heights, np.linspace(heights[0], heights[-1], MOST_PLOTTED)).clip(max=len(heights) - 1)
    )
