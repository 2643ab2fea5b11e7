from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from inventory.models import Part
from reliability.models.marks import Result


class Basis(models.TextChoices):
    LIFE_MODEL = "life-model", _("Life model")
    FAILURE_RATE = "failure-rate", _("Failure rate")
    CONSUMPTION = "consumption", _("Consumption")


class StockRecommendation(Result):
    """The stock of a part that costs least over one lead time."""

    search_paths = ("part__search_text",)

    part = models.OneToOneField(Part, models.CASCADE, related_name="+", verbose_name=_("part"))
    basis = models.CharField(_("basis"), max_length=16, choices=Basis, blank=True)
    failures = models.PositiveBigIntegerField(_("failures seen"), default=0)
    issues = models.PositiveBigIntegerField(_("issues seen"), default=0)
    units_fitted = models.PositiveBigIntegerField(_("units fitted"), default=0)
    mean_demand = models.FloatField(_("demand in a lead time"), null=True)
    holding_cost = models.FloatField(null=True)
    level = models.PositiveIntegerField(_("stock level"), null=True)
    # The best levels at the two bounds of the estimate that the demand rests on.
    level_low = models.PositiveIntegerField(null=True)
    level_high = models.PositiveIntegerField(null=True)
    cost = models.FloatField(null=True)
    stockout_probability = models.FloatField(_("chance of running out"), null=True)
    # The part's minimum when this was computed, and how the level compares with it.
    minimum = models.DecimalField(max_digits=14, decimal_places=3, null=True)
    minimum_stockout_probability = models.FloatField(null=True)
    yearly_saving = models.FloatField(null=True)
    saving_low = models.FloatField(null=True)
    saving_high = models.FloatField(null=True)
    curve = models.JSONField(default=list)
    # Codes for what keeps the level from being computed.
    missing = models.JSONField(default=list)

    class Meta:
        ordering = ["part__key"]
        verbose_name = _("stock recommendation")
        verbose_name_plural = _("stock levels")

    def __str__(self) -> str:
        return str(self.part)

    @property
    def life(self) -> dict[str, Any] | None:
        return self.pinned_life or super().life

    @property
    def tied_up(self) -> float:
        """The money that the recommended level ties up beyond the part's minimum."""
        return float(((self.level or 0) - (self.part.minimum or 0)) * (self.part.unit_cost or 0))
