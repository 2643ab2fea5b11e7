from collections.abc import Iterator
from urllib.parse import urlencode

from django.conf import settings
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.charts import Axis, Chart, Series
from cmms.core.display import NOTHING, exact, number, rough_money
from cmms.core.models import User
from reliability import engine
from reliability.advising import sentences
from reliability.advising.follow_ups import FollowUp
from reliability.models import Advice, AdviceKind, Assessment, StockRecommendation
from reliability.reports.elements import Figure, Report, Table, between
from reliability.reports.findings import sites_of
from reliability.reports.life import law_words, titled
from reliability.reports.stock import recommendation_report
from workorders.models import Plan


def costs_more(advice: Advice) -> bool:
    """An interval chosen for safety can cost more than the present policy."""
    return (advice.yearly_saving or 0) < 0


def saving_range(advice: Advice) -> str:
    """The range of the saving or, where the advice `costs_more`, of its extra cost."""
    ends = [advice.saving_low, advice.saving_high]
    if costs_more(advice):
        ends = [end and -end for end in reversed(ends)]
    low, high = map(number, ends)
    return "" if low == high else between(low, rough_money(ends[1]))


def advice_report(advice: Advice, assessment: Assessment | None, user: User | None = None) -> Report:
    rows = [[_("Now"), sentences.present(advice)], [_("Proposed"), sentences.proposed(advice)]]
    figures = []
    if costs_more(advice):
        figures.append(Figure(_("Extra cost a year"), sentences.amount(advice), saving_range(advice)))
    elif advice.yearly_saving is not None:
        figures.append(Figure(_("Saving a year"), sentences.saving(advice), saving_range(advice)))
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
    if (advice.break_even_ratio or 0) >= 1:
        note = _("Replacing pays if a failure costs so many planned ones")
        figures.append(Figure(_("Break-even"), number(advice.break_even_ratio, 2), note))
    header = [_("Policy"), _("Failures a year"), _("Cost a year")]
    policies = Table(_("Policy"), header, [[f"{when}: {policy}", *rates] for when, policy, *rates in rows], 1, 1)
    return Report(
        sentences.headline(advice),
        [*figures, *_costs(advice)],
        [*(sentences.NEEDS[code] for code in advice.missing), *sentences.warnings(advice)],
        list(_cost_chart(advice)),
        [*_site_table(advice, user), *([policies] if "present" in advice.basis else [])],
        [
            _(
                "Many life laws are weighed by how well they explain the records, together with repeat visits, "
                "differences between sites and machines, a change over time, and repairs that renew nothing."
            ),
            _(
                "A change is proposed only if it saves 3 per cent of the cost under nine in ten of those laws. The "
                "range of the saving holds nine in ten of them, and allows for the scatter of recorded costs."
            ),
        ],
        evidence=list(_evidence(advice, assessment)),
    )


def _site_table(advice: Advice, user: User | None) -> Iterator[Table]:
    if sites := sites_of(advice, user):
        rows = [[s["name"], advice.in_unit(s["amount"]) if s["amount"] else _("Run to failure")] for s in sites]
        yield Table(_("By site"), [_("Site"), _("Interval")], rows, text_columns=1)


def _cost_chart(advice: Advice) -> Iterator[Chart]:
    if advice.kind != AdviceKind.INTERVAL or not (curve := advice.charts.get("cost")):
        return
    ages, (usual, low, high), present = curve["x"], curve["y"], advice.basis["present"]["cost"]
    series = [
        Series(_("Likely range"), ages, low, "band", high),
        Series(_("One interval for all sites") if advice.by_location else _("Expected cost"), ages, usual),
        Series(_("Now"), [ages[0], ages[-1]], [present, present], "dashed", colour=-1),
    ]
    if advice.amount and not advice.by_location and "proposed" in advice.basis:
        series.append(Series(_("Proposed"), [advice.amount], [advice.basis["proposed"]["cost"]], "optimum"))
    cost_axis = Axis(titled(_("Cost a year"), settings.CURRENCY), limits=(0, 1.5 * max(present, min(usual))))
    yield Chart(
        _("Cost of each interval"),
        Axis(titled(_("Interval"), advice.unit), from_zero=True),
        cost_axis,
        series,
        wide=True,
    )


def _costs(advice: Advice) -> Iterator[Figure]:
    labels = {"preventive": _("Planned replacement"), "corrective": _("A failure"), "inspection": _("An inspection")}
    origins = {
        "stated": _("as stated"),
        "records": _("mean of %(jobs)s on record"),
        "estimated": _("estimated, with the hours that repairs take"),
    }
    for name, cost in advice.basis.get("costs", {}).items():
        if cost["amount"]:
            yield Figure(labels[name], rough_money(cost["amount"]), origins[cost["origin"]] % cost)


def _evidence(advice: Advice, assessment: Assessment | None) -> Iterator[Figure]:
    yield Figure(_("Failures seen"), exact(advice.failures), url=assessment.get_absolute_url() if assessment else "")
    if law := advice.basis.get("life"):
        label = _("Power-law process") if advice.basis.get("is_patched") else _("Life law")
        yield Figure(label, law_words(engine.life_from(law)), "" if advice.pinned_life else _("the nearest single law"))
        yield Figure(_("Use of all units in a year"), advice.in_unit(advice.basis["yearly_use"]))
    if required := advice.basis.get("required_reliability"):
        yield Figure(_("Required reliability"), sentences.reliability(required))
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
