"""Condition monitoring models: measurement points, readings and alerts."""

from decimal import Decimal
from typing import Any, NamedTuple

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.display import number
from cmms.core.models import CodedRecord, NumberedRecord, Record, audit_trail
from cmms.core.validators import has_happened, not_negative
from equipment.models.registry import Component, Equipment

LARGEST_VALUE = 1e15
# Without a stated hysteresis: this share of the gap between alarm and limit, or else of the one level.
SHARE_OF_GAP, SHARE_OF_LEVEL = 0.05, 0.02


class Technique(models.TextChoices):
    VIBRATION = "vibration", _("Vibration")
    TEMPERATURE = "temperature", _("Temperature or thermography")
    OIL = "oil-analysis", _("Oil analysis")
    NOISE = "noise", _("Noise or ultrasound")
    WEAR = "wear", _("Wear, by dimension or weight")
    VISUAL = "visual", _("Visual")


class Level(models.TextChoices):
    ALARM = "alarm", _("Alarm")
    LIMIT = "limit", _("Limit")


class Side(NamedTuple):
    """The alarm and limit levels on one side. `sign` is 1 above and -1 below."""

    sign: int
    alarm: float | None
    limit: float | None
    hysteresis: float

    @property
    def first(self) -> float:
        return self.alarm if self.alarm is not None else self.limit or 0

    def level_at(self, value: float) -> str:
        if self.limit is not None and self.sign * (value - self.limit) >= 0:
            return Level.LIMIT
        return Level.ALARM if self.sign * (value - self.first) >= 0 else ""

    def is_clear_at(self, value: float) -> bool:
        return self.sign * (self.first - value) > self.hysteresis


def _figure(label: StrOrPromise, help_text: StrOrPromise = "", *validators: Any) -> Any:
    options = {"null": True, "blank": True, "help_text": help_text, "validators": validators}
    return models.DecimalField(label, max_digits=15, decimal_places=5, **options)  # type: ignore[arg-type]


def _count(label: StrOrPromise) -> Any:
    return models.PositiveSmallIntegerField(
        label, null=True, blank=True, validators=[MinValueValidator(3), MaxValueValidator(1000)]
    )


class MeasurementPoint(CodedRecord):
    name_fields = ("code", "name", "unit")
    has_running_figures = True
    location_path = "equipment__location"
    search_paths = ("search_text", "equipment__search_text")

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="points", verbose_name=_("machine"))
    component = models.ForeignKey(
        Component, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("component")
    )
    technique = models.CharField(_("technique"), max_length=16, choices=Technique, blank=True)
    unit = models.CharField(_("unit"), max_length=20, blank=True)

    alarm_high = _figure(_("high alarm"), _("A reading at or past an alarm raises a work request."))
    limit_high = _figure(_("high limit"), _("At a limit the request becomes urgent."))
    alarm_low = _figure(_("low alarm"))
    limit_low = _figure(_("low limit"))
    hysteresis = _figure(
        _("hysteresis"), _("How far inside the alarm a reading must return to clear it."), not_negative
    )

    is_exponential = models.BooleanField(_("its trend is exponential"), default=False)
    trend_since = models.DateTimeField(
        _("trend since"), null=True, blank=True, validators=[has_happened], help_text=_("By default, the last renewal.")
    )

    shaft_rpm = _figure(_("shaft speed in rpm"), "", not_negative)
    elements = _count(_("rolling elements"))
    element_diameter = _figure(_("element diameter"), "", not_negative)
    pitch_diameter = _figure(_("pitch diameter"), "", not_negative)
    contact_angle = _figure(_("contact angle in degrees"), "", not_negative)
    gear_teeth = _count(_("gear teeth"))

    # These fields are derived from the readings.
    last_read_at = models.DateTimeField(_("last read"), null=True, editable=False)
    last_value = models.FloatField(_("last value"), null=True, editable=False)

    history = audit_trail("last_read_at", "last_value")

    class Meta(CodedRecord.Meta):
        verbose_name = _("measurement point")
        verbose_name_plural = _("measurement points")

    @property
    def sides(self) -> list[Side]:
        pairs = ((1, self.alarm_high, self.limit_high), (-1, self.alarm_low, self.limit_low))
        return [self._side(*pair) for pair in pairs if pair[1:] != (None, None)]

    def _side(self, sign: int, *levels: Decimal | None) -> Side:
        known = [float(level) for level in levels if level is not None]
        usual = SHARE_OF_GAP * abs(known[-1] - known[0]) or SHARE_OF_LEVEL * abs(known[0])
        alarm, limit = (None if level is None else float(level) for level in levels)
        return Side(sign, alarm, limit, usual if self.hysteresis is None else float(self.hysteresis))


class Reading(Record):
    has_running_figures = True
    location_path = "point__equipment__location"
    search_paths = ("point__search_text",)

    point = models.ForeignKey(
        MeasurementPoint, models.PROTECT, related_name="readings", db_index=False, verbose_name=_("point")
    )
    read_at = models.DateTimeField(
        _("read"), blank=True, validators=[has_happened], help_text=_("Leave empty for now.")
    )
    value = models.FloatField(_("value"))

    history = audit_trail()

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("reading")
        verbose_name_plural = _("readings")
        constraints = [models.UniqueConstraint(fields=["point", "read_at"], name="one_reading_a_point_and_time")]

    def __str__(self) -> str:
        return f"{self.point} · {number(self.value, 6)} {self.point.unit}".rstrip()


class Alert(NumberedRecord):
    """One excursion of a point past its alarm, from the first such reading until one is well back inside."""

    number_prefix = "AL-"
    location_path = "point__equipment__location"
    search_fields = ("reference",)
    search_paths = ("search_text", "point__search_text")

    point = models.ForeignKey(MeasurementPoint, models.PROTECT, related_name="alerts", verbose_name=_("point"))
    level = models.CharField(_("level"), max_length=8, choices=Level)
    is_high = models.BooleanField(_("too high"), default=True)
    raised_at = models.DateTimeField(_("raised"))
    cleared_at = models.DateTimeField(_("cleared"), null=True, blank=True)
    peak = models.FloatField(_("worst reading"))
    # Named, not imported: orders belong to a higher app, which hears of alerts through a signal.
    request = models.ForeignKey(
        "workorders.WorkOrder", models.SET_NULL, null=True, blank=True, related_name="alerts", verbose_name=_("request")
    )

    history = audit_trail()

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("alert")
        verbose_name_plural = _("alerts")
        constraints = [
            models.UniqueConstraint(fields=["point"], condition=Q(cleared_at=None), name="one_open_alert_a_point")
        ]

    def __str__(self) -> str:
        return f"{self.reference} · {self.point}"
