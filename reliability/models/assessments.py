from typing import Any

from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core.models import Record, User
from equipment.models import Component, Equipment, EquipmentType, Supplier
from inventory.models import Installation, Part
from reliability import engine
from reliability.keys import PopulationKey, Topic
from reliability.models.marks import Result


def member(model: type[Record], label: StrOrPromise) -> Any:
    """A foreign key to one of the records that define a population."""
    return models.ForeignKey(model, models.CASCADE, null=True, blank=True, related_name="+", verbose_name=label)


class Scope(models.TextChoices):
    EQUIPMENT = "equipment", _("Machine")
    TYPE = "type", _("Type")
    COMPONENT = "component", _("Component")
    PART = "part", _("Part")
    SUPPLIER = "supplier", _("Part by supplier")


class Assessment(Result):
    """What the lives of one population say. Bounds are two-sided, at 90 %."""

    name_fields = ("equipment", "equipment_type", "component", "part", "supplier")
    search_paths = tuple(f"{name}__search_text" for name in ("equipment", "equipment_type", "component", "part"))

    population = models.CharField(max_length=64, unique=True)
    scope = models.CharField(_("scope"), max_length=16, choices=Scope)
    equipment = member(Equipment, _("machine"))
    equipment_type = member(EquipmentType, _("type"))
    component = member(Component, _("component"))
    part = member(Part, _("part"))
    supplier = member(Supplier, _("supplier"))

    failures = models.PositiveBigIntegerField(_("failures"))
    suspensions = models.PositiveBigIntegerField(_("suspensions"))
    # A life whose starting age is unknown counts above, but stays out of the fit.
    fitted_failures = models.PositiveBigIntegerField(default=0)
    operating_time = models.FloatField(_("operating time"))
    # The operating time in hours, whatever the unit of the lives. Zero for parts, which have no availability.
    hours_run = models.FloatField(default=0)
    mtbf = models.FloatField(_("MTBF"), null=True)
    mtbf_low = models.FloatField(null=True)
    mtbf_high = models.FloatField(null=True)
    known_downtimes = models.PositiveBigIntegerField(default=0)
    mttr = models.FloatField(_("MTTR"), null=True)
    # The known downtime as repair and waiting: the fields of assessments.splits.SplitTotals, and `known_repairs`.
    downtime_split = models.JSONField(null=True)
    availability = models.FloatField(_("availability"), null=True)

    shape_low = models.FloatField(null=True)
    shape_high = models.FloatField(null=True)
    scale_low = models.FloatField(null=True)
    scale_high = models.FloatField(null=True)
    pinned_family = models.CharField(max_length=16, blank=True)
    b10 = models.FloatField(_("B10 life"), null=True)
    misfit_probability = models.FloatField(null=True)

    trend = models.CharField(_("trend"), max_length=16, blank=True)
    laplace = models.FloatField(null=True)
    power_law_shape = models.FloatField(null=True)
    power_law_scale = models.FloatField(null=True)

    # Codes, which assessments.wording turns into sentences. `missing` gives the reason for each empty figure.
    warning_codes = models.JSONField(default=list)
    missing = models.JSONField(default=dict)
    # Where the plain Weibull would mislead: the `pattern` and `b10` that advice found, or corrected `shape_bounds`.
    verdict = models.JSONField(default=dict)
    is_ageing = models.BooleanField(default=False)
    # The lives behind the figures (reliability.assessments.storage), so that the page shows exactly what was fitted.
    lives = models.BinaryField()
    # For a machine: its figures by month (assessments.months.MONTH), and the failures to expect in the next year.
    first_month = models.PositiveIntegerField(null=True)
    last_month = models.PositiveIntegerField(null=True, db_index=True)
    months = models.BinaryField(default=bytes)
    # Hours of repair and of waiting in the same months. Empty if none are known.
    split_months = models.BinaryField(default=bytes)
    yearly_failures = models.FloatField(null=True)

    class Meta:
        ordering = ["-failures", "pk"]
        verbose_name = _("assessment")
        verbose_name_plural = _("assessments")
        indexes = [models.Index(fields=["scope", "availability"]), models.Index(fields=["-failures", "id"])]

    def __str__(self) -> str:
        if self.component and self.equipment_type:
            return f"{self.equipment_type.name} · {self.component.name}"
        if self.part and self.supplier:
            return f"{self.part} · {self.supplier.name}"
        return str(self.equipment or self.part or self.equipment_type)

    @classmethod
    def visibility(cls, user: User) -> Q:
        """A pooled population is shown to whoever sees one of its machines."""
        if user.location_ids is None:
            return Q()
        machines = Equipment.objects.visible_to(user)
        return (
            Q(equipment__in=machines.values("pk"))
            | Q(equipment=None, equipment_type__in=machines.values("equipment_type"))
            | Q(part__in=Installation.objects.visible_to(user).values("part"))
        )

    @property
    def mean_repair_time(self) -> float | None:
        """In hours. Unlike the MTTR, it leaves the waiting out."""
        split = self.downtime_split
        return split["repair"] / split["known_repairs"] if split and split["repair"] is not None else None

    @property
    def policy_topic(self) -> Topic:
        return PopulationKey(self.population).topic()

    @property
    def failure_rate(self) -> float | None:
        return self.mtbf and 1 / self.mtbf

    @property
    def follows_power_law(self) -> bool:
        """Whether a power-law process applies: with a trend, the times between failures have no one law."""
        return self.power_law_shape is not None and not self.pinned_life

    @property
    def advised_life(self) -> engine.Life | None:
        """The law that advice rests on. For a power-law process, its hazard is the rate of failures at each age."""
        if self.follows_power_law:
            return engine.Weibull(self.power_law_shape or 0, self.power_law_scale or 0)
        return engine.life_from(law) if (law := self.pinned_life or self.life) else None
