from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.models import Record, audit_trail
from equipment.models import Component, EquipmentType, FailureMode, MeasurementPoint
from workorders.models import Plan
from workorders.models.orders import optional


def _rating(label: StrOrPromise, help_text: StrOrPromise = "") -> Any:
    scale = [MinValueValidator(1), MaxValueValidator(10)]
    return models.PositiveSmallIntegerField(label, null=True, blank=True, validators=scale, help_text=help_text)


def _answer(label: StrOrPromise) -> Any:
    return models.BooleanField(label, null=True, blank=True)


class FmecaPolicy(models.TextChoices):
    MONITOR = "monitor", _("Monitor its condition")
    REPLACE = "replace", _("Replace it on schedule")
    TEST = "test", _("Test that it still works")
    REDESIGN = "redesign", _("Change the design")
    RUN_TO_FAILURE = "run-to-failure", _("Run to failure")


class FmecaRow(Record):
    """A way in which a type of machine can fail, rated from 1 to 10."""

    name_fields = ("component", "mode", "effect")
    search_fields = ("effect", "action", "taken")

    equipment_type = models.ForeignKey(EquipmentType, models.CASCADE, related_name="fmeca_rows", verbose_name=_("type"))
    component = optional(Component, _("component"))
    mode = optional(FailureMode, _("failure mode"))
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
    is_hidden = _answer(_("hidden"))
    is_dangerous = _answer(_("dangerous"))
    is_detectable = _answer(_("detectable"))
    wears_out = _answer(_("wears out"))
    plan = models.ForeignKey(
        Plan, models.SET_NULL, null=True, editable=False, related_name="fmeca_rows", verbose_name=_("plan")
    )
    points: "models.ManyToManyField[MeasurementPoint, Any]" = models.ManyToManyField(
        MeasurementPoint, blank=True, editable=False, related_name="fmeca_rows", verbose_name=_("measurement points")
    )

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

    @property
    def policy(self) -> FmecaPolicy | None:
        """The policy that the four answers lead to. None while an answer that it needs is missing."""
        if self.is_detectable is not False:
            return FmecaPolicy.MONITOR if self.is_detectable else None
        if self.wears_out is not False:
            return FmecaPolicy.REPLACE if self.wears_out else None
        if self.is_hidden is not False:
            return FmecaPolicy.TEST if self.is_hidden else None
        if self.is_dangerous is not False:
            return FmecaPolicy.REDESIGN if self.is_dangerous else None
        return FmecaPolicy.RUN_TO_FAILURE
