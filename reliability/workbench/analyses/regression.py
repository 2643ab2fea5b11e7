from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from rest_framework import serializers

from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import number, percent
from cmms.core.serializers import Input
from reliability import engine
from reliability.engine.trend import SIGNIFICANCE
from reliability.reports import Report, Table
from reliability.reports.life import band_name, thinned
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.table_inputs import Numbers

MOST_POINTS = 20_000
FORMS = {1: _("Line"), 2: _("Parabola")}
STATISTICS: dict[str, StrOrPromise] = {
    "r_squared": "R²",
    "standard_error": _("Standard error"),
    "f_statistic": "F",
    "akaike": "Akaike",
    "schwarz": "Schwarz",
    "durbin_watson": "Durbin-Watson",
    "jarque_bera": "Jarque-Bera",
    "white": "White",
    "theil": "Theil",
}


class RegressionInput(Input):
    x = Numbers("x", _("In order of time. Up to 20,000."), MOST_POINTS)
    y = Numbers("y", _("One for each x."), MOST_POINTS)
    degree = inputs.whole(_("Degree"), 2, default=1, help_text=_("1 for a line, 2 for a parabola."))
    predict_at = Numbers(_("Predict at"), _("Further values of x."), 100, required=False)
    x_name = serializers.CharField(label=_("Name of x"), max_length=100, default="x")
    y_name = serializers.CharField(label=_("Name of y"), max_length=100, default="y")
    confidence = inputs.confidence()


@dataclass(frozen=True)
class Prediction:
    x: float
    y: float
    low: float
    high: float


@dataclass(frozen=True)
class FittedCurve(engine.Regression):
    """`other` is the parabola beside a line, or the line beside a parabola."""

    predictions: list[Prediction]
    other: engine.Regression | None


class RegressionStudy(Analysis[FittedCurve]):
    name = "regression"
    topic = Topic.FUTURE
    title = _("Regression")
    question = _("How does use relate to spending?")
    input = RegressionInput
    example = {
        "x": [2.1, 3.4, 4.0, 5.2, 6.1, 6.9, 8.3, 9.0, 10.4, 11.2],
        "y": [120, 188, 231, 284, 345, 371, 462, 480, 571, 596],
        **{"x_name": "Cost in thousands", "y_name": "Hours run", "predict_at": [12]},
    }

    @cached_property
    def points(self) -> tuple[Any, Any]:
        return np.array(self.given.x), np.array(self.given.y)

    def compute(self) -> FittedCurve:
        given, other = self.given, None
        fit, at = engine.regress(*self.points, given.degree), np.array(given.predict_at or [])
        with suppress(engine.BadData):
            other = engine.regress(*self.points, 3 - given.degree)
        rows = np.column_stack([at, engine.predict(*self.points, given.degree, at, given.confidence)])
        return FittedCurve(**vars(fit), predictions=[Prediction(*row) for row in rows.tolist()], other=other)

    def present(self, result: FittedCurve) -> Report:
        given, (x, y), fits = (
            self.given,
            self.points,
            sorted(filter(None, [result, result.other]), key=lambda fit: fit.degree),
        )
        across, shown = np.linspace(x.min(), x.max(), 60), list(thinned(range(len(x))))
        curves = {fit.degree: engine.predict(x, y, fit.degree, across, given.confidence).T for fit in fits}
        series = [
            Series(band_name(given.confidence), across, curves[given.degree][1], "band", curves[given.degree][2]),
            *(
                Series(FORMS[n], across, curve[0], "line" if n == given.degree else "dashed")
                for n, curve in curves.items()
            ),
            Series(_("Points"), x[shown], y[shown], "points"),
        ]
        residuals = [Series(_("Residuals"), x[shown], np.array(result.residuals)[shown], "points")]
        words = {
            "form": FORMS[given.degree],
            "share": percent(result.r_squared, 0),
            "x": given.x_name,
            "y": given.y_name,
        }
        headline = gettext("%(form)s: “%(x)s” explains %(share)s of the variation in “%(y)s”.") % words
        if not result.f_probability < SIGNIFICANCE:
            headline = gettext("There is no evidence that “%(y)s” depends on “%(x)s”.") % words
        meanings = _meanings(result)
        rows: list[list[StrOrPromise]] = [
            [label, meanings[name], *(number(getattr(fit, name), 4) for fit in fits)]
            for name, label in STATISTICS.items()
        ]
        terms = zip(
            ("1", "x", "x²"),
            result.coefficients,
            result.standard_errors,
            result.t_statistics,
            result.t_probabilities,
            strict=False,
        )
        tables = [
            Table(
                _("Tests"),
                [_("Statistic"), _("What it says"), *(FORMS[fit.degree] for fit in fits)],
                rows,
                text_columns=2,
            ),
            Table(
                _("Coefficients"),
                [_("Term"), _("Coefficient"), _("Standard error"), "t", _("Probability")],
                [
                    [term, number(value, 6), number(error), number(t), percent(chance)]
                    for term, value, error, t, chance in terms
                ],
                text_columns=1,
            ),
        ]
        if result.predictions:
            predicted = [[number(value, 4) for value in vars(prediction).values()] for prediction in result.predictions]
            tables.append(Table(_("Predictions"), [given.x_name, given.y_name, _("From"), _("To")], predicted))
        return Report(
            headline,
            charts=[
                Chart(_("Line and parabola"), Axis(given.x_name), Axis(given.y_name), series, wide=True),
                Chart(
                    _("Residuals"),
                    Axis(given.x_name),
                    Axis(""),
                    residuals,
                    _("They should show no pattern."),
                    wide=True,
                ),
            ],
            tables=tables,
            method=[
                _(
                    "A term with a probability under 5 per cent differs from zero. A relation does not show which is "
                    "the cause."
                )
            ],
        )


def _meanings(fit: FittedCurve) -> dict[str, str]:
    """A sentence for each statistic of the fit."""

    def preferred(criterion: Callable[[engine.Regression], float]) -> str:
        best = min(filter(None, [fit, fit.other]), key=criterion)
        return gettext("Lower is better, which favours: %s.") % FORMS[best.degree]

    meanings = {
        "r_squared": gettext("The share of the variation that is explained."),
        "standard_error": gettext("The usual distance of a point from the curve."),
        "f_statistic": gettext("The relation could be chance."),
        "akaike": preferred(lambda candidate: candidate.akaike),
        "schwarz": preferred(lambda candidate: candidate.schwarz),
        "durbin_watson": gettext("Near enough to 2: the errors look independent."),
        "jarque_bera": gettext("The errors look normal."),
        "white": gettext("The scatter looks even."),
        "theil": gettext("Over 0.05: predictions are rough."),
    }
    if fit.f_probability < SIGNIFICANCE:
        meanings["f_statistic"] = gettext("The relation is more than chance.")
    if abs(fit.durbin_watson - 2) > 4 / len(fit.residuals) ** 0.5:
        meanings["durbin_watson"] = gettext("Each error follows the one before, so the tests flatter the fit.")
    if fit.jarque_bera_probability < SIGNIFICANCE:
        meanings["jarque_bera"] = gettext("The errors are not normal, so the band is rough.")
    if fit.white_probability < SIGNIFICANCE:
        meanings["white"] = gettext("The scatter changes with x, so the band is rough.")
    if fit.theil < 0.05:
        meanings["theil"] = gettext("Under 0.05: good enough to predict with.")
    return meanings
