from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.access import EVERYONE, REPORTERS
from cmms.core.models import Location
from cmms.core.views.base import Page
from equipment import services
from equipment.forms import ReportForm
from equipment.models import Equipment, Failure
from equipment.tables import machine_state


class ReportPage(Page):
    """Report a failure, or a restart, from a phone."""

    template_name = "equipment/report.html"
    roles = REPORTERS

    def make_form(self, data: Any = None) -> ReportForm:
        return ReportForm(data, initial={"equipment": self.request.GET.get("equipment")}, user=self.request.user)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        down = Failure.objects.visible_to(self.request.user).filter(ongoing=True).select_related("equipment")
        return {"form": context.get("form") or self.make_form(), "down": down[:20]}

    def post(self, request: Any) -> HttpResponse:
        form = self.make_form(request.POST)
        if form.is_valid():
            with form.showing_refusals():
                failure = services.failures.save(form.instance, by=request.user)
                messages.success(request, _("The failure is recorded."))
                return redirect(failure.equipment)
        return self.show(form=form)


@dataclass
class Branch:
    record: Location | Equipment
    state: str = ""
    below: list["Branch"] = field(default_factory=list)


class PlantTreePage(Page):
    """Locations, the machines in them, and the machines' assemblies."""

    template_name = "equipment/tree.html"
    roles = EVERYONE
    MOST_MACHINES = 1000

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        user = self.request.user
        machines = list(registry.kind_of(Equipment).queryset(user).select_related(None)[: self.MOST_MACHINES + 1])
        is_too_large = len(machines) > self.MOST_MACHINES
        places = {place.pk: Branch(place) for place in Location.objects.visible_to(user)}
        units = {} if is_too_large else {machine.pk: Branch(machine, machine_state(machine)) for machine in machines}
        top: dict[bool, list[Branch]] = defaultdict(list)
        for branch in places.values():
            above = places.get(branch.record.parent_id)
            (above.below if above else top[True]).append(branch)
        for machine in () if is_too_large else machines:
            above = units.get(machine.parent_id) or places.get(machine.location_id)
            (above.below if above else top[False]).append(units[machine.pk])
        return {"branches": top[True] + top[False], "is_too_large": is_too_large}
