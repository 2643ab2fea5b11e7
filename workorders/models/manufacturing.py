"""Spare parts that the workshop makes, and their stages."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from cmms.core.fields import MoneyField
from cmms.core.models import NumberedRecord, Record, User, audit_trail
from cmms.core.validators import not_negative
from inventory.models import Movement, Part, Store
from workorders.models.jobs import optional_hours
from workorders.models.materials import quantity
from workorders.models.orders import WorkOrder, optional
from workorders.models.terms import Outcome


class Manufacture(NumberedRecord):
    """A spare part that the workshop makes."""

    number_prefix = "MF-"
    location_path = "order__equipment__location"
    search_fields = ("drawing", "material", "reference")
    search_paths = ("search_text", "part__search_text")

    order = models.ForeignKey(WorkOrder, models.PROTECT, related_name="manufactures", verbose_name=_("work order"))
    part = models.ForeignKey(Part, models.PROTECT, related_name="+", verbose_name=_("part"))
    quantity = quantity()
    drawing = models.CharField(_("drawing"), max_length=100, blank=True)
    material = models.CharField(_("material"), max_length=200, blank=True)
    material_cost = MoneyField(_("material cost"), null=True, blank=True, validators=[not_negative])
    store = optional(Store, _("store"), help_text=_("It enters this store when its last stage passes."))
    receipt = optional(Movement, _("receipt"), editable=False)

    history = audit_trail("receipt")

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("part to make")
        verbose_name_plural = _("parts to make")

    def __str__(self) -> str:
        return f"{self.reference} · {self.part.name}"


class Stage(Record):
    location_path = "manufacture__order__equipment__location"
    search_fields = ("operation", "workplace")

    manufacture = models.ForeignKey(Manufacture, models.CASCADE, related_name="stages", verbose_name=_("part to make"))
    operation = models.CharField(_("operation"), max_length=200)
    workplace = models.CharField(_("workplace"), max_length=100, blank=True)
    trade = optional("workorders.Trade", _("trade"))
    hours = optional_hours(_("hours"))
    inspection = models.CharField(_("inspection"), max_length=4, choices=Outcome, blank=True)
    inspected_by = optional(User, _("inspected by"), editable=False)

    history = audit_trail()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("stage")
        verbose_name_plural = _("stages")

    def __str__(self) -> str:
        return self.operation
