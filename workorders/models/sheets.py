"""The rows of an order's documents: its handover, findings, checks and measurements."""

from decimal import Decimal
from typing import Any

from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.models import User, audit_trail
from cmms.core.validators import has_happened
from equipment.models import Component, MeasurementPoint
from workorders.models.orders import OrderLine, WorkOrder, optional, past_instant
from workorders.models.terms import Outcome


def dimension(label: StrOrPromise, **options: Any) -> Any:
    return models.DecimalField(label, max_digits=14, decimal_places=4, null=True, blank=True, **options)


class Verdict(models.TextChoices):
    ACCEPTED = "accepted", _("Accepted")
    WITH_REMARKS = "accepted-with-remarks", _("Accepted with remarks")
    REFUSED = "refused", _("Refused")


class Handover(OrderLine):
    """A machine's stay in the workshop: a line of the register, and the minutes of its handover."""

    search_fields = ("workplace", "condition", "remarks")
    spans = (("received_at", "returned_at"),)

    received_at = models.DateTimeField(_("in"), default=timezone.now, validators=[has_happened])
    responsible = optional(User, _("responsible"))
    workplace = models.CharField(_("workplace"), max_length=100, blank=True)
    condition = models.TextField(_("condition going in"), blank=True)
    missing_parts = models.TextField(_("missing parts"), blank=True)
    accessories = models.TextField(_("accessories"), blank=True)
    returned_at = past_instant(_("out"))
    trial = models.TextField(_("trial"), blank=True)
    remarks = models.TextField(_("remarks"), blank=True)
    verdict = models.CharField(_("verdict"), max_length=24, choices=Verdict, blank=True)
    warranty_months = models.PositiveSmallIntegerField(_("warranty in months"), null=True, blank=True)

    history = audit_trail()

    class Meta:
        ordering = ["-received_at", "-pk"]
        verbose_name = _("handover")
        verbose_name_plural = _("handovers")
        constraints = [
            models.UniqueConstraint(fields=["order"], name="one_handover_an_order"),
            models.CheckConstraint(condition=Q(returned_at__gte=F("received_at")), name="out_follows_in"),
        ]

    def __str__(self) -> str:
        return str(self.order)


class Severity(models.TextChoices):
    NONE = "none", _("In order")
    MINOR = "minor", _("Minor")
    MAJOR = "major", _("Major")
    CRITICAL = "critical", _("Critical")


class Finding(OrderLine):
    name_fields = ("component", "finding")
    search_fields = ("finding", "action")

    component = optional(Component, _("component"))
    finding = models.CharField(_("finding"), max_length=300, blank=True)
    severity = models.CharField(_("severity"), max_length=8, choices=Severity, blank=True)
    action = models.CharField(_("action"), max_length=300, blank=True)
    request = models.OneToOneField(
        WorkOrder, models.SET_NULL, null=True, editable=False, related_name="origin", verbose_name=_("request")
    )

    history = audit_trail()

    class Meta(OrderLine.Meta):
        verbose_name = _("finding")
        verbose_name_plural = _("findings")

    def __str__(self) -> str:
        return " · ".join(filter(None, [self.component and self.component.name, self.finding]))


class Check(OrderLine):
    search_fields = ("requirement", "method", "result")

    requirement = models.CharField(_("requirement"), max_length=300)
    method = models.CharField(_("method"), max_length=200, blank=True)
    result = models.CharField(_("result"), max_length=200, blank=True)
    outcome = models.CharField(_("outcome"), max_length=4, choices=Outcome, blank=True)

    history = audit_trail()

    class Meta(OrderLine.Meta):
        verbose_name = _("check")
        verbose_name_plural = _("checks")

    def __str__(self) -> str:
        return self.requirement


class Fitness(models.TextChoices):
    WITHIN = "within-tolerance", _("In tolerance")
    WORN = "worn", _("Worn, still usable")
    PAST_LIMIT = "past-wear-limit", _("Past the wear limit")
    OUTSIDE = "out-of-tolerance", _("Out of tolerance")


class Measurement(OrderLine):
    search_fields = ("feature",)

    feature = models.CharField(_("what is measured"), max_length=200)
    unit = models.CharField(_("unit"), max_length=16, default="mm")
    nominal = models.DecimalField(_("nominal"), max_digits=14, decimal_places=4)
    lower_deviation = dimension(_("lower deviation"), help_text=_("Such as -0.02"))
    upper_deviation = dimension(_("upper deviation"), help_text=_("Such as 0.05"))
    wear_limit = dimension(_("wear limit"))
    before = dimension(_("before"))
    after = dimension(_("after"))
    point = optional(MeasurementPoint, _("measurement point"), help_text=_("The sizes also become its readings."))

    history = audit_trail()

    class Meta(OrderLine.Meta):
        verbose_name = _("measurement")
        verbose_name_plural = _("measurements")

    def __str__(self) -> str:
        return self.feature

    @property
    def tolerated(self) -> tuple[Decimal, Decimal]:
        return self.nominal + (self.lower_deviation or 0), self.nominal + (self.upper_deviation or 0)

    @property
    def verdict_before(self) -> Fitness | None:
        return self._fitness(self.before)

    @property
    def verdict_after(self) -> Fitness | None:
        return self._fitness(self.after)

    def _fitness(self, value: Decimal | None) -> Fitness | None:
        low, high = self.tolerated
        if value is None:
            return None
        if low <= value <= high:
            return Fitness.WITHIN
        # A shaft wears downwards and a bore upwards: the side on which the limit lies tells which.
        if self.wear_limit is None or (value < low) != (self.wear_limit <= low):
            return Fitness.OUTSIDE
        is_past = value < self.wear_limit if value < low else value > self.wear_limit
        return Fitness.PAST_LIMIT if is_past else Fitness.WORN
