from collections.abc import Sequence
from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

from django.db.models import OuterRef, Subquery
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import display, navigation, registry
from cmms.core.access import MAINTAINERS, PLANNERS, READERS, STAFF, Access
from cmms.core.corrections import conversion_action
from cmms.core.declarations import Action, Kind, Panel, Section, Tool
from cmms.core.filters import CodeFilter, DayFilter, LocationFilter, RecordFilterSet, YesNoFilter
from cmms.core.http import SignedInRequest
from cmms.core.menus import Menu
from cmms.core.models import User
from cmms.core.navigation import Link
from cmms.core.panels import related_tab
from cmms.core.serializers import Input, RecordSerializer
from cmms.core.tables import Column, RecordTable
from equipment.api import IngestedSerializer
from equipment.condition.batches import add_readings
from equipment.condition.charting import readings_chart
from equipment.models import Alert, Equipment, Level, MeasurementPoint, Reading
from equipment.services import alerts, readings

SPANS = {"7": _("Week"), "31": _("Month"), "366": _("Year"), "": _("All")}


def level_badge(level: str | None) -> str:
    return (
        display.badge(Level(level).label, "bad" if level == Level.LIMIT else "warning")
        if level
        else display.badge(_("Normal"), "good")
    )


def _state(point: Any) -> str:
    return level_badge(point.level) if point.last_read_at else display.badge(_("Not read"), "neutral")


def _measured(value: float | None, point: MeasurementPoint) -> str:
    return display.NOTHING if value is None else f"{display.number(value, 6)} {point.unit}"


class PointTable(RecordTable):
    last_value = Column(
        _("Last value"), lambda point: _measured(point.last_value, point), sort_by="last_value", numeric=True
    )
    state = Column(_("State"), _state, sort_by="level")


class PointFilterSet(RecordFilterSet):
    location = LocationFilter("equipment__location")


class PointSerializer(RecordSerializer):
    last_read_at = serializers.DateTimeField(read_only=True, allow_null=True)
    last_value = serializers.FloatField(read_only=True, allow_null=True)
    level = serializers.CharField(read_only=True, allow_null=True, help_text="That of its open alert.")


class NewReadingSerializer(Input):
    value = serializers.FloatField(label=_("Value"))
    read_at = serializers.DateTimeField(label=_("Read"), help_text=_("Leave empty for now."), required=False)


def read(point: MeasurementPoint, *, by: User | None, **taken: Any) -> None:
    """Add one reading."""
    readings.readings.save(Reading(point=point, **taken), by=by)


@registry.register
class Points(Kind[MeasurementPoint]):
    """Where a machine's condition is measured, with the levels at which to act."""

    name = "measurement-points"
    model = MeasurementPoint
    service = readings.points
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "activity"
    menu = Menu.CONDITION
    intro = _("Add the places where you measure vibration, temperature or wear, each with its alarm and its limit.")
    in_search = True
    sections = [
        Section("", ("code", "name", "equipment", "component", "technique", "unit")),
        Section(_("Levels"), ("alarm_high", "limit_high", "alarm_low", "limit_low", "hysteresis")),
        Section(_("Forecast"), ("trend_since", "is_exponential")),
        Section(
            _("For vibration diagnosis"),
            ("shaft_rpm", "gear_teeth", "elements", "element_diameter", "pitch_diameter", "contact_angle"),
        ),
    ]
    columns = ["code", "name", "equipment", "technique", "last_value", "last_read_at", "state"]
    filters = ["equipment", "technique", "component"]
    actions = [
        Action(
            name="read",
            label=_("Add a reading"),
            run=read,
            input=NewReadingSerializer,
            roles=STAFF,
            done=_("The reading is saved."),
            icon="plus",
        ),
        conversion_action(MeasurementPoint, PLANNERS, has_offset=True),
    ]
    table = PointTable
    filterset = PointFilterSet
    serializer = PointSerializer

    def queryset(self, user: User) -> Any:
        standing = Alert.objects.filter(point=OuterRef("pk"), cleared_at=None).order_by()
        return super().queryset(user).annotate(level=Subquery(standing.values("level")[:1]))

    def status(self, record: MeasurementPoint) -> str:
        return _state(record)


