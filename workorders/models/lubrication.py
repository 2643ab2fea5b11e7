from datetime import date
from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.core.models import Record, audit_trail
from equipment.models import Equipment
from inventory.models import Part
from inventory.models.stock import quantity_field
from workorders.models.plans import Period, Plan


class LubricationMethod(models.TextChoices):
    GREASE_GUN = "grease-gun", _("Grease gun")
    OIL_CAN = "oil-can", _("Oil can")
    BRUSH = "brush", _("Brush or spray")
    TOP_UP = "top-up", _("Top up")
    CHANGE = "change", _("Drain and refill")
    CENTRAL = "central", _("Central system")


class Colour(models.TextChoices):
    RED = "red", _("Red")
    YELLOW = "yellow", _("Yellow")
    GREEN = "green", _("Green")
    BLUE = "blue", _("Blue")
    BLACK = "black", _("Black")
    WHITE = "white", _("White")


class Shape(models.TextChoices):
    CIRCLE = "circle", _("Circle")
    TRIANGLE = "triangle", _("Triangle")
    SQUARE = "square", _("Square")
    DIAMOND = "diamond", _("Diamond")


class LubricationPoint(Record):
    """A place to lubricate. A machine's points that share a period share a plan, and are the steps of its orders."""

    location_path = "equipment__location"
    search_fields = ("name",)
    search_paths = ("search_text", "equipment__search_text", "lubricant__search_text")

    equipment = models.ForeignKey(
        Equipment, models.PROTECT, related_name="lubrication_points", verbose_name=_("machine")
    )
    name = models.CharField(_("point"), max_length=150)
    lubricant = models.ForeignKey(Part, models.PROTECT, related_name="+", verbose_name=_("lubricant"))
    quantity = quantity_field(
        _("quantity"), validators=[MinValueValidator(Decimal("0.001"))], help_text=_("In the lubricant's unit.")
    )
    method = models.CharField(
        _("method"), max_length=12, choices=LubricationMethod, default=LubricationMethod.GREASE_GUN
    )
    every = models.PositiveSmallIntegerField(
        _("every"), default=1, validators=[MinValueValidator(1), MaxValueValidator(3650)]
    )
    unit = models.CharField(pgettext_lazy("of time", "unit"), max_length=8, choices=Period, default=Period.WEEK)
    colour = models.CharField(_("colour code"), max_length=8, choices=Colour, blank=True)
    shape = models.CharField(_("shape code"), max_length=8, choices=Shape, blank=True)
    plan = models.ForeignKey(
        Plan, models.PROTECT, null=True, editable=False, related_name="lubrication_points", verbose_name=_("plan")
    )

    history = audit_trail()

    class Meta:
        ordering = ["equipment__key", "pk"]
        verbose_name = _("lubrication point")
        verbose_name_plural = _("lubrication points")

    def __str__(self) -> str:
        return f"{self.equipment.code} · {self.name}"

    @property
    def mark(self) -> str:
        return " ".join(filter(None, [self.get_colour_display(), self.get_shape_display().lower()]))


class LubricationOutlook(models.Model):
    """How often a lubrication plan is due in each coming month. It is derived, and deleted when the dates may move."""

    plan = models.OneToOneField(Plan, models.CASCADE, primary_key=True, related_name="outlook")
    counted_on = models.DateField()
    # By month, as {"2027-1": 4}.
    visits = models.JSONField()

    def __str__(self) -> str:
        return f"{self.plan} · {self.counted_on}"

    @staticmethod
    def key_of(month: date) -> str:
        return f"{month.year}-{month.month}"
