from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.api.serializers import Input
from cmms.core.display import exact, number
from reliability import engine, wording
from reliability.analyses.base import Analysis, BoundsSerializer, Interval, LifeSerializer, Number
from reliability.assessing import CONFIDENCE, FEWEST_FAILURES, POOR_FIT_BELOW
from reliability.reports import Figure, Report
from reliability.reports.life import FittedLives, life_charts, life_figures, life_method

MOST_ROWS = 200_000


class ObservationSerializer(Input):
    time = Number(min_value=0)
    failed = serializers.BooleanField(default=True, help_text="False for a unit that was still running.")
    count = serializers.IntegerField(default=1, min_value=1, max_value=10**9)
    entry = Number(default=0, min_value=0, help_text="Its age when observation began.")


class LifeFitSerializer(Input):
    observations = serializers.ListSerializer[Any](
        child=ObservationSerializer(),
        allow_empty=False,
        max_length=MOST_ROWS,
        label=_("Lives"),
        help_text=_(
            "One life a line, in any unit of time. Columns: time; failed (1, or 0 if it was still running); and, if "
            "needed, count and entry (its age when observation began)."
        ),
    )
    family = serializers.ChoiceField([("weibull", "Weibull")], default="weibull", label=_("Life law"))
    confidence = Number(default=CONFIDENCE, min_value=0.5, max_value=0.999, label=_("Confidence of the bounds"))


class LifeFitResultSerializer(serializers.Serializer):
    life = LifeSerializer(source="fit.life")
    failures = serializers.IntegerField(source="fit.failures")
    suspensions = serializers.IntegerField(source="fit.suspensions")
    log_likelihood = Number(source="fit.log_likelihood")
    confidence = Number()
    bounds = BoundsSerializer()
    mean_life = Number(source="fit.life.mean", allow_null=True)
    b10 = Number()
    b10_bounds = Interval()
    misfit_probability = Number(allow_null=True, help_text="Below 0.05, the law fits poorly.")


def fit(observations: list[dict[str, Any]], family: str, confidence: float) -> FittedLives:
    columns = ([row[name] for row in observations] for name in ("time", "failed", "count", "entry"))
    return FittedLives.of(engine.LifeData(*columns), confidence)


def present(lives: FittedLives) -> Report:
    fit = lives.fit
    pattern = wording.shape_pattern(fit.failures, *lives.bounds.shape)
    raised = {
        "few-failures": fit.failures < FEWEST_FAILURES,
        "poor-fit": lives.misfit_probability is not None and lives.misfit_probability < POOR_FIT_BELOW,
    }
    return Report(
        wording.pattern_sentence(pattern, b10=number(lives.b10), mean=number(fit.life.mean)),
        [
            Figure(gettext("Failures"), exact(fit.failures), gettext("Suspensions: %s") % exact(fit.suspensions)),
            *life_figures(lives, number),
            Figure(gettext("Mean life"), number(fit.life.mean), gettext("in the unit of your times")),
        ],
        [wording.WARNINGS[code] for code, applies in raised.items() if applies],
        life_charts(lives, gettext("Age")),
        method=[life_method(lives.confidence)],
    )


LIFE_FIT = Analysis(
    name="life-fit",
    title=_("Life fit"),
    question=_("Does it wear out, and how long does it last?"),
    input=LifeFitSerializer,
    compute=fit,
    result=LifeFitResultSerializer,
    present=present,
    example={
        "observations": "time,failed,count\n2100,1,1\n3400,1,1\n3900,1,1\n4400,1,2\n5000,0,3\n"
        "5300,1,1\n6100,1,1\n6500,0,2\n7200,1,1\n7900,1,1\n"
    },
)
