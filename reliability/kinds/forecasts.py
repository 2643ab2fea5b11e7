from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import display, registry
from cmms.core.access import READERS, Access
from cmms.core.declarations import Kind, Panel
from cmms.core.http import SignedInRequest
from cmms.core.menus import Menu
from cmms.core.models import User
from cmms.core.serializers import RecordSerializer
from cmms.core.tables import Column, RecordTable
from equipment.models import MeasurementPoint
from reliability.keys import SubjectKind
from reliability.kinds.results import ResultFilterSet
from reliability.models import Forecast, StaleMark
from reliability.views.analyses import card
from reliability.workbench.analyses.wear import WearForecast
from reliability.workbench.sources.base import address_of


class ForecastTable(RecordTable):
    point = Column(_("Point"), str, sort_by="point__key")
    daily_rate = Column(
        _("Change a day"), lambda forecast: f"{display.number(forecast.daily_rate)} {forecast.point.unit}", numeric=True
    )


class ForecastSerializer(RecordSerializer):
    stale = serializers.BooleanField(read_only=True)

    class Meta:
        model = Forecast
        fields = [
            *("id", "point", "stale", "computed_at", "since", "readings", "daily_rate"),
            *("limit_on", "earliest_on", "latest_on", "next_visit_on"),
        ]


@registry.register
class Forecasts(Kind[Forecast]):
    """When each point's trend reaches its limit, with the 90 % prediction band."""

    name = "wear-forecasts"
    model = Forecast
    access = Access(view=READERS)
    icon = "trending-up"
    menu = Menu.CONDITION
    intro = _("A forecast appears once a point with a limit has three readings.")
    columns = ["point", "limit_on", "earliest_on", "next_visit_on", "daily_rate"]
    filters = ["point"]
    table = ForecastTable
    filterset = ResultFilterSet
    serializer = ForecastSerializer

    def queryset(self, user: User) -> Any:
        return super().queryset(user).with_staleness()


def _forecast(request: SignedInRequest, record: MeasurementPoint | Forecast) -> dict[str, Any]:
    point = record.point if isinstance(record, Forecast) else record
    return {
        "forecast": Forecast.objects.filter(point=point).first(),
        "url": card(WearForecast, **{"from": address_of(point)})["url"],
    }


def _stamp(point: MeasurementPoint) -> object:
    return point.last_read_at, StaleMark.objects.filter(subject=SubjectKind.POINT.of(point.pk)).exists()


registry.kind_of(Forecast).cards.append(Panel("forecast", "", "reliability/forecast.html", _forecast))
registry.kind_of(MeasurementPoint).cards.append(
    Panel("forecast", "", "reliability/forecast.html", _forecast, order=10, stamp=_stamp)
)
