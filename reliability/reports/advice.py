from collections.abc import Iterator
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.display import NOTHING, exact, number, percent, rough_money
from reliability import engine
from reliability.advising import sentences
from reliability.advising.follow_ups import FollowUp
from reliability.assessments import wording
from reliability.models import Advice, AdviceKind, Assessment, StockRecommendation
from reliability.reports.elements import Figure, Report, Table, between
from reliability.reports.life import law_words
from reliability.reports.stock import recommendation_report
from workorders.models import Plan


def saving_range(advice: Advice) -> str:
    low, high = number(advice.saving_low), number(advice.saving_high)
    return "" if low == high else between(low, high)


def advice_report(advice: Advice, assessment: Assessment | None) -> Report:
    rows = [[_("Now"), sentences.present(advice)], [_("Proposed"), sentences.proposed(advice)]]
    figures = []
    if advice.yearly_saving is not None:
        figures.append(Figure(_("Saving a year"), rough_money(advice.yearly_saving), saving_range(advice)))
    if advice.kind == AdviceKind.CONDITION:
        point = Figure(_("Measurement point"), advice.basis["point"], url=advice.basis["url"])
        return Report(sentences.headline(advice), evidence=[point])
    if advice.kind == AdviceKind.STOCK:
        level = StockRecommendation.objects.select_related("part").filter(part=advice.part_id).first()
        stock = recommendation_report(level) if level else Report("")
        tables = [Table(_("Policy"), ["", _("Policy")], rows, 1, text_columns=2), *stock.tables]
        return Report(
            sentences.headline(advice), [*figures, *stock.figures], stock.warnings, stock.charts, tables, stock.method
        )
    for row, name in zip(rows, ("present", "proposed"), strict=True):
        rates = advice.basis.get(name) or advice.basis.get("present")
        row += [number(rates["failures"]), rough_money(rates["cost"])] if rates else [NOTHING, NOTHING]
    warnings = [sentences.NEEDS[code] for code in advice.missing]
    warnings += [
        wording.WARNINGS[code] for code in (assessment.warning_codes if assessment else ()) if code != "few-failures"
    ]
    header = ["", _("Policy"), _("Failures a year"), _("Cost a year")]
    return Report(
        sentences.headline(advice),
        [*figures, *_costs(advice)],
        warnings,
        [],
        [Table(_("Policy"), header, rows, 1, text_columns=2)],
        [
            _(
                "Replacing is advised only where the lower bound of the Weibull shape is above 1. The range of the "
                "saving comes from the laws at the edge of the fit's 90 per cent bounds, and leaves out any error in "
                "the costs."
            )
        ],
        evidence=list(_evidence(advice, assessment)),
    )


def _costs(advice: Advice) -> Iterator[Figure]:
    labels = {"preventive": _("Planned replacement"), "corrective": _("A failure"), "inspection": _("An inspection")}
    origins = {
        "stated": _("as stated"),
        "records": _("mean of %(jobs)s on record"),
        "estimated": _("taken from %(jobs)s repairs, without downtime"),
    }
    for name, cost in advice.basis.get("costs", {}).items():
        if cost["amount"]:
            yield Figure(labels[name], rough_money(cost["amount"]), origins[cost["origin"]] % cost)


def _evidence(advice: Advice, assessment: Assessment | None) -> Iterator[Figure]:
    yield Figure(_("Failures seen"), exact(advice.failures), url=assessment.get_absolute_url() if assessment else "")
    if law := advice.basis.get("life"):
        bound = (
            ""
            if advice.basis.get("is_patched")
            else _("Shape very likely above %s") % number(advice.basis["shape_low"])
        )
        label = _("Power-law process") if advice.basis.get("is_patched") else _("Life law")
        yield Figure(label, law_words(engine.life_from(law)), bound)
        yield Figure(_("Use of all units in a year"), advice.in_unit(advice.basis["yearly_use"]))
    if required := advice.basis.get("required_reliability"):
        yield Figure(_("Required reliability"), percent(required, 2))
    for code in advice.basis.get("plans", ()):
        yield Figure(_("Plan"), code, url=f"{registry.kind_of(Plan).url('list')}?{urlencode({'q': code})}")


def follow_up_table(found: FollowUp) -> Table:
    labels = {
        "failures": _("Failures"),
        "cost": _("Cost, with downtime"),
        "demand": _("Parts used"),
        "stockouts": _("Times that the shelf was emptied"),
    }
    rows = [
        [
            labels[name],
            *map(
                rough_money if name == "cost" else number,
                (compared.seen, round(compared.predicted, 2), compared.without and round(compared.without, 2)),
            ),
        ]
        for name, compared in found.figures.items()
    ]
    header = ["", _("Seen"), _("Predicted"), _("Under the former policy")]
    return Table(_("In the %s days since") % exact(int(found.days)), header, rows, text_columns=1)
