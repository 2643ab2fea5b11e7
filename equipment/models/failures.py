from datetime import timedelta
from typing import Any

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.fields import MoneyField
from cmms.core.models import CodedRecord, Customisable, ReferencedRecord, audit_trail
from cmms.core.validators import has_happened, not_negative
from equipment.models.attribution import Attributed
from equipment.models.registry import Component, Equipment


class Cause(CodedRecord):
    history = audit_trail()

    class Meta(CodedRecord.Meta):
        verbose_name = _("failure cause")
        verbose_name_plural = _("failure causes")


class FailureMode(CodedRecord):
    """How a failure shows itself: a leak, a seizure, a tear."""

    history = audit_trail()

    class Meta(CodedRecord.Meta):
        verbose_name = _("failure mode")
        verbose_name_plural = _("failure modes")


class Remedy(models.TextChoices):
    NEW_PART = "new-part", _("New part")
    REFURBISHED_PART = "refurbished-part", _("Refurbished part")
    ADJUSTMENT = "adjustment", _("Adjustment")
    TEMPORARY_FIX = "temporary-fix", _("Temporary fix")
    REPAIR = "repair", _("Repair of the old part")
    # Such a record stops the machine, but is no failure of its component.
    INSPECTION = "inspection", _("Inspection only")


# Remedies that renew nothing: the component keeps its age.
PATCHES = (Remedy.ADJUSTMENT, Remedy.TEMPORARY_FIX, Remedy.REPAIR, Remedy.INSPECTION)


def _waiting_hours(label: StrOrPromise) -> Any:
    hint = _("Left empty, it follows from the work order.")
    return models.DecimalField(
        label, max_digits=8, decimal_places=2, null=True, blank=True, validators=[not_negative], help_text=hint
    )


class Failure(Customisable, Attributed, ReferencedRecord):
    """A line of a machine's operation chart."""

    location_path = "equipment__location"
    name_fields = ("reference", "equipment", "occurred_at")
    spans = (("occurred_at", "restored_at"),)
    is_numerous = True
    search_fields = ("description", "reference", "conditions", "notes")
    search_paths = ("search_text", "equipment__search_text")

    equipment = models.ForeignKey(
        Equipment, on_delete=models.PROTECT, related_name="failures", db_index=False, verbose_name=_("machine")
    )
    occurred_at = models.DateTimeField(_("stopped"), validators=[has_happened], db_index=True)
    restored_at = models.DateTimeField(
        _("restarted"), null=True, blank=True, validators=[has_happened], help_text=_("Leave empty if not known.")
    )
    ongoing = models.BooleanField(_("still down"), default=False)
    description = models.TextField(_("what happened"), blank=True)
    component = models.ForeignKey(
        Component,
        on_delete=models.PROTECT,
        db_index=False,
        null=True,
        blank=True,
        related_name="failures",
        verbose_name=_("component"),
    )
    mode = models.ForeignKey(
        FailureMode,
        on_delete=models.PROTECT,
        db_index=False,
        null=True,
        blank=True,
        related_name="failures",
        verbose_name=_("failure mode"),
    )
    cause = models.ForeignKey(
        Cause,
        on_delete=models.PROTECT,
        db_index=False,
        null=True,
        blank=True,
        related_name="failures",
        verbose_name=_("cause"),
    )
    conditions = models.CharField(
        _("conditions"), max_length=200, blank=True, help_text=_("Load, weather or anything else unusual.")
    )
    remedy = models.CharField(_("remedy"), max_length=20, choices=Remedy, blank=True)
    repair_hours = models.DecimalField(
        _("repair hours"), max_digits=8, decimal_places=2, null=True, blank=True, validators=[not_negative]
    )
    waiting_people_hours = _waiting_hours(_("hours waiting for people"))
    waiting_parts_hours = _waiting_hours(_("hours waiting for parts"))
    awaited_part = models.ForeignKey(
        "inventory.Part",
        on_delete=models.PROTECT,
        db_index=False,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("part waited for"),
    )
    labour_cost = MoneyField(_("labour cost"), null=True, blank=True)
    material_cost = MoneyField(_("material cost"), null=True, blank=True)
    cost = MoneyField(
        _("total cost"),
        null=True,
        blank=True,
        help_text=_("Labour plus material, unless you enter another total. Negative for a credit."),
    )
    meter_value = models.DecimalField(
        _("meter value"),
        max_digits=14,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[not_negative],
        help_text=_("What the machine's clock meter showed. It counts as a reading if it fits between the others."),
    )
    notes = models.TextField(_("notes"), blank=True)
    exclusion_reason = models.CharField(_("excluded from the fit"), max_length=300, blank=True, editable=False)

    history = audit_trail()

    class Meta:
        ordering = ["-occurred_at", "-pk"]
        verbose_name = _("failure")
        verbose_name_plural = _("failures")
        indexes = [
            *(models.Index(fields=[name, "occurred_at"]) for name in ("equipment", "component", "mode", "cause")),
            models.Index(fields=["equipment"], condition=Q(ongoing=True), name="failure_still_down"),
            models.Index(fields=["awaited_part"], condition=Q(awaited_part__isnull=False), name="failure_awaited_part"),
        ]
        constraints = [
            models.CheckConstraint(condition=Q(restored_at__gte=F("occurred_at")), name="restart_follows_failure"),
            models.CheckConstraint(condition=Q(ongoing=False) | Q(restored_at=None), name="ongoing_has_no_restart"),
        ]

    def __str__(self) -> str:
        return f"{self.equipment.code} · {date_format(timezone.localtime(self.occurred_at), 'DATETIME_FORMAT')}"

    @property
    def downtime_hours(self) -> float | None:
        return None if self.restored_at is None else (self.restored_at - self.occurred_at) / timedelta(hours=1)
