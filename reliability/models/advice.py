from django.db import models
from django.db.models import F, Q
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from cmms.core.models import Listed, Record, User, audit_trail
from equipment.models import Component, Equipment, EquipmentType
from inventory.models import Part
from reliability.keys import PopulationKey, Topic
from reliability.models.assessments import Assessment, member
from reliability.models.marks import Result
from workorders.models import Plan


class AdviceKind(models.TextChoices):
    INTERVAL = "interval", _("Interval")
    INSPECTION = "inspection", _("Inspection")
    STOCK = "stock", _("Stock")
    CONDITION = "condition", _("Condition")


class Proposal(models.TextChoices):
    REPLACE = "replace", _("Replace by age")
    OVERHAUL = "overhaul", _("Overhaul")
    INSPECT = "inspect", _("Inspect")
    STOP = "stop", _("Stop the plan")
    SET_MINIMUM = "set-minimum", _("Change the minimum")
    VISIT = "visit", _("Visit before the limit")
    # These call for no change.
    RUN_TO_FAILURE = "run-to-failure", _("Run to failure")
    KEEP = "keep", _("Keep the present policy")
    WAIT = "wait", _("Wait for more data")
    ENTER = "enter", _("Needs data")
    SEE_PART = "see-part", _("See its part")


CHANGES = (Proposal.REPLACE, Proposal.OVERHAUL, Proposal.INSPECT, Proposal.STOP, Proposal.SET_MINIMUM, Proposal.VISIT)


class AdviceStatus(models.TextChoices):
    OPEN = "open", _("Open")
    APPLIED = "applied", _("Applied")
    DISMISSED = "dismissed", _("Dismissed")
    SETTLED = "settled", _("No change proposed")


class AboutPopulation(Listed):
    name_fields = ("equipment", "equipment_type", "component", "part")
    search_paths = Assessment.search_paths

    equipment = member(Equipment, _("machine"))
    equipment_type = member(EquipmentType, _("type"))
    component = member(Component, _("component"))
    part = member(Part, _("part"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        owner = self.equipment or self.part or self.equipment_type
        return f"{owner.name} · {self.component.name}" if self.component and owner else str(owner)

    @classmethod
    def visibility(cls, user: User) -> Q:
        # Stock is for the whole plant, even where a part is fitted nowhere.
        return shared | Q(kind=AdviceKind.STOCK) if (shared := Assessment.visibility(user)) else shared


# SQLite has no index that puts empty values last.
RANKING = [F("is_pressing").desc(), Coalesce("yearly_saving", -1e300).desc(), F("id").asc()]


class Advice(AboutPopulation, Result):
    """The best policy for a population, beside its present one. Money is for a year and for all its units."""

    # The key of its population and of the question that it answers.
    topic = models.CharField(max_length=80, unique=True)
    kind = models.CharField(_("kind"), max_length=12, choices=AdviceKind)
    proposal = models.CharField(_("proposal"), max_length=16, choices=Proposal)
    status = models.CharField(_("status"), max_length=10, choices=AdviceStatus)
    # An interval in `unit`, the age of the first inspection, a stock level, or the days to a limit.
    amount = models.FloatField(null=True)
    # Safety and a limit that is near come before any saving.
    is_pressing = models.BooleanField(default=False)
    yearly_saving = models.FloatField(_("saving a year"), null=True)
    saving_low = models.FloatField(null=True)
    saving_high = models.FloatField(null=True)
    # The saving rests on a cost that no record or planner gave.
    is_estimated = models.BooleanField(_("on an estimated cost"), default=False)
    break_even_ratio = models.FloatField(null=True)
    # Where sites differ: the `id`, `location` (its code), `name` and `amount` of each.
    by_location = models.JSONField(default=list)
    # Each has a `code` and its figures. `charts` holds the points of each, by code, and of the cost curve.
    findings = models.JSONField(default=list)
    charts = models.JSONField(default=dict)
    warning_codes = models.JSONField(default=list)
    failures = models.PositiveBigIntegerField(_("failures seen"), default=0)
    # Codes for the data that the user still has to enter.
    missing = models.JSONField(default=list)
    # The costs, law, plans and predictions behind it. docs/advice.md lists the keys.
    basis = models.JSONField(default=dict)
    # For a policy: the fields of advising.inputs.Inputs as they were when it was worked out, and the `verdict` found.
    inputs = models.JSONField(null=True, editable=False)

    class Meta:
        ordering = RANKING
        verbose_name = _("advice")
        verbose_name_plural = _("all advice")
        indexes = [models.Index(fields=["status", "yearly_saving"]), models.Index(*RANKING, name="advice_ranking")]

    @property
    def population(self) -> PopulationKey:
        return Topic(self.topic).population


class Decision(AboutPopulation, Record):
    """What a person did with a piece of advice, and the advice as it then stood."""

    search_fields = ("summary", "reason")
    search_paths = ("search_text",)

    topic = models.CharField(max_length=80, db_index=True, editable=False)
    kind = models.CharField(_("kind"), max_length=12, choices=AdviceKind, editable=False)
    proposal = models.CharField(max_length=16, choices=Proposal, editable=False)
    is_applied = models.BooleanField(_("applied"), editable=False)
    summary = models.TextField(_("advice"), editable=False)
    reason = models.CharField(_("why"), max_length=300, blank=True)
    amount = models.FloatField(null=True, editable=False)
    yearly_saving = models.FloatField(_("saving a year"), null=True, editable=False)
    is_estimated = models.BooleanField(_("on an estimated cost"), default=False, editable=False)
    basis = models.JSONField(default=dict, editable=False)
    plans = models.ManyToManyField(Plan, editable=False, related_name="+", verbose_name=_("plans"))

    history = audit_trail("basis")

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("decision")
        verbose_name_plural = _("decisions")


class Risk(Result):
    """One of the units of a population that are most likely to fail within 30 days."""

    location_path = "equipment__location"

    place = models.CharField(max_length=100, unique=True)
    population = models.CharField(max_length=64)
    equipment = models.ForeignKey(Equipment, models.CASCADE, related_name="+")
    component = member(Component, _("component"))
    part = member(Part, _("part"))
    chance = models.FloatField(db_index=True)

    def __str__(self) -> str:
        return " · ".join([self.equipment.code, *(item.name for item in (self.component, self.part) if item)])
