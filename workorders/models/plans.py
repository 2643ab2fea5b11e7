from collections.abc import Collection
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.core.fields import MonthsField
from cmms.core.models import CodedRecord, Location, User, audit_trail
from cmms.core.models.locations import path_up
from cmms.core.validators import plausible_year
from equipment.models import Component, Equipment, EquipmentType, Meter
from inventory.models import Part
from workorders.models.jobs import JobTemplate, optional_hours
from workorders.models.orders import WorkOrder, optional
from workorders.models.terms import CORRECTIVE, Priority, RepairClass, WorkKind
from workorders.recurrence import Season

PLANNED_KINDS = [(kind.value, kind.label) for kind in WorkKind if kind not in CORRECTIVE]


class Period(models.TextChoices):
    DAY = "day", _("Days")
    WEEK = "week", _("Weeks")
    MONTH = "month", _("Months")
    YEAR = "year", _("Years")


class Counter(models.TextChoices):
    METER = "meter", _("A meter")
    OPERATING_HOURS = "operating-hours", _("The machine's operating hours")


class Timing(models.TextChoices):
    FIXED = "fixed", _("Fixed, whenever the work is done")
    FLOATING = "floating", _("From the last completion")
    RENEWAL = "renewal", _("From the last failure or renewal")


class Plan(CodedRecord):
    """Work that recurs on one machine, or on the machines of a type, everywhere or in one location."""

    location_path = "equipment__location"

    equipment = optional(Equipment, _("machine"), related_name="plans")
    equipment_type = optional(
        EquipmentType,
        _("type"),
        related_name="plans",
        help_text=_("Instead of one machine: every machine of this type, now or later."),
    )
    location = optional(
        Location,
        _("location"),
        related_name="plans",
        help_text=_("With a type: only its machines in this location and below it."),
    )
    is_active = models.BooleanField(_("active"), default=True, help_text=_("A paused plan raises no orders."))

    every = models.PositiveSmallIntegerField(
        _("every"), null=True, blank=True, validators=[MinValueValidator(1), MaxValueValidator(3650)]
    )
    unit = models.CharField(pgettext_lazy("of time", "unit"), max_length=8, choices=Period, blank=True)
    every_use = models.DecimalField(
        _("every so much use"),
        max_digits=12,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.01"))],
        help_text=_("In hours, or in the meter's unit."),
    )
    ages = models.CharField(
        _("at these ages"),
        max_length=1000,
        blank=True,
        help_text=_("Instead of one interval: the use since a renewal, as 4200, 5100, 5600. The last gap repeats."),
    )
    counter = models.CharField(_("use counted by"), max_length=16, choices=Counter, blank=True)
    meter = optional(Meter, _("meter"), related_name="plans", help_text=_("Leave empty for the machine's clock meter."))

    starts_on = models.DateField(
        _("starts on"),
        default=timezone.localdate,
        validators=[plausible_year],
        help_text=_("The first due date. A plan by use alone counts from this day."),
    )
    timing = models.CharField(
        _("intervals"),
        max_length=8,
        choices=Timing,
        default=Timing.FIXED,
        help_text=_(
            "A failure restarts the count only if its repair renews: an adjustment or a temporary fix does not. "
            "With both a period and a use, the first to come counts, and the work restarts both."
        ),
    )
    months = MonthsField(
        _("season"), default=list, blank=True, help_text=_("The plan rests in the other months. None means all year.")
    )
    part = optional(Part, _("part"), related_name="plans", help_text=_("Only to count from each fitting of this part."))
    notice_days = models.PositiveSmallIntegerField(
        _("days of notice"),
        default=0,
        validators=[MaxValueValidator(365)],
        help_text=_("How long before it is due the order is raised."),
    )

    description = models.TextField(_("instructions"), blank=True)
    template = optional(JobTemplate, _("job template"), help_text=_("Each order gets its operations and its parts."))
    kind = models.CharField(_("kind"), max_length=20, choices=PLANNED_KINDS, default=WorkKind.SYSTEMATIC)
    priority = models.CharField(_("priority"), max_length=8, choices=Priority, default=Priority.NORMAL)
    assignees = models.ManyToManyField(User, blank=True, related_name="plans", verbose_name=_("assigned to"))
    repair_class = models.CharField(_("repair class"), max_length=20, choices=RepairClass, blank=True)
    component = optional(Component, _("component"))
    estimated_hours = optional_hours(_("estimated hours"))
    stops_machine = models.BooleanField(_("the machine stands during the work"), default=False)
    renews: "models.ManyToManyField[Component, Any]" = models.ManyToManyField(
        Component, blank=True, related_name="renewing_plans", verbose_name=_("components renewed")
    )
    renews_machine = models.BooleanField(_("leaves the whole machine as good as new"), default=False)
    includes: "models.ManyToManyField[Plan, Any]" = models.ManyToManyField(
        "self",
        symmetrical=False,
        blank=True,
        related_name="included_in",
        verbose_name=_("includes"),
        help_text=_("Smaller services. Its order does their work too, and stands for theirs when they fall together."),
    )
    repair_cycle = models.CharField(
        _("repair cycle"),
        max_length=1000,
        blank=True,
        default="",
        db_default="",
        help_text=_(
            "The repairs from one overhaul to the next, one each interval, as RT, RT, RC1, RT, RT, RC2, RT, RT, RK. "
            "RT is a revision, RC1 and RC2 are current repairs, and RK is the overhaul."
        ),
    )

    history = audit_trail()

    class Meta(CodedRecord.Meta):
        verbose_name = _("plan")
        verbose_name_plural = _("plans")
        constraints = [
            models.CheckConstraint(
                condition=Q(equipment=None, equipment_type__isnull=False)
                | Q(equipment__isnull=False, equipment_type=None),
                name="plan_for_a_machine_or_a_type",
            ),
            models.CheckConstraint(condition=~Q(every=None, every_use=None, ages=""), name="plan_has_an_interval"),
            models.CheckConstraint(condition=Q(every__gt=0, every_use__gt=0), name="plan_moves_forwards"),
            models.CheckConstraint(condition=Q(location=None) | Q(equipment=None), name="plan_narrows_only_a_type"),
        ]

    @classmethod
    def visibility(cls, user: User) -> Q:
        if user.location_ids is None:
            return Q()
        types = Equipment.objects.visible_to(user).values("equipment_type")
        reaches_user = Q(location=None) | Q(location__in=_locations_above(user.location_ids))
        is_shared = Q(equipment_type__in=types) & reaches_user
        return super().visibility(user) | Q(location__in=user.location_ids) | is_shared

    @cached_property
    def location_ids(self) -> frozenset[int | None]:
        """Its location and those below it. `coverage.load_locations` fills this in for many plans at once."""
        return frozenset(Location.objects.ids_within(filter(None, [self.location_id])))

    @property
    def season(self) -> Season:
        return Season(self.months)

    def covers(self, machine: Equipment) -> bool:
        if self.equipment_type_id != machine.equipment_type_id:
            return self.equipment_id == machine.pk
        return not self.location_id or machine.location_id in self.location_ids

    def order_fields(self) -> dict[str, Any]:
        """The fields that each order copies from the plan, besides the people and the components."""
        same = ("description", "template_id", "kind", "priority", "repair_class", "estimated_hours")
        return {"title": self.name, **{n: getattr(self, n) for n in (*same, "stops_machine", "renews_machine")}}


