"""The pages that need no sign-in, and the labels that lead to them."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views import View
from django.views.decorators.cache import never_cache

from cmms.core.access import PLANNERS
from cmms.core.errors import RuleBroken
from cmms.core.forms.records import KitForm
from cmms.core.printing import Label
from cmms.core.security import rates
from cmms.core.security.addresses import client_address
from cmms.core.views.labels import LabelsPage
from workorders.models import PublicLabel, PublicReport, Status
from workorders.models.reporting import new_secret
from workorders.reporting import public

LONGEST_TEXT = 1000
PROGRESS: dict[str, Any] = {
    Status.REQUESTED: _("The workshop has your report."),
    Status.PLANNED: _("The work is planned."),
    Status.IN_PROGRESS: _("The work has started."),
    Status.ON_HOLD: _("The work is on hold."),
    **dict.fromkeys([Status.COMPLETED, Status.ACCEPTED], _("The work is completed.")),
}
CLOSED = _("The report was closed without work.")


class PublicReportForm(KitForm, forms.Form):
    text = forms.CharField(label=_("What happened"), max_length=LONGEST_TEXT, widget=forms.Textarea({"rows": 4}))
    is_down = forms.BooleanField(label=_("The machine has stopped"), required=False)


@method_decorator([login_not_required, never_cache], name="dispatch")
class PublicPage(View):
    """Not found unless the site allows public reports. Wrong addresses count as guesses."""

    def dispatch(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not settings.PUBLIC_REPORTS:
            raise Http404
        if wait := rates.BAD_LABELS.wait(client_address(request)):
            return rates.too_many(request, wait)
        try:
            response = super().dispatch(request, *args, **kwargs)
        except Http404:
            rates.BAD_LABELS.spend(client_address(request))
            raise
        response["X-Robots-Tag"] = "noindex"
        return response

    def show(self, label: PublicLabel, **context: Any) -> HttpResponse:
        return render(self.request, "workorders/public_report.html", {"machine": label.equipment.name, **context})


class PublicReportPage(PublicPage):
    def label(self, key: str) -> PublicLabel:
        valid = PublicLabel.objects.filter(revoked_at=None).exclude(equipment__retired_at__lte=timezone.now())
        return get_object_or_404(valid.select_related("equipment"), secret=key)

    def get(self, request: Any, key: str) -> HttpResponse:
        return self.show(self.label(key), form=PublicReportForm())

    def post(self, request: Any, key: str) -> HttpResponse:
        label, form = self.label(key), PublicReportForm(request.POST)
        if form.is_valid():
            wait = rates.REPORTS_FROM_ADDRESS.spend(client_address(request)) or rates.REPORTS_ON_LABEL.spend(label.pk)
            if wait:
                return rates.too_many(request, wait)
            with form.showing_refusals():
                return redirect(
                    public.report(label, once=request.POST.get("once") or new_secret(), **form.cleaned_data)
                )
        return self.show(label, form=form)


class ProgressPage(PublicPage):
    def get(self, request: Any, key: str) -> HttpResponse:
        receipts = PublicReport.objects.filter(label__revoked_at=None).select_related("label__equipment", "order")
        receipt = get_object_or_404(receipts, secret=key)
        return self.show(receipt.label, progress=PROGRESS.get(receipt.order.status if receipt.order else "", CLOSED))


class PublicLabelsPage(LabelsPage):
    model = PublicLabel
    roles = PLANNERS

    def label(self, record: Any) -> Label:
        if record.revoked_at:
            raise RuleBroken(gettext("This label is revoked."))
        lines = [record.equipment.name, "", gettext("Scan to report a failure")]
        return Label(record.equipment.code, lines, self.address(record.report_path))
