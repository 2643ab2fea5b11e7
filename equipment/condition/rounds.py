"""An inspection round: one point after another, in the order of the machines."""

import json
import math
import re
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, QueryDict
from django.utils import timezone
from django.utils.formats import get_format
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.access import STAFF
from cmms.core.forms.fields import NumberField
from cmms.core.forms.records import KitForm
from cmms.core.http import next_url
from cmms.core.paging import first_of
from cmms.core.views.form_changes import FormChangeView
from cmms.core.wall_clock import midnight
from equipment.condition.plausibility import plausible_range
from equipment.models import Alert, MeasurementPoint, Reading
from equipment.services.readings import readings

SHOWN_IN_A_ROUND = 100


def start_of_today() -> datetime:
    return midnight(timezone.localdate())


def end_of_today() -> datetime:
    """When a kept page's marks of what is done run out."""
    return midnight(timezone.localdate() + timedelta(days=1))


class RoundForm(KitForm, forms.Form):
    def __init__(self, points: list[MeasurementPoint], *args: Any) -> None:
        super().__init__(*args)
        self.points = points
        self.fields = {f"point-{point.pk}": NumberField(label=point.name, required=False) for point in points}
        for point, field in zip(points, self.fields.values(), strict=True):
            low, high = plausible_range(point)
            field.widget.attrs["data-plausible"] = json.dumps([n if math.isfinite(n) else None for n in (low, high)])
            if low < 0:
                del field.widget.attrs["inputmode"]  # A phone's number pad has no minus sign.

    def rows(self) -> list[tuple[MeasurementPoint, forms.BoundField]]:
        return list(zip(self.points, self, strict=True))

    def readings(self, read_at: datetime | None = None) -> list[Reading]:
        values = zip(self.points, (self.cleaned_data[name] for name in self.fields), strict=True)
        at = read_at or timezone.now()
        return [Reading(point=point, value=value, read_at=at) for point, value in values if value is not None]


class RoundPage(FormChangeView):
    template_name = "equipment/round.html"
    roles = STAFF

    @cached_property
    def filterset(self) -> Any:
        return registry.kind_of(MeasurementPoint).filtered(self.request.user, self.request.GET)

    @cached_property
    def shown(self) -> tuple[list[MeasurementPoint], bool]:
        in_service = self.filterset.rows.exclude(equipment__retired_at__lte=timezone.now())
        return first_of(in_service.order_by("equipment__key", "key"), SHOWN_IN_A_ROUND)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        chosen = [self.filterset.form[name] for name in ("location", "equipment")]
        points, is_cut = self.shown
        return {
            "form": context.get("form") or RoundForm(points),
            "filters": chosen,
            "is_cut": is_cut,
            "next": next_url(self.request),
            "today": timezone.localdate(),
            "day_began": start_of_today(),
            "day_ends": end_of_today(),
            "decimal_mark": get_format("DECIMAL_SEPARATOR"),
        }

    def act(self, data: QueryDict, files: Any, made_at: datetime) -> dict[str, Any]:
        self.check(form := RoundForm(self.shown[0] if self.is_plain_post else self._named_points(data), data))
        readings.save_all(taken := form.readings(made_at), by=self.request.user)
        alerts = Alert.objects.filter(point__in=[reading.point for reading in taken], cleared_at=None).with_names()
        if not self.is_plain_post:
            return {"notice": ", ".join(alert.get_level_display() for alert in alerts)}
        messages.success(self.request, _("Readings saved: %d.") % len(taken))
        for alert in alerts:
            messages.warning(self.request, f"{alert.get_level_display()}: {alert.point}")
        return {"next": next_url(self.request) or self.request.get_full_path()}

    def _named_points(self, data: QueryDict) -> list[MeasurementPoint]:
        """The points that a change names. The round may have changed since the phone kept its page."""
        ids = {int(found[1]) for name in data if (found := re.fullmatch(r"point-([0-9]{1,18})", name))}
        points = list(MeasurementPoint.objects.visible_to(self.request.user).filter(pk__in=ids))
        if len(points) < len(ids):
            raise Http404
        return points
