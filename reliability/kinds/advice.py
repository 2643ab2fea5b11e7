from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.utils.translation import gettext_lazy as _

from cmms.core import display, navigation, registry
from cmms.core.access import BUYERS, PLANNERS, READERS, Access
from cmms.core.declarations import Action, Kind, Panel, Section, Tool
from cmms.core.errors import Conflict
from cmms.core.http import SignedInRequest, next_url
from cmms.core.menus import Menu
from cmms.core.models import User
from cmms.core.navigation import Link
from cmms.core.tables import Column, RecordTable
from reliability import panels
from reliability.advising import decisions, sentences
from reliability.advising.follow_ups import follow_up
from reliability.advising.previews import preview
from reliability.api.advice import AdviceSerializer, CostsSerializer, DecisionSerializer, DismissalSerializer
from reliability.api.previews import ApplicationSerializer
from reliability.kinds.results import ResultFilterSet
from reliability.models import Advice, AdviceKind, Assessment, Assumptions, Decision, Proposal
from reliability.reports.advice import advice_report, follow_up_table
from reliability.reports.findings import Finding, findings_of
from reliability.services import assumptions
from reliability.workbench.advice_inputs import advice_charts

TONES = {"open": "warning", "applied": "good"}
# A preview shows so many orders at once, and the others up to the second number on request.
FIRST_ORDERS, MOST_ORDERS = 12, 500


def _status(advice: Advice) -> str:
    return display.badge(advice.get_status_display(), TONES.get(advice.status, "neutral"))


def _outcome(decision: Decision) -> str:
    return display.badge(_("Applied"), "good") if decision.is_applied else display.badge(_("Dismissed"), "neutral")


def _preview(request: SignedInRequest, advice: Advice) -> dict[str, Any]:
    back = {"back_url": next_url(request) or advice.get_absolute_url()}
    try:
        shown = preview(advice, request.user)
    except Conflict as error:
        return {"refusal": str(error), **back}
    return {
        "preview": shown,
        "first_orders": shown.orders[:FIRST_ORDERS],
        "later_orders": shown.orders[FIRST_ORDERS:MOST_ORDERS],
        "unlisted": len(shown.orders[MOST_ORDERS:]),
        **back,
    }


class AboutTable(RecordTable):
    about = Column(_("About"), str)
    yearly_saving = Column(_("Saving a year"), sentences.saving, sort_by="yearly_saving", numeric=True)


class AdviceTable(AboutTable):
    proposal = Column(_("Proposal"), sentences.proposed, sort_by="proposal")
    status = Column(_("Status"), _status, sort_by="status")


@registry.register
class AllAdvice(Kind[Advice]):
    """The best policy for each component and part. `?status=open` is the inbox. Nothing changes until it is applied."""

    name = "advice"
    model = Advice
    access = Access(view=READERS)
    icon = "lightbulb"
    intro = _("Advice appears by itself once components and parts have failures on record.")
    columns = ["about", "kind", "proposal", "yearly_saving", "failures", "status"]
    filters = ["status", "kind", "proposal", "equipment_type", "component", "part", "equipment", "is_estimated"]
    actions = [
        Action(
            name="apply",
            label=_("Apply"),
            run=decisions.apply,
            input=ApplicationSerializer,
            roles=BUYERS,
            done=_("The advice is applied."),
            offered=decisions.is_applicable,
            preview=Panel("preview", "", "reliability/preview.html", _preview),
        ),
        Action(
            name="dismiss",
            label=_("Dismiss"),
            run=decisions.dismiss,
            input=DismissalSerializer,
            roles=BUYERS,
            done=_("The advice is dismissed until the evidence changes."),
            offered=decisions.is_open,
            icon="x",
            is_usual=False,
        ),
        Action(
            name="state-costs",
            label=_("State the two costs"),
            run=assumptions.state_costs,
            input=CostsSerializer,
            roles=PLANNERS,
            done=_("The costs are stated, and the advice is being worked out again."),
            offered=assumptions.takes_costs,
            icon="coins",
            is_usual=False,
        ),
    ]
    table = AdviceTable
    filterset = ResultFilterSet
    serializer = AdviceSerializer

    def queryset(self, user: User) -> Any:
        return super().queryset(user).with_staleness()

    def status(self, record: Advice) -> str:
        return _status(record)

    def offered_actions(self, record: Advice, user: User) -> list[Action]:
        return super().offered_actions(record, user) if user.role in PLANNERS or record.kind == AdviceKind.STOCK else []


