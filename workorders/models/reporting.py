"""Who hears of a breakdown, and the labels with which anyone may report one."""

import secrets

from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.core.models import Record, User, audit_trail
from cmms.core.validators import plausible_year
from equipment.models import Equipment
from workorders.models.orders import WorkOrder


def new_secret() -> str:
    return secrets.token_urlsafe(16)


class Duty(Record):
    """A time in which a person answers the breakdowns of the machines that they see."""

    search_fields = ("note",)
    spans = (("starts_at", "ends_at"),)

    person = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("person"))
    starts_at = models.DateTimeField(_("on duty from"), default=timezone.now, validators=[plausible_year])
    ends_at = models.DateTimeField(
        _("on duty until"),
        null=True,
        blank=True,
        validators=[plausible_year],
        help_text=_("Leave empty for a duty with no end."),
    )
    note = models.CharField(_("note"), max_length=200, blank=True)

    history = audit_trail()

    class Meta:
        ordering = ["-starts_at", "-pk"]
        verbose_name = _("duty")
        verbose_name_plural = _("duties")
        constraints = [models.CheckConstraint(condition=Q(ends_at__gt=F("starts_at")), name="duty_ends_after_start")]

    def __str__(self) -> str:
        return str(self.person)


class PublicLabel(Record):
    """A label whose address lets anyone report on one machine, until it is revoked."""

    location_path = "equipment__location"
    search_fields = ("note",)
    search_paths = ("search_text", "equipment__search_text")

    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="public_labels", verbose_name=_("machine"))
    note = models.CharField(_("note"), max_length=200, blank=True)
    secret = models.CharField(max_length=32, unique=True, default=new_secret, editable=False)
    revoked_at = models.DateTimeField(_("revoked"), null=True, editable=False)

    history = audit_trail("secret")

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("public label")
        verbose_name_plural = _("public labels")

    def __str__(self) -> str:
        return str(self.equipment)

    @property
    def report_path(self) -> str:
        return reverse("public-report", args=[self.secret])


class PublicReport(models.Model):
    """The receipt of a report made without signing in. Its address shows how far the work has come."""

    label = models.ForeignKey(PublicLabel, models.CASCADE, related_name="reports")
    order = models.ForeignKey(WorkOrder, models.SET_NULL, null=True, related_name="+")
    secret = models.CharField(max_length=32, unique=True)

    def __str__(self) -> str:
        return str(self.label)

    def get_absolute_url(self) -> str:
        return reverse("public-progress", args=[self.secret])
