from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from cmms.core.models import Location, Record, User, audit_trail
from cmms.core.models.locations import path_up
from cmms.core.validators import not_negative
from workorders.models.orders import optional


class Indicator(models.TextChoices):
    AVAILABILITY = "availability", _("Availability")
    MTBF = "mtbf", _("MTBF")
    MTTR = "mttr", _("MTTR")
    COST = "maintenance-cost", _("Maintenance cost")
    PLANNED_WORK = "planned-work", _("Planned work")
    COMPLIANCE = "plan-compliance", _("Plan compliance")
    BACKLOG = "backlog", _("Backlog")
    SAVINGS = "savings-waiting", _("Savings waiting")


# Their targets are in per cent.
SHARES = (Indicator.AVAILABILITY, Indicator.PLANNED_WORK, Indicator.COMPLIANCE)
HIGHER_IS_BETTER = (*SHARES, Indicator.MTBF)
# These grow with the number of machines, so a target holds for its own place alone, and not for the places below it.
SIZED = (Indicator.COST, Indicator.SAVINGS)


def unit_of(indicator: str) -> str:
    units = {
        Indicator.MTBF: "h",
        Indicator.MTTR: "h",
        Indicator.COST: _("%s a month") % settings.CURRENCY,
        Indicator.BACKLOG: _("weeks"),
        Indicator.SAVINGS: _("%s a year") % settings.CURRENCY,
    }
    return str(units.get(Indicator(indicator), "%"))


class Target(Record):
    """The value that an indicator of the dashboard should reach or stay under, in the plant or in one location."""

    location_path = "location"
    name_fields = ("indicator", "location")
    search_fields = ("indicator", "note")
    search_paths = ("search_text", "location__search_text")

    indicator = models.CharField(_("indicator"), max_length=20, choices=Indicator)
    location = optional(Location, _("location"), help_text=_("Leave empty for the whole plant."))
    value = models.DecimalField(
        _("target"),
        max_digits=14,
        decimal_places=2,
        validators=[not_negative],
        help_text=_("Shares in per cent, MTBF and MTTR in hours, backlog in weeks, cost a month, savings a year."),
    )
    note = models.CharField(_("note"), max_length=300, blank=True)

    history = audit_trail()

    class Meta:
        ordering = ["pk"]
        verbose_name = _("target")
        verbose_name_plural = _("targets")
        constraints = [
            models.UniqueConstraint(fields=["indicator", "location"], name="one_target_for_a_location"),
            models.UniqueConstraint(fields=["indicator"], condition=Q(location=None), name="one_target_for_the_plant"),
        ]

    def __str__(self) -> str:
        return f"{self.get_indicator_display()} · {self.location.name if self.location else _('Whole plant')}"

    @classmethod
    def visibility(cls, user: User) -> Q:
        """A user with limits also sees the targets that their locations inherit."""
        if user.location_ids is None:
            return Q()
        parents = Location.objects.parent_ids()
        above = {place for allowed in user.location_ids for place in path_up(allowed, parents)}
        inherited = (Q(location=None) | Q(location__in=above)) & ~Q(indicator__in=SIZED)
        return Q(location__in=user.location_ids) | inherited
