"""The screen of a root-cause analysis, its PDF, its cards on other records, and the thresholds' form."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext as _

from cmms.core import audit, display, registry
from cmms.core.access import MANAGERS, READERS
from cmms.core.forms import RecordForm
from cmms.core.http import SignedInRequest
from cmms.core.printing.pdf import pdf_response
from cmms.core.views.base import Page
from equipment.models import Equipment, Failure
from reliability.causes import services, wording
from reliability.causes.dossier import Dossier
from reliability.models import CauseAnalysis, CauseThresholds, Countermeasure, PossibleCause, Why
from reliability.models.causes import THRESHOLDS
from workorders.models import WorkOrder

FAILURES_SHOWN = 6


def screen(request: SignedInRequest, analysis: CauseAnalysis) -> dict[str, Any]:
    user, dossier = request.user, Dossier(analysis)
    of_causes, of_actions = registry.kind_of(PossibleCause), registry.kind_of(Countermeasure)
    may_edit = analysis.is_open and registry.kind_of(Why).allows(user, "add")
    outcome, about = dossier.outcome, {"equipment": analysis.equipment, "component": analysis.component}
    header, periods = wording.table(outcome)
    return {
        "analysis": analysis,
        "may_edit": may_edit,
        "may_plan": analysis.is_open and of_actions.allows(user, "add"),
        "has_causes": any(bone.causes for bone in dossier.bones),
        "back": {
            name: urlencode({"next": f"{analysis.get_absolute_url()}#{name}"}) for name in ("whys", "causes", "actions")
        },
        "problem": wording.problem(analysis, dossier.failures),
        "failures": [
            (failure, display.hours(failure.downtime_hours), display.money(failure.cost))
            for failure in dossier.failures[:FAILURES_SHOWN]
        ],
        "failures_query": urlencode({name: record.code for name, record in about.items() if record}),
        "whys": analysis.whys.all(),
        "bones": [
            (bone.category, [(c, of_causes.offered_actions(c, user) if may_edit else []) for c in bone.causes])
            for bone in dossier.bones
        ],
        "countermeasures": [
            (action, display.badge(*wording.state_of(action)), of_actions.offered_actions(action, user))
            for action in dossier.actions
        ],
        "verdict": wording.badge(outcome),
        "headline": wording.headline(outcome),
        "notes": wording.notes(outcome),
        "has_comparison": outcome.after is not None,
        "header": header,
        "periods": periods,
    }


def of_failure(request: SignedInRequest, failure: Failure) -> dict[str, Any]:
    return {"analyses": services.covering(failure)}


def of_machine(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    return {"analyses": machine.cause_analyses.only("equipment", "reference", "title", "closed_at")[:5]}


def of_order(request: SignedInRequest, order: WorkOrder) -> dict[str, Any]:
    return {"analyses": CauseAnalysis.objects.visible_to(request.user).filter(actions__order=order).distinct()}


class AnalysisPdfPage(Page):
    roles = READERS

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        analysis = get_object_or_404(registry.kind_of(CauseAnalysis).queryset(request.user), pk=kwargs["pk"])
        return pdf_response(Dossier(analysis).sheet(), f"{analysis.reference}.pdf")


class ThresholdsForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = CauseThresholds
        fields = THRESHOLDS


class ThresholdsPage(Page):
    template_name = "reliability/causes/thresholds.html"
    roles = MANAGERS

    def form(self, data: Any = None) -> ThresholdsForm:
        return ThresholdsForm(data, instance=CauseThresholds.in_force(), user=self.request.user)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        stored = CauseThresholds.objects.first()
        return {"form": context.get("form") or self.form(), "entries": audit.history_of(stored) if stored else []}

    def post(self, request: Any) -> HttpResponse:
        form = self.form(request.POST)
        if form.is_valid():
            with form.showing_refusals():
                services.thresholds.save(form.instance, by=request.user)
                messages.success(request, _("The thresholds are saved."))
                return redirect("cause-analyses:list")
        return self.show(form=form)
