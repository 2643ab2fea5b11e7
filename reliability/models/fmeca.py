from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.models import Record, audit_trail
from equipment.models import Component, EquipmentType, FailureMode


def _rating(label: StrOrPromise, help_text: StrOrPromise = "") -> Any:
    scale = [MinValueValidator(1), MaxValueValidator(10)]
    return models.PositiveSmallIntegerField(label, null=True, blank=True, validators=scale, help_text=help_text)


class FmecaRow(Record):
    """A way in which a type of machine can fail, rated from 1 to 10."""

    search_fields = ("effect", "action", "taken")

    equipment_type = models.ForeignKey(EquipmentType, models.CASCADE, related_name="fmeca_rows", verbose_name=_("type"))
    component = models.ForeignKey(
        Component, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("component")
    )
    mode = models.ForeignKey(
        FailureMode, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("failure mode")
    )
    effect = models.CharField(_("effect"), max_length=200, blank=True)
    severity = _rating(_("severity"), _("10 is the worst."))
    occurrence = _rating(_("occurrence"))
    detection = _rating(_("detection"), _("10 if it gives no warning."))
    action = models.CharField(_("action"), max_length=200, blank=True)
    severity_after = _rating(_("severity after"))
    occurrence_after = _rating(_("occurrence after"))
    detection_after = _rating(_("detection after"))
    # The code of the plan, or the number of the order, that the action became.
    taken = models.CharField(_("became"), max_length=64, blank=True, editable=False)

    history = audit_trail()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("FMECA row")
        verbose_name_plural = _("FMECA worksheet")

    def __str__(self) -> str:
        names = [term.name for term in (self.component, self.mode) if term]
        return " · ".join(filter(None, [*names, self.effect]))

    @property
    def risk(self) -> int | None:
        return (self.severity or 0) * (self.occurrence or 0) * (self.detection or 0) or None
