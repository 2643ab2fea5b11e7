from typing import Any

from django.utils.translation import gettext as _

from cmms.core.access import PLANNERS, STAFF
from cmms.core.forms import RecordForm
from cmms.core.models import User
from equipment.models import Component, CriticalityScore, Equipment
from workorders.models.terms import UNCHOSEN, Priority

REQUEST_FIELDS = ("title", "equipment", "description", "priority", "stopped_at")


class WorkForm(RecordForm):
    """Offers the people who can do work, and the components of the machine at hand."""

    def machine(self) -> Equipment | None:
        order = getattr(self.instance, "order", None)
        return order.equipment if order else None

    def choices_for(self, name: str, model: Any) -> Any:
        choices = super().choices_for(name, model)
        if model is User and not self.instance.pk:
            return choices.filter(is_active=True, role__in=STAFF)
        if model is Component and not self.is_bound and (machine := self.machine()):
            return choices.filter(equipment_types=machine.equipment_type_id)
        return choices


class OrderForm(WorkForm):
    """The work order form: five fields for a request, and the rest for planners."""

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, user=user, **kwargs)
        hidden = {"status"}
        if not self.instance.pk and user.role not in PLANNERS:
            hidden |= set(self.fields) - {*REQUEST_FIELDS, "seen_version"}
        if self.instance.pk and not self.instance.completed_at:
            hidden.add("completed_at")
        for name in hidden:
            del self.fields[name]
        if not self.instance.pk and CriticalityScore.objects.exists():
            priority: Any = self.fields["priority"]
            priority.choices = [("", _("By the machine's criticality")), *Priority.choices]
            priority.required, priority.initial = False, ""
            if self.initial.get("priority") is UNCHOSEN:
                del self.initial["priority"]

    def clean_priority(self) -> str:
        return self.cleaned_data["priority"] or UNCHOSEN

    def machine(self) -> Equipment | None:
        return self.instance.equipment if self.instance.pk else None
