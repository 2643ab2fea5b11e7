from django.db import models
from django.utils.translation import gettext_lazy as _

from equipment.models import MeasurementPoint
from reliability.models.marks import Result


class Forecast(Result):
    """When a point's trend since the last renewal reaches its limit. A flat or improving trend has no days."""

    location_path = "point__equipment__location"
    search_paths = ("point__search_text",)

    point = models.OneToOneField(MeasurementPoint, models.CASCADE, related_name="+", verbose_name=_("point"))
    since = models.DateTimeField(_("trend since"))
    readings = models.PositiveIntegerField(_("readings"))
    daily_rate = models.FloatField(_("change a day"))
    limit_on = models.DateField(_("limit expected"), null=True)
    earliest_on = models.DateField(_("at the earliest"), null=True)
    latest_on = models.DateField(_("at the latest"), null=True)
    next_visit_on = models.DateField(_("next planned visit"), null=True)

    class Meta:
        ordering = [models.F("limit_on").asc(nulls_last=True), "pk"]
        verbose_name = _("wear forecast")
        verbose_name_plural = _("wear forecasts")

    def __str__(self) -> str:
        return str(self.point)