def _locations_above(location_ids: Collection[int]) -> set[int]:
    parents = Location.objects.parent_ids()
    return {above for pk in location_ids for above in path_up(parents.get(pk), parents)}


class PlanStart(models.Model):
    """Where a machine stood when its plan got a new rule. It stops mattering at the next renewal or closed order."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="starts")
    equipment = models.ForeignKey(Equipment, models.CASCADE, related_name="+")
    # The last renewal, from which a floating plan counts its first interval, and the last closing of an order.
    renewed_at = models.DateTimeField(null=True)
    closed_at = models.DateTimeField(null=True)
    # For a machine that the rule made overdue: the day that it was given instead.
    due_on = models.DateField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan", "equipment"], name="one_start_a_plan_and_machine")]

    def __str__(self) -> str:
        return f"{self.plan} · {self.equipment}"


class Occurrence(models.Model):
    """One due date of a plan on a machine. It outlives its order, so that deleted work does not come straight back."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="occurrences")
    equipment = models.ForeignKey(Equipment, models.CASCADE, related_name="+")
    order = models.OneToOneField(WorkOrder, models.SET_NULL, null=True, related_name="occurrence")
    # The date that the plan gave: a planner who moves the order does not move the series.
    due_on = models.DateField()
    # Only where the use, and not the date, made it due.
    due_use = models.FloatField(null=True)
    # For work that somebody asked for ahead of time: the plan's date that it stands for.
    early_for = models.DateField(null=True)
    raised_at = models.DateTimeField(default=timezone.now)
    # The version in which the scheduler left the order. Any other means that a person has edited it.
    order_version = models.PositiveIntegerField(default=0)
    # When it was done, or else cancelled or deleted.
    closed_at = models.DateTimeField(null=True)
    is_done = models.BooleanField(default=False)
    # In place of an order of its own: the completed order of a larger service, which did this work too.
    done_within = models.ForeignKey(WorkOrder, models.SET_NULL, null=True, related_name="+")
    # Which repair of the plan's cycle it is, from 0.
    cycle_index = models.PositiveSmallIntegerField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "equipment"], condition=Q(closed_at=None), name="one_open_order_a_plan_and_machine"
            )
        ]

    def __str__(self) -> str:
        return f"{self.plan} · {self.due_on}"


class Inclusion(models.Model):
    """A smaller plan whose work an order was given. Later changes to the plans leave it as it is."""

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="inclusions")
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["order", "plan"], name="an_order_includes_a_plan_once")]

    def __str__(self) -> str:
        return f"{self.order} · {self.plan}"