class DecisionTable(AboutTable):
    is_applied = Column(_("Decision"), _outcome, sort_by="is_applied")


@registry.register
class Decisions(Kind[Decision]):
    """Advice that was applied or dismissed. One that was applied has a `{id}/follow-up/`."""

    name = "decisions"
    model = Decision
    service = decisions.decisions
    access = Access(view=READERS)
    icon = "gavel"
    menu = Menu.RELIABILITY
    intro = _("Advice that is applied or dismissed is kept here, with what happened afterwards.")
    sections = [Section("", ("reason",))]
    columns = ["about", "summary", "is_applied", "yearly_saving", "created_at"]
    filters = ["is_applied", "kind", "equipment_type", "part"]
    table = DecisionTable
    serializer = DecisionSerializer

    def status(self, record: Decision) -> str:
        return _outcome(record)


def _advice(request: SignedInRequest, advice: Advice) -> dict[str, Any]:
    assessment = Assessment.objects.filter(population=advice.population).defer("lives", "months").first()
    earlier = Decision.objects.visible_to(request.user).filter(topic=advice.topic).select_related("created_by")[:10]
    report = advice_report(advice, assessment, request.user)
    report = replace(report, charts=report.charts or advice_charts(advice))
    return {
        "result": advice,
        "report": report,
        "findings": _findings(request, advice, assessment),
        "asks_costs": request.user.role in PLANNERS and (advice.proposal == Proposal.ENTER or advice.is_estimated),
        "decisions": earlier,
    }


def _findings(request: SignedInRequest, advice: Advice, assessment: Assessment | None) -> list[tuple[Finding, str]]:
    return [(found, found.records_url(assessment) if assessment else "") for found in findings_of(advice, request.user)]


def _decision(request: SignedInRequest, decision: Decision) -> dict[str, Any]:
    found = follow_up(decision)
    return {"table": found and found.figures and follow_up_table(found)}


def _assumptions_url(request: SignedInRequest, advice: Advice | None) -> str:
    if not advice or advice.kind in (AdviceKind.STOCK, AdviceKind.CONDITION):
        return ""
    kind, back = registry.kind_of(Assumptions), {"next": advice.get_absolute_url()}
    if stored := Assumptions.objects.filter(population=advice.population).values_list("pk", flat=True).first():
        return f"{kind.url('edit', stored)}?{urlencode(back)}"
    names = ["equipment"] if advice.equipment else ["equipment_type", "component", "part"]
    codes = {name: record.code for name in names if (record := getattr(advice, name))}
    return f"{kind.url('add')}?{urlencode(codes | back)}"


def _on_assessment(request: SignedInRequest, assessment: Assessment) -> dict[str, Any]:
    advice = Advice.objects.visible_to(request.user).filter(topic=assessment.policy_topic).first()
    return {
        "advice": advice,
        "sentence": advice and sentences.headline(advice),
        "findings": findings_of(advice, request.user) if advice else [],
    }


navigation.add_page(Link(Menu.TOP, _("Advice"), "inbox", "lightbulb", READERS, stands_for="advice:list"))
registry.kind_of(Advice).cards.append(
    Panel("report", "", "reliability/advice.html", _advice, stamp=panels.result_stamp)
)
registry.kind_of(Advice).tools.append(
    Tool(_("State its costs or reliability"), "sliders-horizontal", _assumptions_url, PLANNERS)
)
registry.kind_of(Decision).cards.append(Panel("follow-up", "", "reliability/decision.html", _decision))
registry.kind_of(Assessment).cards.append(Panel("advice", "", "reliability/advice_link.html", _on_assessment, order=5))