class OfPointFilterSet(RecordFilterSet):
    equipment = CodeFilter("point__equipment", related=Equipment, label=_("Machine"))


class ReadingFilterSet(OfPointFilterSet):
    since = DayFilter("read_at", "gte", label=_("From"))
    until = DayFilter("read_at", "lt", label=_("To"))


class ReadingTable(RecordTable):
    value = Column(_("Value"), lambda reading: _measured(reading.value, reading.point), sort_by="value", numeric=True)


@registry.register
class Readings(Kind[Reading]):
    """POST one, or a list of up to 100,000, which answers with `created`, `updated` and `unchanged`."""

    name = "readings"
    model = Reading
    service = readings.readings
    access = Access(view=READERS, add=STAFF, change=MAINTAINERS, delete=PLANNERS)
    icon = "gauge"
    menu = Menu.CONDITION
    intro = _("Take readings on a round, import them, or send them through the API.")
    sections = [Section("", ("point", "value", "read_at"))]
    columns = ["read_at", "point", "value", "created_by"]
    filters = ["point"]
    table = ReadingTable
    filterset = ReadingFilterSet
    list_answer = IngestedSerializer

    def add_many(self, items: Sequence[Any], user: User) -> dict[str, Any]:
        return add_readings(items, user)


def _alert_state(alert: Alert) -> str:
    return display.badge(_("Cleared"), "neutral") if alert.cleared_at else level_badge(alert.level)


class AlertTable(RecordTable):
    machine = Column(_("Machine"), lambda alert: alert.point.equipment.code, short=True)
    state = Column(_("State"), _alert_state, sort_by="cleared_at")
    peak = Column(_("Worst reading"), lambda alert: _measured(alert.peak, alert.point), numeric=True)


class AlertFilterSet(OfPointFilterSet):
    open = YesNoFilter("cleared_at", "isnull", label=_("Open"))


@registry.register
class Alerts(Kind[Alert]):
    """One for each excursion past an alarm. Readings raise, escalate and clear them."""

    name = "alerts"
    model = Alert
    service = alerts.alerts
    access = Access(view=READERS)
    icon = "siren"
    menu = Menu.CONDITION
    intro = _("An alert appears when a reading reaches its point's alarm.")
    sections = [Section("", ("point", "level", "is_high", "raised_at", "cleared_at", "peak", "request", "reference"))]
    columns = ["reference", "machine", "point", "state", "peak", "raised_at", "request"]
    filters = ["point", "level"]
    table = AlertTable
    filterset = AlertFilterSet
    named = ["point__equipment"]

    def status(self, record: Alert) -> str:
        return _alert_state(record)


def _chart(request: SignedInRequest, record: MeasurementPoint | Alert) -> dict[str, Any]:
    span = request.GET.get("days", "")
    since = timezone.now() - timedelta(days=int(span)) if span and span in SPANS else None
    point = record.point if isinstance(record, Alert) else record
    return {"chart": readings_chart(point, since), "spans": SPANS.items(), "span": span}


def round_url(request: SignedInRequest, machine: Equipment | None) -> str:
    if not (machine and machine.points.exists()):
        return ""
    return f"{reverse('round')}?{urlencode({'equipment': machine.code, 'next': request.path})}"


navigation.add_page(Link(Menu.CONDITION, _("Inspection round"), "round", "footprints", STAFF, leads=True))
for model in (MeasurementPoint, Alert):
    registry.kind_of(model).cards.append(Panel("readings", "", "equipment/readings.html", _chart, order=20))
registry.kind_of(MeasurementPoint).tabs += [
    related_tab(Reading, "point", order=10),
    related_tab(Alert, "point", order=20),
]
registry.kind_of(Equipment).tabs.append(related_tab(MeasurementPoint, "equipment", _("Condition"), order=35))
registry.kind_of(Equipment).tools.append(Tool(_("Take readings"), "footprints", round_url, STAFF))
