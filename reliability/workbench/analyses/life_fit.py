from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.display import NOTHING, exact, number, percent
from cmms.core.serializers import Input
from equipment.units import amount
from reliability import engine
from reliability.assessments import wording
from reliability.assessments.figures import FEWEST_FAILURES, POOR_FIT_BELOW
from reliability.engine.regions import Interval
from reliability.reports import Figure, Report, Table
from reliability.reports.life import FittedLives, law_words, life_method
from reliability.reports.refusals import worded
from reliability.workbench.analyses import inputs
from reliability.workbench.analyses.base import Analysis, Topic
from reliability.workbench.analyses.observations import EXAMPLE, life_data, observations

# Past this many rows the other families would take seconds each.
MOST_RANKED = 20_000
TESTS = {
    "goodness": (_("Goodness of fit, by bootstrap"), _("The fitted law")),
    "kolmogorov_smirnov": (_("Kolmogorov-Smirnov"), _("The fitted law")),
    "anderson_darling": (_("Anderson-Darling"), _("The fitted law")),
    "smooth": (_("Smooth score test"), _("Weibull")),
    "mann": (_("Mann's spacings"), _("Weibull")),
    "hahn_shapiro": (_("Hahn-Shapiro"), _("Exponential")),
    "shape_one": (_("Likelihood ratio"), _("Weibull shape 1")),
}


class LifeFitInput(Input):
    observations = observations()
    family = serializers.ChoiceField(inputs.family_choices(engine.FAMILIES), default="weibull", label=_("Life law"))
    shape = inputs.Positive(
        _("Given shape"),
        _("Only if known from elsewhere. Without a failure, it gives a bound on the scale."),
        required=False,
        max_value=1000,
        style={"shown_when": "family weibull"},
    )
    confidence = inputs.confidence()
    unit = inputs.time_unit()


@dataclass(frozen=True)
class RankedFamily:
    """A lower AICc is better."""

    family: str
    life: engine.Life | None = None
    log_likelihood: float | None = None
    aicc: float | None = None
    why_no_fit: str | None = None


@dataclass(frozen=True)
class FittedLife:
    """Bounds are [low, high], by likelihood ratio. `life` is null for a given shape without a failure."""

    life: engine.Life | None
    failures: int
    suspensions: int
    confidence: float
    bounds: dict[str, Interval]
    log_likelihood: float | None = None
    corrected_shape: float | None = None
    mean_life: float | None = None
    b10: float | None = None
    b10_bounds: Interval | None = None
    fits_well: bool | None = None
    tests: dict[str, engine.Outcome] = field(default_factory=dict)
    ranking: list[RankedFamily] = field(default_factory=list)


