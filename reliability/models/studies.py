from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from cmms.core.fields import MoneyField
from cmms.core.models import Record, User, audit_trail
from cmms.core.validators import not_negative
from equipment.models import Component, Equipment, EquipmentType
from inventory.models import ListedPart, Part
from reliability.models.assessments import Assessment, member

# What a run produces. The history keeps who ran it and with what input.
PRODUCED = ("headline", "result", "report", "data", "progress", "pending")


class RunState(models.TextChoices):
    DONE = "done", _("Done")
    QUEUED = "queued", _("Waiting for the worker")
    RUNNING = "running", pgettext_lazy("run of a study", "Running")
    CANCELLED = "cancelled", _("Cancelled")
    FAILED = "failed", pgettext_lazy("run of a study", "Failed")


class Study(Record):
    """An analysis with its input and its result, as it stood when it was last run."""

    search_fields = ("name", "headline", "conclusion")

    name = models.CharField(_("name"), max_length=200)
    conclusion = models.TextField(_("conclusion"), blank=True)
    analysis = models.CharField(_("analysis"), max_length=40, editable=False)
    # The record that it draws on, as assessments/12, and that record's machine if it has one.
    source = models.CharField(max_length=64, blank=True, editable=False, db_index=True)
    equipment = models.ForeignKey(Equipment, models.SET_NULL, null=True, editable=False, related_name="+")
    selection = models.JSONField(default=dict, editable=False)
    # The values that the user entered, which override those drawn from the record.
    entered = models.JSONField(default=dict, editable=False)

    headline = models.TextField(_("answer"), editable=False)
    result = models.JSONField(default=dict, editable=False)
    report = models.JSONField(default=dict, editable=False)
    # The whole input, as a printable sheet.
    data = models.JSONField(default=dict, editable=False)
    computed_at = models.DateTimeField(_("computed"), editable=False)
    # For a run on the worker: its whole input and its language, until it ends.
    pending = models.JSONField(default=dict, editable=False)
    state = models.CharField(
        _("state"), max_length=10, choices=RunState, default=RunState.DONE, editable=False, db_index=True
    )
    progress = models.FloatField(default=1, editable=False)
    signed_by = models.CharField(_("signed by"), max_length=200, blank=True, editable=False)
    signed_at = models.DateTimeField(null=True, editable=False)

    history = audit_trail(*PRODUCED)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("study")
        verbose_name_plural = _("studies")

    def __str__(self) -> str:
        return self.name

    @property
    def is_under_way(self) -> bool:
        return self.state in (RunState.QUEUED, RunState.RUNNING)

    @classmethod
    def visibility(cls, user: User) -> Q:
        """A study that is not about one machine may name any of them."""
        if user.location_ids is None:
            return Q()
        return Q(equipment__location__in=user.location_ids) | Q(created_by=user)


class Family(models.TextChoices):
    WEIBULL_3 = "weibull-3", _("Weibull with three parameters")
    EXPONENTIAL = "exponential", _("Exponential")
    LOGNORMAL = "lognormal", _("Lognormal")
    NORMAL = "normal", pgettext_lazy("life law", "Normal")


def _cost(label: StrOrPromise, help_text: StrOrPromise = "") -> MoneyField:
    return MoneyField(label, null=True, blank=True, validators=[not_negative], help_text=help_text)


class Assumptions(Record):
    """What a planner states about a population, in place of what its records would give."""

    name_fields = ("equipment", "equipment_type", "component", "part")
    search_fields = ("reason",)
    search_paths = ("search_text", *Assessment.search_paths)

    equipment = member(Equipment, _("machine"))
    equipment_type = member(EquipmentType, _("type"))
    component = member(Component, _("component"))
    part = member(Part, _("part"))
    population = models.CharField(max_length=64, unique=True, editable=False)

    family = models.CharField(
        _("life law for advice"),
        max_length=16,
        choices=Family,
        blank=True,
        help_text=_("Leave empty to weigh several laws."),
    )
    shape = models.DecimalField(
        _("Weibull shape"),
        max_digits=5,
        decimal_places=2,
        null=True,
        blank=True,
        validators=[MinValueValidator(Decimal("0.1")), MaxValueValidator(20)],
        help_text=_("Only if it is known from elsewhere. Advice then learns just the scale, even from one failure."),
    )
    mean_life = models.DecimalField(
        _("assumed mean life in hours"),
        max_digits=10,
        decimal_places=1,
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text=_("Only for a part that has not failed yet. It gives a stock level until there is real demand."),
    )
    preventive_cost = _cost(_("cost of a planned replacement"), _("Leave empty to take it from the records."))
    corrective_cost = _cost(_("cost of a failure"), _("With its downtime. Leave empty to take it from the records."))
    inspection_cost = _cost(_("cost of an inspection"), _("Only if an inspection can find the failure coming."))
    required_reliability = models.DecimalField(
        _("required reliability"),
        max_digits=6,
        decimal_places=5,
        null=True,
        blank=True,
        help_text=_("Only where safety comes first, such as 0.99. It then sets the interval, whatever the costs."),
    )
    reason = models.CharField(_("why"), max_length=300, blank=True)

    history = audit_trail()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("assumptions")
        verbose_name_plural = _("assumptions")

    def __str__(self) -> str:
        return " · ".join(
            str(record) for record in (self.equipment, self.equipment_type, self.component, self.part) if record
        )

    @classmethod
    def visibility(cls, user: User) -> Q:
        if not (shared := Assessment.visibility(user)):
            return shared
        types = Equipment.objects.visible_to(user).values("equipment_type")
        return shared | Q(part__in=ListedPart.objects.filter(equipment_type__in=types).values("part"))
