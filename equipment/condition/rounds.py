"""An inspection round: one box for each point, in the order of the machines."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.access import STAFF
from cmms.core.forms.fields import NumberField
from cmms.core.forms.records import KitForm
from cmms.core.http import next_url
from cmms.core.paging import first_of
from cmms.core.views.base import Page
from equipment.models import Alert, MeasurementPoint, Reading
from equipment.services.readings import readings

SHOWN_IN_A_ROUND = 100


class RoundForm(KitForm, forms.Form):
    def __init__(self, points: list[MeasurementPoint], *args: Any) -> None:
        super().__init__(*args)
        self.points = points
        self.fields = {f"point-{point.pk}": NumberField(label=point.name, required=False) for point in points}

    def rows(self) -> list[tuple[MeasurementPoint, forms.BoundField]]:
        return list(zip(self.points, self, strict=True))

    def readings(self) -> list[Reading]:
        values = zip(self.points, (self.cleaned_data[name] for name in self.fields), strict=True)
        return [Reading(point=point, value=value) for point, value in values if value is not None]


class RoundPage(Page):
    template_name = "equipment/round.html"
    roles = STAFF

    @cached_property
    def filterset(self) -> Any:
        return registry.kind_of(MeasurementPoint).filtered(self.request.user, self.request.GET)

    @cached_property
    def shown(self) -> tuple[list[MeasurementPoint], bool]:
        in_service = self.filterset.rows.filter(equipment__retired_at=None)
        return first_of(in_service.order_by("equipment__key", "key"), SHOWN_IN_A_ROUND)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        chosen = [self.filterset.form[name] for name in ("location", "equipment")]
        points, is_cut = self.shown
        return {"form": context.get("form") or RoundForm(points), "filters": chosen, "is_cut": is_cut}

    def post(self, request: Any) -> HttpResponse:
        points, _is_cut = self.shown
        form = RoundForm(points, request.POST)
        if form.is_valid():
            with form.showing_refusals():
                readings.save_all(taken := form.readings(), by=request.user)
                messages.success(request, _("Readings saved: %d.") % len(taken))
                for alert in Alert.objects.filter(
                    point__in=[reading.point for reading in taken], cleared_at=None
                ).with_names():
                    messages.warning(request, f"{alert.get_level_display()}: {alert.point}")
                return redirect(next_url(request) or request.get_full_path())
        return self.show(form=form)