class LifeFit(Analysis[FittedLife]):
    name = "life-fit"
    topic = Topic.LIFE
    title = _("Life fit")
    question = _("Does it wear out, and which law describes its life?")
    input = LifeFitInput
    example = {"observations": EXAMPLE, "unit": "h"}

    @cached_property
    def data(self) -> engine.LifeData:
        return life_data(self.given.observations)

    @cached_property
    def lives(self) -> FittedLives:
        try:
            fit = engine.fit_life(self.data, self.given.family, self.given.shape)
        except engine.NoFit as error:
            if self.given.family != "weibull" or self.given.shape:
                raise
            offer = gettext("Give a shape to get a bound on the scale.")
            message = f"{worded(error)} {offer}"
            raise engine.NoFit(message, error.code) from error
        return FittedLives(fit, self.given.confidence, self.given.unit)

    def compute(self) -> FittedLife:
        data, confidence = self.data, self.given.confidence
        if self.given.shape and not data.failures:
            scale = engine.scale_without_failures(data, self.given.shape, confidence)
            return FittedLife(None, 0, data.suspensions, confidence, {"scale": scale})
        fit = self.lives.fit
        goodness = engine.goodness_of_fit(fit)
        tests = {name: outcome for name, outcome in self._tests(goodness) if outcome}
        verdict = tests.get("goodness") or tests.get("smooth")
        return FittedLife(
            fit.life,
            data.failures,
            data.suspensions,
            confidence,
            self.lives.bounds,
            fit.log_likelihood,
            goodness.corrected_shape if goodness else None,
            fit.life.mean,
            self.lives.b10,
            self.lives.b10_bounds,
            verdict.probability >= POOR_FIT_BELOW if verdict else None,
            tests,
            [_ranked(*outcome) for outcome in engine.rank_families(data)] if len(data.time) <= MOST_RANKED else [],
        )

    def _tests(self, goodness: engine.Goodness | None) -> Iterator[tuple[str, engine.Outcome | None]]:
        data = self.data
        if goodness:
            yield from (("goodness", goodness.verdict), ("kolmogorov_smirnov", goodness.kolmogorov_smirnov))
            yield "anderson_darling", goodness.anderson_darling
        elif self.given.family == "weibull" and not self.given.shape and not data.is_interval.any():
            yield "smooth", engine.smooth_test(data)
        yield "mann", engine.mann_test(data)
        yield "hahn_shapiro", engine.hahn_shapiro_test(data)
        yield "shape_one", engine.shape_one_test(data)

    def present(self, result: FittedLife) -> Report:
        counts = Figure(_("Failures"), exact(result.failures), _("Suspensions: %s") % exact(result.suspensions))
        if result.life is None:
            return self._bound_alone(result, counts)
        lives, figures = self.lives, [counts, *self.lives.figures()]
        if result.corrected_shape:
            corrected = Figure(_("Corrected shape"), number(result.corrected_shape), _("less its small-sample bias"))
            figures.insert(2, corrected)
        raised = {"few-failures": result.failures < FEWEST_FAILURES, "poor-fit": result.fits_well is False}
        return Report(
            self._headline(result),
            [*figures, Figure(_("Mean life"), lives.time(result.mean_life))],
            [wording.WARNINGS[code] for code, applies in raised.items() if applies],
            [lives.probability_plot(), lives.reliability(), lives.unreliability(), lives.density(), lives.hazard()],
            [table for table in (_ranking_table(result, self.given.family), _tests_table(result)) if table.rows],
            [
                life_method(result.confidence),
                _(
                    "Each probability is the chance of a statistic this extreme if the hypothesis holds. The first "
                    "test gives the verdict. It refits seeded samples drawn from the fitted law and suspended like "
                    "yours. Families within 2 of the best AICc describe the lives about equally well."
                ),
            ],
        )

    def _headline(self, result: FittedLife) -> str:
        words = {"b10": self.lives.time(result.b10), "mean": self.lives.time(result.mean_life)}
        if self.given.family == "weibull" and not self.given.shape:
            return wording.pattern_sentence(wording.shape_pattern(result.failures, *result.bounds["shape"]), **words)
        return gettext("Under this law the mean life is %(mean)s, and one in ten fails by %(b10)s.") % words

    def _bound_alone(self, result: FittedLife, counts: Figure) -> Report:
        worst = engine.Weibull(self.given.shape, result.bounds["scale"][0])
        words = {
            "shape": number(worst.shape),
            "scale": amount(worst.scale, self.given.unit),
            "b10": amount(float(worst.quantile(0.1)), self.given.unit),
            "confidence": percent(result.confidence, 0),
        }
        sentence = gettext(
            "No failure yet. If the shape is %(shape)s, the scale is above %(scale)s and the B10 life above %(b10)s, "
            "with %(confidence)s confidence."
        )
        return Report(sentence % words, [counts])


def _ranked(family: str, fit: engine.LifeFit | engine.NoFit) -> RankedFamily:
    if isinstance(fit, engine.NoFit):
        return RankedFamily(family, why_no_fit=worded(fit))
    return RankedFamily(family, fit.life, fit.log_likelihood, fit.aicc)


def _ranking_table(result: FittedLife, chosen: str) -> Table:
    best = min((row.aicc for row in result.ranking if row.aicc is not None), default=0)
    rows = [
        [
            str(inputs.FAMILY_NAMES[row.family]),
            law_words(row.life) if row.life else row.why_no_fit or "",
            number(row.log_likelihood, 6),
            NOTHING if row.aicc is None else number(row.aicc - best, 2),
        ]
        for row in result.ranking
    ]
    header = [_("Family"), _("Fit"), _("Log-likelihood"), _("AICc above the best")]
    shown = next((index for index, row in enumerate(result.ranking) if row.family == chosen), None)
    return Table(_("The families, best first"), header, rows, shown, text_columns=2)


def _tests_table(result: FittedLife) -> Table:
    rows = [
        [
            *map(str, TESTS[name]),
            gettext("Rejected") if outcome.probability < POOR_FIT_BELOW else gettext("Not rejected"),
            number(outcome.statistic),
            percent(outcome.probability),
        ]
        for name, outcome in result.tests.items()
    ]
    header = [_("Test"), _("Hypothesis"), _("At 5 per cent"), _("Statistic"), _("Probability")]
    return Table(_("Tests"), header, rows, text_columns=3)
