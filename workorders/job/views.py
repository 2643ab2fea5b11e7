from datetime import datetime
from functools import cached_property
from typing import Any

from django.http import Http404, HttpResponse, HttpResponseBase, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.access import EVERYONE, REPORTERS, STAFF
from cmms.core.display import custom_facts
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.services.attachments import HEIF
from cmms.core.services.records import beyond_own_locations
from cmms.core.views.attachments import converted_response, file_response
from cmms.core.views.base import Page
from cmms.core.views.changes import ChangeView
from equipment.models import Cause, Failure, Remedy
from workorders.documents import required
from workorders.job import access, parts
from workorders.job.changes import CHANGES, Sent
from workorders.job.state import file_link, state_of
from workorders.models import Labour, LabourRate, ProcedureStep, Step, Trade, WorkOrder
from workorders.models.procedure import FlowStep
from workorders.models.terms import CORRECTIVE, DROPPED
from workorders.services import procedure, sequence
from workorders.warranty.claims import covering

FAULTS_SHOWN = 3


class JobView(Page):
    roles = EVERYONE

    @cached_property
    def order(self) -> WorkOrder:
        related = ("equipment__equipment_type", "equipment__location", "failure", "template", "component")
        return get_object_or_404(access.jobs_of(self.request.user).select_related(*related), pk=self.kwargs["pk"])

    @cached_property
    def allowed_steps(self) -> set[FlowStep]:
        return procedure.allowed_steps(self.request.user)

    @cached_property
    def may_record(self) -> bool:
        return access.may_record(self.request.user, self.allowed_steps, self.order)


class JobPage(JobView):
    """Everything that doing one job takes. It shows no cost."""

    template_name = "workorders/job/page.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        order, user = self.order, self.request.user
        steps, takes_parts = list(order.steps.all()), self.may_record and user.role in STAFF
        faults = Failure.objects.filter(equipment=order.equipment_id).exclude(pk=order.failure_id or 0)
        manuals = access.files_of(order).exclude(record_type=order._meta.label_lower)
        listed = order.equipment.equipment_type.components.all()
        carried = parts.likely_parts(order, user) if takes_parts else []
        return {
            **context,
            "order": order,
            "steps": steps,
            "checklist": list(zip(steps, sequence.awaited_steps(steps), strict=True)),
            "covers": covering(order),
            "order_facts": custom_facts(order),
            "machine_facts": custom_facts(order.equipment),
            "faults": faults.select_related("component")[:FAULTS_SHOWN],
            "manuals": [{**file_link(order, file), "id": file.pk, "size": file.size} for file in manuals],
            "instructions": dict(ProcedureStep.objects.values_list("step", "instructions")),
            "unsigned": procedure.unsigned_documents(order, FlowStep.COMPLETE),
            "outgrown": required.outgrown(FlowStep.COMPLETE, order, user),
            "components": list(dict.fromkeys(filter(None, [*listed, order.component]))),
            "causes": Cause.objects.all(),
            "remedies": Remedy.choices,
            "is_corrective": order.kind in CORRECTIVE,
            "trades": self.trades(steps),
            "may_record": self.may_record,
            "may_start": self.may_record and FlowStep.START in self.allowed_steps,
            "may_complete": self.may_record and FlowStep.COMPLETE in self.allowed_steps,
            "takes_parts": takes_parts,
            "serial_numbers": parts.serial_numbers(carried, user),
            "not_whole": _("%(part)s is counted in whole pieces. Use %(quantity)s all the same?"),
            "too_long": _("%(time)s hours is longer than a shift. Book it all the same?"),
            "sees_order": WorkOrder.objects.visible_to(user).filter(pk=order.pk).exists(),
            "data": {
                "state": state_of(order),
                "parts": [parts.described(part) for part in carried],
                "bins": parts.bins(carried, user),
                "positions": parts.positions(order) if takes_parts else [],
            },
        }

    def trades(self, steps: list[Step]) -> list[Trade]:
        """The trades that have a rate: first the one that the user last booked, then the commonest of the steps."""
        last = Labour.objects.filter(worker=self.request.user).order_by("-pk").values_list("trade", flat=True).first()
        rated = LabourRate.objects.filter(valid_from__lte=timezone.localdate()).values("trade")
        needed = [step.trade_id for step in steps]
        return sorted(Trade.objects.filter(pk__in=rated), key=lambda trade: (trade.pk != last, -needed.count(trade.pk)))


class StatePage(JobView):
    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        return JsonResponse(state_of(self.order), headers={"Cache-Control": "no-store"})


class PartSearchPage(JobView):
    """Searches all parts, since the job's page carries only the likely ones."""

    roles = STAFF

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        text = request.GET.get("q", "").replace("\0", "")[:200]
        found = parts.search(text, request.user) if self.may_record else []
        held = set(parts.in_stock(request.user).filter(part__in=found))
        return JsonResponse({"parts": [parts.described(part) | {"isOut": part.pk not in held} for part in found]})


class FilePage(JobView):
    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponseBase:  # type: ignore[override]
        files, pk = access.files_of(self.order), request.GET.get("id", "")
        if not (pk.isdecimal() and len(pk) < 19):
            raise Http404
        file = get_object_or_404(files, pk=pk)
        return converted_response(request, file) if file.image_type == HEIF else file_response(file)


class JobChange(JobView, ChangeView):
    roles = REPORTERS
    http_method_names = ["post"]

    def act(self, data: QueryDict, files: Any, made_at: datetime) -> dict[str, Any]:
        order, name, user = self.order, self.kwargs["name"], self.request.user
        if name not in CHANGES:
            raise Http404
        if not self.may_record or (name == "part" and user.role not in STAFF):
            raise RuleBroken(_("Your role may read this job, but not record this."))
        if name in (FlowStep.START, FlowStep.COMPLETE) and name not in self.allowed_steps:
            raise RuleBroken(procedure.not_yours(FlowStep(name)))
        if order.status in DROPPED:
            raise Conflict(_("This order is cancelled or rejected. Reopen it first."))
        with beyond_own_locations():
            CHANGES[name](Sent(order, data, files.getlist("file"), made_at, user))
        return {"next": reverse("job", args=[order.pk])}
