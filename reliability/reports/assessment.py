from typing import Any
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.display import NOTHING, exact, hours, number, percent
from equipment.models import HOURS, Failure
from inventory.models import Installation
from reliability import engine
from reliability.assessments import wording
from reliability.assessments.figures import CONFIDENCE
from reliability.assessments.lives import life_data
from reliability.assessments.storage import stored_lives
from reliability.models import Assessment, RecordedLife
from reliability.models.studies import Family
from reliability.reports.elements import Figure, Report, between
from reliability.reports.life import FittedLives, law_words, life_method


def records_url(assessment: Assessment) -> str:
    """The list of the records that an assessment comes from."""
    names = ("equipment",) if assessment.equipment_id else ("equipment_type", "component", "part", "supplier")
    codes = {name: record.code for name in names if (record := getattr(assessment, name))}
    model: Any = Failure
    if part := assessment.part:
        is_undated = not part.installations.exists() and RecordedLife.objects.filter(part=part).exists()
        model = RecordedLife if is_undated else Installation
    return f"{registry.kind_of(model).url('list')}?{urlencode(codes)}"


def indicators(assessment: Assessment) -> list[Figure]:
    """The figures that need no life model."""
    why_not = {name: wording.REASONS[code] for name, code in assessment.missing.items()}
    url, mtbf_note = records_url(assessment), why_not.get("mtbf", "")
    if assessment.mtbf:
        mtbf_note = between(assessment.in_unit(assessment.mtbf_low), assessment.in_unit(assessment.mtbf_high))
    elif assessment.mtbf_low:
        mtbf_note = _("Very likely above %(low)s") % {"low": assessment.in_unit(assessment.mtbf_low)}
    figures = [
        Figure(
            _("Failures"),
            exact(assessment.failures),
            _("in %s of operation") % assessment.in_unit(assessment.operating_time),
            url,
        ),
        Figure(_("MTBF"), assessment.in_unit(assessment.mtbf), mtbf_note, url),
    ]
    if assessment.part_id:
        return figures
    repairs = _("Known downtimes: %s") % exact(assessment.known_downtimes)
    return [
        *figures,
        Figure(_("MTTR"), hours(assessment.mttr), why_not.get("mttr", repairs), url),
        Figure(_("Availability"), percent(assessment.availability), why_not.get("availability", ""), url),
    ]


def assessment_report(assessment: Assessment) -> Report:
    figures, charts, shape_bounds = indicators(assessment), [], None
    unit = {"unit": _("operating hours") if assessment.unit == HOURS else assessment.unit}
    if assessment.shape is None:
        figures.append(Figure(_("Weibull model"), NOTHING, wording.REASONS[assessment.missing["life"]]))
    else:
        lives = FittedLives(engine.fit_life(life_data(stored_lives(assessment))), CONFIDENCE, assessment.unit)
        figures += lives.figures()
        charts, shape_bounds = [lives.probability_plot(), lives.reliability(), lives.hazard()], lives.bounds["shape"]
    if assessment.pinned_life:
        law = law_words(engine.life_from(assessment.pinned_life))
        figures.append(Figure(_("Law for advice"), Family(assessment.pinned_family).label, law))
    if assessment.failure_rate:
        figures.append(
            Figure(_("Failure rate"), number(1000 * assessment.failure_rate), _("per 1,000 %(unit)s") % unit)
        )
    if not assessment.part_id:
        figures.append(_trend(assessment))
    return Report(
        wording.headline(assessment, shape_bounds),
        figures,
        [wording.WARNINGS[code] for code in assessment.warning_codes],
        charts,
        method=[
            _(
                "Failures of one machine that touch or overlap count as one stoppage. Operating time runs on the "
                "machine's clock meter. Without one it is calendar time less downtime, times the share of the week "
                "that the machine runs. A preventive renewal ends a life as a suspension."
            ),
            _(
                "MTBF is operating time divided by failures, with two-sided chi-square bounds at 90 per cent. MTTR is "
                "the mean of the known downtimes. Availability is MTBF / (MTBF + MTTR), both in hours."
            ),
            life_method(CONFIDENCE),
            _("The trend is the Laplace test at 5 per cent, pooled over the machines."),
        ],
    )


def _trend(assessment: Assessment) -> Figure:
    if not assessment.trend:
        return Figure(_("Trend"), NOTHING, wording.REASONS[assessment.missing["trend"]])
    note = _("Laplace statistic %s") % number(assessment.laplace, 2)
    if assessment.power_law_shape:
        note += "; " + _("power-law shape %s") % number(assessment.power_law_shape)
    return Figure(_("Trend"), wording.TRENDS[assessment.trend], note)
