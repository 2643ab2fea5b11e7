from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.core.validators import MinValueValidator
from django.db import models
from django.db.models import F, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.fields import MoneyField
from cmms.core.models import Customisable, NumberedRecord, Record, User, audit_trail
from cmms.core.validators import has_happened, not_negative, plausible_year
from equipment.models import Component, Equipment, Failure, Supplier
from equipment.models.attribution import Attributed
from inventory.models import Part, Refurbishment, RemovalReason
from workorders.models.jobs import JobTemplate, Operation, Trade, optional_hours, optional_value
from workorders.models.terms import (
    CORRECTIVE,
    DONE,
    DROPPED,
    OPEN,
    UNCHOSEN,
    Method,
    Priority,
    RepairClass,
    Status,
    WorkKind,
)

# Sums of an order's lines, stored on the order so that lists and the dashboard need not add them up.
TOTALS = ("labour_hours", "labour_cost", "parts_cost", "cost")


def optional(model: Any, label: StrOrPromise, **options: Any) -> Any:
    """A foreign key that may be empty, and keeps the record that it names from being deleted."""
    options.setdefault("related_name", "+")
    return models.ForeignKey(model, models.PROTECT, null=True, blank=True, verbose_name=label, **options)


def past_instant(label: StrOrPromise, **options: Any) -> Any:
    return models.DateTimeField(label, null=True, blank=True, validators=[has_happened], **options)


class WorkOrder(Customisable, Attributed, NumberedRecord):
    """A request and the order that it becomes are one record, so nothing is lost between them."""

    number_prefix = "WO-"
    name_fields = ("reference", "title", "status")
    location_path = "equipment__location"
    spans = (("started_at", "completed_at"), ("stopped_at", "restarted_at"))
    is_numerous = True
    search_fields = ("title", "description", "report", "reference")
    search_paths = ("search_text", "equipment__search_text")

    title = models.CharField(_("work"), max_length=200)
    equipment = models.ForeignKey(Equipment, models.PROTECT, related_name="work_orders", verbose_name=_("machine"))
    component = optional(Component, _("component"))
    description = models.TextField(_("description"), blank=True)
    kind = models.CharField(_("kind"), max_length=20, choices=WorkKind, default=WorkKind.CORRECTIVE)
    priority = models.CharField(_("priority"), max_length=8, choices=Priority, default=UNCHOSEN)
    status = models.CharField(_("status"), max_length=16, choices=Status, blank=True)
    status_reason = models.CharField(_("reason"), max_length=300, blank=True)

    due_on = models.DateField(_("due"), null=True, blank=True, validators=[plausible_year])
    planned_on = models.DateField(
        _("planned day"),
        null=True,
        blank=True,
        db_index=True,
        validators=[plausible_year],
        help_text=_("When it is to be done. The due date stays as it is."),
    )
    assignees = models.ManyToManyField(User, blank=True, related_name="work_orders", verbose_name=_("assigned to"))
    template = optional(JobTemplate, _("job template"), help_text=_("The order gets its operations and its parts."))
    repair_class = models.CharField(_("repair class"), max_length=20, choices=RepairClass, blank=True)
    method = models.CharField(_("method"), max_length=24, choices=Method, blank=True)
    spare_unit = optional(
        Part, _("spare unit"), help_text=_("For an exchange. One is reserved, and the one removed goes for repair.")
    )
    unit_repair = models.ForeignKey(Refurbishment, models.SET_NULL, null=True, editable=False, related_name="+")
    standby = optional(Equipment, _("standby machine"), help_text=_("It does this machine's work during the repair."))
    standby_from = past_instant(_("standby took over"), help_text=_("No production is lost from then on."))
    contractor = optional(Supplier, _("contractor"))
    estimated_hours = optional_hours(_("estimated hours"))
    stops_machine = models.BooleanField(_("the machine stands during the work"), default=False)
    renews: models.ManyToManyField[Component, Any] = models.ManyToManyField(
        Component,
        blank=True,
        related_name="renewing_orders",
        verbose_name=_("components renewed"),
        help_text=_("Their lives start again when the order is completed."),
    )
    renews_machine = models.BooleanField(_("leaves the whole machine as good as new"), default=False)

    plan = optional("workorders.Plan", _("plan"), related_name="orders")
    missed = models.PositiveIntegerField(_("dates missed"), default=0, editable=False)
    failure = models.OneToOneField(
        Failure, models.PROTECT, null=True, blank=True, related_name="order", verbose_name=_("failure")
    )
    # The temporary fix that this order makes good: a failure, its order, or both.
    follows_failure = models.ForeignKey(
        Failure, models.SET_NULL, null=True, editable=False, related_name="follow_ups", verbose_name=_("temporary fix")
    )
    follows_order = models.ForeignKey(
        "self", models.SET_NULL, null=True, editable=False, related_name="follow_ups", verbose_name=_("follows up")
    )

    stopped_at = past_instant(_("machine stopped"), help_text=_("In a corrective order, this records the failure."))
    restarted_at = past_instant(_("machine restarted"))
    started_at = past_instant(_("started"))
    completed_at = past_instant(_("completed"), db_index=True)
    accepted_at = past_instant(_("accepted"), editable=False)
    report = models.TextField(_("work done"), blank=True)

    material_cost = MoneyField(_("material bought for it"), null=True, blank=True)
    contractor_cost = MoneyField(_("contractor's cost"), null=True, blank=True)
    other_cost = MoneyField(_("other cost"), null=True, blank=True)
    labour_hours = models.DecimalField(_("labour hours"), max_digits=12, decimal_places=2, default=0, editable=False)
    labour_cost = MoneyField(_("labour cost"), max_digits=18, default=0, editable=False)
    parts_cost = MoneyField(_("parts from stock"), max_digits=18, default=0, editable=False)
    cost = MoneyField(_("total cost"), max_digits=18, default=0, editable=False)

    history = audit_trail(*TOTALS, "unit_repair")

    # Set by the flow, which alone may change the status.
    is_stepping = False
    # Set by the scheduler on a new order: the smaller plans whose work it gets.
    included_plan_ids: Sequence[int] = ()

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("work order")
        verbose_name_plural = _("work orders")
        indexes = [models.Index(fields=["status", "due_on"]), models.Index(fields=["due_on"])]
        constraints = [
            models.CheckConstraint(condition=Q(status__in=Status.values), name="order_has_a_known_status"),
            models.CheckConstraint(condition=Q(completed_at__gte=F("started_at")), name="completion_follows_start"),
            models.CheckConstraint(condition=Q(restarted_at__gte=F("stopped_at")), name="restart_follows_stop"),
            models.CheckConstraint(
                condition=Q(status__in=DONE, completed_at__isnull=False) | (~Q(status__in=DONE) & Q(completed_at=None)),
                name="only_done_work_has_a_completion",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.reference} · {self.title}"

    def url_beyond_limits(self, user: User) -> str:
        return reverse("job", args=[self.pk]) if user in self.assignees.all() else ""

    @property
    def is_open(self) -> bool:
        return self.status in OPEN

    @property
    def is_overdue(self) -> bool:
        return self.is_open and self.due_on is not None and self.due_on < timezone.localdate()

    @property
    def is_breakdown(self) -> bool:
        return self.kind in CORRECTIVE and self.stopped_at is not None

    @property
    def standby_until(self) -> datetime | None:
        """When the standby machine was free again, if it is."""
        return self.restarted_at or self.completed_at

    @property
    def takes_parts(self) -> bool:
        return self.status not in DROPPED

    @property
    def removal_reason(self) -> str:
        """Why a part comes off in this work, unless its issue says otherwise."""
        return RemovalReason.FAILURE if self.kind in CORRECTIVE else RemovalReason.PREVENTIVE

    def add_up(self) -> None:
        costs = (self.labour_cost, self.parts_cost, self.material_cost, self.contractor_cost, self.other_cost)
        self.cost = sum((Decimal(cost) for cost in costs if cost), Decimal(0))


class OrderLine(Record):
    location_path = "order__equipment__location"
    search_paths = ("search_text", "order__search_text")

    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="%(class)ss", verbose_name=_("work order"))

    class Meta:
        abstract = True
        ordering = ["pk"]


