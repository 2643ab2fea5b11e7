from django.db import models
from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.fields import MoneyField
from cmms.core.models import Location, Record, audit_trail
from cmms.core.validators import not_negative, year_number
from reliability.models.snapshots import StoredFigures
from workorders.models import WorkKind
from workorders.models.orders import optional


class Budget(Record):
    """What may be spent in a year, in a location and those below it, on one kind of maintenance or on all."""

    code_field = "code"
    name_fields = ("code", "year", "location", "kind")
    # A budget of the whole plant tells of every site, so a user with location limits does not see it.
    location_path = "location"
    search_fields = ("code", "notes")
    search_paths = ("search_text", "location__search_text")

    code = models.CharField(
        _("code"), max_length=100, blank=True, help_text=_("Leave empty for one made of the year, location and kind.")
    )
    year = models.PositiveSmallIntegerField(_("year"), validators=[year_number])
    location = optional(
        Location, _("location"), help_text=_("It includes the locations within it. Leave empty for the whole plant.")
    )
    kind = models.CharField(
        _("kind of maintenance"), max_length=20, choices=WorkKind, blank=True, help_text=_("Leave empty for all kinds.")
    )
    amount = MoneyField(_("amount"), validators=[not_negative])
    notes = models.TextField(_("notes"), blank=True)

    history = audit_trail()

    class Meta:
        ordering = ["-year", "key"]
        verbose_name = _("budget")
        verbose_name_plural = _("budgets")
        constraints = [
            models.UniqueConstraint(fields=["year", "location", "kind"], name="one_budget_a_year_place_and_kind"),
            models.UniqueConstraint(
                fields=["year", "kind"], condition=Q(location=None), name="one_plant_budget_a_year_and_kind"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.year} · {self.scope}"

    @property
    def scope(self) -> str:
        place = self.location.name if self.location else gettext("Whole plant")
        return f"{place} · {self.get_kind_display()}" if self.kind else place


class CostSnapshot(StoredFigures):
    """A large plant's costs of one year, by location and kind. It can always be computed again."""

    year = models.PositiveSmallIntegerField(unique=True)

    def __str__(self) -> str:
        return str(self.year)
