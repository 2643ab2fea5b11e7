from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.core import display
from cmms.core.tables import Column, RecordTable
from reliability.assessments import wording
from reliability.models import Assessment, StockRecommendation


def pattern_badge(assessment: Assessment) -> str:
    return display.badge(*wording.PATTERNS[wording.pattern(assessment)])


def trust_badge(assessment: Assessment) -> str:
    return display.badge(*wording.TRUST[wording.trust(assessment)])


def _level(recommendation: StockRecommendation) -> str:
    if recommendation.level is None:
        needs = _("Needs an assumed life") if "assumed-life" in recommendation.missing else _("Needs data")
        return display.badge(needs, "warning" if recommendation.is_critical else "neutral")
    return f"{display.exact(recommendation.level)} {recommendation.part.unit}"


class AssessmentTable(RecordTable):
    population = Column(pgettext_lazy("of a thing", "Name"), str)
    failures = Column(_("Failures"), lambda row: display.exact(row.failures), sort_by="failures", numeric=True)
    mtbf = Column(_("MTBF"), lambda row: row.in_unit(row.mtbf), sort_by="mtbf", numeric=True)
    availability = Column(
        _("Availability"), lambda row: display.percent(row.availability), sort_by="availability", numeric=True
    )
    mttr = Column(_("MTTR"), lambda row: display.hours(row.mttr), sort_by="mttr", numeric=True)
    shape = Column(_("Shape"), lambda row: display.number(row.shape), sort_by="shape", numeric=True)
    pattern = Column(_("Pattern"), pattern_badge)
    trust = Column(_("Trust"), trust_badge)


class StockRecommendationTable(RecordTable):
    part = Column(_("Part"), str, sort_by="part__key")
    level = Column(_("Stock level"), _level, sort_by="level", numeric=True)
    mean_demand = Column(
        _("Demand in a lead time"), lambda row: display.number(row.mean_demand), sort_by="mean_demand", numeric=True
    )
    stockout_probability = Column(
        _("Chance of running out"),
        lambda row: display.percent(row.stockout_probability),
        sort_by="stockout_probability",
        numeric=True,
    )
    fill_rate = Column(
        _("Met from the shelf"), lambda row: display.percent(row.fill_rate), sort_by="fill_rate", numeric=True
    )