class Step(Operation, OrderLine):
    """A line of the checklist, and of the repair sheet."""

    job_field = "order"

    actual_hours = optional_hours(_("actual hours"))
    value = optional_value(_("measured value"))
    done_at = past_instant(_("done"), editable=False)
    done_by = optional(User, _("done by"), editable=False)
    lubrication_point = models.ForeignKey(
        "LubricationPoint", models.SET_NULL, null=True, editable=False, related_name="+"
    )

    history = audit_trail()

    class Meta(Operation.Meta):
        verbose_name = _("step")
        verbose_name_plural = _("steps")

    @property
    def is_out_of_limits(self) -> bool:
        if self.value is None:
            return False
        is_low = self.lower_limit is not None and self.value < self.lower_limit
        return is_low or (self.upper_limit is not None and self.value > self.upper_limit)


class Labour(OrderLine):
    order = models.ForeignKey(WorkOrder, models.CASCADE, related_name="labour", verbose_name=_("work order"))
    worked_on = models.DateField(_("day"), default=timezone.localdate, db_index=True, validators=[plausible_year])
    trade = models.ForeignKey(Trade, models.PROTECT, related_name="+", verbose_name=_("trade"))
    worker = optional(User, _("worker"))
    hours = models.DecimalField(
        _("hours"), max_digits=8, decimal_places=2, validators=[MinValueValidator(Decimal("0.01"))]
    )
    # The trade's rate on that day, kept so that a later rate never rewrites past work.
    rate = MoneyField(_("cost of an hour"), max_digits=8, default=0, editable=False, validators=[not_negative])
    # The step whose actual hours this entry books.
    step = models.OneToOneField(Step, models.CASCADE, null=True, editable=False, related_name="labour")

    history = audit_trail()

    class Meta(OrderLine.Meta):
        verbose_name = _("labour entry")
        verbose_name_plural = _("labour")

    def __str__(self) -> str:
        return f"{self.order.reference} · {self.trade.name}"

    @property
    def cost(self) -> Decimal:
        return round(self.hours * self.rate, 2)


class Comment(OrderLine):
    search_fields = ("text",)

    text = models.TextField(_("comment"), max_length=10_000)

    history = audit_trail()

    class Meta(OrderLine.Meta):
        verbose_name = _("comment")
        verbose_name_plural = _("comments")

    def __str__(self) -> str:
        return Truncator(self.text).chars(60)
