"""Who works when, and what was committed for each week."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils.formats import date_format
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.models import CodedRecord, Record, User, audit_trail
from cmms.core.validators import not_negative, plausible_year
from workorders.models.jobs import Trade
from workorders.models.orders import WorkOrder

HOURS_IN_A_DAY = 24
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def day_hours(label: StrOrPromise, default: int) -> Any:
    limits = [not_negative, MaxValueValidator(HOURS_IN_A_DAY)]
    return models.DecimalField(label, max_digits=4, decimal_places=2, default=Decimal(default), validators=limits)


class Shift(CodedRecord):
    """The hours that a person has for work on each day: by weekday, or in a rotation. Its defaults are a usual week."""

    monday = day_hours(_("Monday"), 8)
    tuesday = day_hours(_("Tuesday"), 8)
    wednesday = day_hours(_("Wednesday"), 8)
    thursday = day_hours(_("Thursday"), 8)
    friday = day_hours(_("Friday"), 8)
    saturday = day_hours(_("Saturday"), 0)
    sunday = day_hours(_("Sunday"), 0)
    rotation = models.CharField(
        _("hours of each day in turn"),
        max_length=400,
        blank=True,
        help_text=_("In place of the weekdays. Four days on and four off is: 12 12 12 12 0 0 0 0"),
    )
    rotation_starts_on = models.DateField(
        _("first day of the rotation"), null=True, blank=True, validators=[plausible_year]
    )

    history = audit_trail()

    class Meta(CodedRecord.Meta):
        verbose_name = _("shift")
        verbose_name_plural = _("shifts")

    def hours_on(self, day: date) -> float:
        if self.rotation and self.rotation_starts_on:
            turn = self.rotation.split()
            return float(turn[(day - self.rotation_starts_on).days % len(turn)])
        return float(getattr(self, WEEKDAYS[day.weekday()]))


class CrewMember(Record):
    """A person's trades and shift."""

    search_paths = ("person__search_text",)

    person = models.OneToOneField(User, models.CASCADE, related_name="crew_member", verbose_name=_("person"))
    trades: models.ManyToManyField[Trade, Any] = models.ManyToManyField(
        Trade,
        blank=True,
        related_name="crew",
        verbose_name=_("trades"),
        help_text=_("Leave empty for someone who takes any work."),
    )
    shift = models.ForeignKey(
        Shift,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="crew",
        verbose_name=_("shift"),
        help_text=_("Leave empty for 8 hours from Monday to Friday."),
    )

    history = audit_trail()

    class Meta:
        ordering = ["person__key"]
        verbose_name = _("crew member")
        verbose_name_plural = _("crew")

    def __str__(self) -> str:
        return str(self.person)


class Absence(Record):
    name_fields = ("person", "first_day")
    search_fields = ("note",)
    search_paths = ("search_text", "person__search_text")

    person = models.ForeignKey(
        User,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="absences",
        verbose_name=_("person"),
        help_text=_("Leave empty for everyone, as on a public holiday."),
    )
    first_day = models.DateField(_("first day"), validators=[plausible_year])
    last_day = models.DateField(
        _("last day"), blank=True, validators=[plausible_year], help_text=_("Leave empty for one day.")
    )
    hours = models.DecimalField(
        _("hours away each day"),
        max_digits=4,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.01")), MaxValueValidator(HOURS_IN_A_DAY)],
        help_text=_("Leave empty for whole days."),
    )
    note = models.CharField(_("note"), max_length=200, blank=True, help_text=_("All staff can read it."))

    history = audit_trail()

    class Meta:
        ordering = ["-first_day", "-pk"]
        verbose_name = _("absence")
        verbose_name_plural = _("absences")
        constraints = [models.CheckConstraint(condition=Q(last_day__gte=F("first_day")), name="absence_runs_forward")]

    def __str__(self) -> str:
        return f"{self.person or _('Everyone')} · {date_format(self.first_day)}"


class Commitment(models.Model):
    """An order's place in a week's plan. It stays when the order is moved on unfinished."""

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="commitments")
    monday = models.DateField()
    planned_on = models.DateField()
    made_on = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["monday", "order"], name="committed_once_a_week")]

    def __str__(self) -> str:
        return f"{self.order}: {self.planned_on}"
