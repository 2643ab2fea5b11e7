from decimal import Decimal

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _

from cmms.core.models import CodedRecord, ReferencedRecord, audit_trail
from cmms.core.validators import has_happened, not_negative
from equipment.models.registry import Equipment

HOURS = "h"


class Meter(CodedRecord):
    """A counter of a machine's use: hours, kilometres, cycles."""

    location_path = "equipment__location"
    search_paths = ("search_text", "equipment__search_text")

    name = models.CharField(_("name"), max_length=200, blank=True, help_text=_("Leave empty to use the code."))
    equipment = models.ForeignKey(Equipment, on_delete=models.PROTECT, related_name="meters", verbose_name=_("machine"))
    unit = models.CharField(_("unit"), max_length=20, default=HOURS, help_text=_("Such as h, km or cycles."))
    is_clock = models.BooleanField(
        _("the machine's clock"),
        default=False,
        help_text=_("The lives of the machine and its parts are counted on this meter."),
    )

    history = audit_trail()

    class Meta(CodedRecord.Meta):
        verbose_name = _("meter")
        verbose_name_plural = _("meters")
        constraints = [
            models.UniqueConstraint(fields=["equipment"], condition=Q(is_clock=True), name="one_clock_a_machine")
        ]


class MeterReading(ReferencedRecord):
    location_path = "meter__equipment__location"
    search_fields = ("reference", "notes")
    search_paths = ("search_text", "meter__search_text")

    meter = models.ForeignKey(
        Meter, on_delete=models.PROTECT, related_name="readings", db_index=False, verbose_name=_("meter")
    )
    read_at = models.DateTimeField(_("read"), validators=[has_happened], db_index=True)
    value = models.DecimalField(_("value"), max_digits=14, decimal_places=2, validators=[not_negative])
    restarts_at = models.DecimalField(
        _("restarts at"),
        max_digits=14,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[not_negative],
        help_text=_("Only if the meter was replaced or rolled over: what it shows from then on."),
    )
    notes = models.CharField(_("notes"), max_length=200, blank=True)

    history = audit_trail()

    class Meta:
        ordering = ["-read_at", "-pk"]
        verbose_name = _("meter reading")
        verbose_name_plural = _("meter readings")
        constraints = [
            models.UniqueConstraint(fields=["meter", "read_at"], name="one_meter_reading_an_instant"),
            models.CheckConstraint(condition=Q(value__gte=0, restarts_at__gte=0), name="meter_reading_not_negative"),
        ]

    def __str__(self) -> str:
        return f"{self.meter.code} · {date_format(timezone.localtime(self.read_at), 'DATETIME_FORMAT')}"

    @property
    def value_after(self) -> Decimal:
        """What the dial shows once this reading is taken."""
        return self.value if self.restarts_at is None else self.restarts_at
