"""Root-cause analyses: a problem, its whys, its causes, the actions against them, and what opens one."""

from datetime import datetime, time
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.core.fields import MoneyField
from cmms.core.models import NumberedRecord, Record, User, audit_trail
from cmms.core.validators import has_happened, plausible_year
from equipment.models import Component, Equipment, Failure, Remedy
from workorders.models import WorkOrder
from workorders.models.orders import optional
from workorders.models.terms import DROPPED


class Trigger(models.TextChoices):
    PERSON = "person", _("Opened by a person")
    REPEATS = "repeats", _("Repeating failure")
    COST = "cost", _("Costly failure")
    DOWNTIME = "downtime", _("Long stoppage")


class CauseCategory(models.TextChoices):
    MACHINE = "machine", pgettext_lazy("cause category", "Machine")
    METHOD = "method", pgettext_lazy("cause category", "Method")
    MATERIAL = "material", pgettext_lazy("cause category", "Material")
    PEOPLE = "people", pgettext_lazy("cause category", "People")
    MEASUREMENT = "measurement", pgettext_lazy("cause category", "Measurement")
    ENVIRONMENT = "environment", pgettext_lazy("cause category", "Environment")


def real_failures() -> Any:
    """The failures that count as evidence: neither a mere inspection nor excluded by a planner."""
    return Failure.objects.filter(exclusion_reason="").exclude(remedy=Remedy.INSPECTION)


class CauseAnalysis(NumberedRecord):
    """The search for why one machine, or one of its components, fails."""

    number_prefix = "RCA-"
    location_path = "equipment__location"
    search_fields = ("title", "description", "conclusion", "reference")
    search_paths = ("search_text", "equipment__search_text")

    title = models.CharField(_("problem"), max_length=200)
    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="cause_analyses", verbose_name=_("machine"))
    component = optional(Component, _("component"), help_text=_("Leave empty for all the machine's failures."))
    description = models.TextField(_("description"), max_length=10_000, blank=True)
    owner = optional(User, _("led by"))
    trigger = models.CharField(_("why it was opened"), max_length=10, choices=Trigger, default="person", editable=False)
    failure = models.ForeignKey(
        Failure, models.SET_NULL, null=True, editable=False, related_name="+", verbose_name=_("failure")
    )
    since = models.DateTimeField(
        _("failures since"),
        blank=True,
        validators=[has_happened],
        help_text=_("The failures from then until it was opened drew attention, so the comparison leaves them out."),
    )
    opened_at = models.DateTimeField(_("opened"), blank=True, validators=[has_happened])
    closed_at = models.DateTimeField(_("closed"), null=True, editable=False)
    conclusion = models.TextField(_("conclusion"), max_length=10_000, blank=True)

    history = audit_trail()

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("root-cause analysis")
        verbose_name_plural = _("root-cause analyses")
        constraints = [models.CheckConstraint(condition=Q(since__lte=F("opened_at")), name="failures_precede_analysis")]

    def __str__(self) -> str:
        return f"{self.reference} · {self.title}"

    @property
    def is_open(self) -> bool:
        return self.closed_at is None

    def failures(self) -> Any:
        """The problem's failures: those that drew attention, and all that followed."""
        found = real_failures().filter(equipment=self.equipment_id, occurred_at__gte=self.since)
        return found.filter(component=self.component_id) if self.component_id else found


class AnalysisLine(Record):
    location_path = "analysis__equipment__location"
    search_fields = ("text",)
    search_paths = ("search_text", "analysis__search_text")

    text: Any

    class Meta:
        abstract = True
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.text)


def _analysis(related_name: str) -> Any:
    return models.ForeignKey(
        CauseAnalysis, models.CASCADE, related_name=related_name, verbose_name=_("root-cause analysis")
    )


class Why(AnalysisLine):
    """A link in the chain of whys. It explains the one before it, and the first explains the problem."""

    analysis = _analysis("whys")
    text = models.CharField(_("because"), max_length=300)

    history = audit_trail()

    class Meta(AnalysisLine.Meta):
        verbose_name = _("why")
        verbose_name_plural = _("whys")


class PossibleCause(AnalysisLine):
    """A bone of the fishbone diagram."""

    analysis = _analysis("causes")
    category = models.CharField(_("category"), max_length=12, choices=CauseCategory)
    text = models.CharField(_("cause"), max_length=300)
    is_root = models.BooleanField(_("confirmed as a root cause"), default=False)

    history = audit_trail()

    class Meta(AnalysisLine.Meta):
        verbose_name = _("possible cause")
        verbose_name_plural = _("possible causes")


class Countermeasure(AnalysisLine):
    """An action against a cause. It is done when its order is, or on the day entered if it needs no order."""

    analysis = _analysis("actions")
    text = models.CharField(_("action"), max_length=200)
    due_on = models.DateField(_("due"), null=True, blank=True, validators=[plausible_year])
    order = models.ForeignKey(
        WorkOrder, models.SET_NULL, null=True, blank=True, related_name="countermeasures", verbose_name=_("work order")
    )
    done_on = models.DateField(
        _("done"),
        null=True,
        blank=True,
        validators=[plausible_year],
        help_text=_("For an action that needs no order, such as training."),
    )

    history = audit_trail()

    class Meta(AnalysisLine.Meta):
        verbose_name = _("action against a cause")
        verbose_name_plural = _("actions against causes")

    @property
    def live_order(self) -> WorkOrder | None:
        return self.order if self.order and self.order.status not in DROPPED else None

    @property
    def done_at(self) -> datetime | None:
        return self.latest_done_at and min(self.latest_done_at, timezone.now())

    @property
    def latest_done_at(self) -> datetime | None:
        """The instant by which it is done. Unlike `done_at`, it stands still during the day entered."""
        if order := self.live_order:
            return order.completed_at
        if not self.done_on:
            return None
        # The day's end, since a failure on that day may have come before the action.
        return timezone.make_aware(datetime.combine(self.done_on, time.max))


THRESHOLDS = ["repeats", "machine_repeats", "within_days", "cost", "downtime_hours", "most_open"]


def _count(label: Any, default: int, least: int, most: int, **options: Any) -> Any:
    limits = [MinValueValidator(least), MaxValueValidator(most)]
    return models.PositiveIntegerField(label, default=default, validators=limits, **options)


class CauseThresholds(Record):
    """What makes the worker open an analysis. There is one at most, and without it the defaults hold."""

    repeats = _count(_("failures of one component"), 3, 2, 1000, null=True, blank=True)
    machine_repeats = _count(_("failures of one machine that name no component"), 6, 2, 1000, null=True, blank=True)
    within_days = _count(_("within this many days"), 90, 1, 730)
    cost = MoneyField(
        _("repair cost of one failure"), null=True, blank=True, default=10_000, validators=[MinValueValidator(1)]
    )
    downtime_hours = _count(_("hours down in one failure"), 72, 1, 10_000, null=True, blank=True)
    most_open = _count(
        _("most open at a time"),
        5,
        0,
        1000,
        help_text=_("Of those that open by themselves. The costliest problems come first. With 0, none opens."),
    )

    history = audit_trail()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("thresholds for root-cause analyses")
        verbose_name_plural = _("thresholds for root-cause analyses")

    def __str__(self) -> str:
        return str(_("When an analysis opens"))

    @property
    def natural_code(self) -> str:
        return "thresholds"

    def refresh_lookups(self) -> None:
        self.key = self.natural_code  # Keys are unique, so there is no second row.

    @classmethod
    def in_force(cls) -> "CauseThresholds":
        return cls.objects.first() or cls()
