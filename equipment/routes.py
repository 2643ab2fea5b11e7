"""API routes for a machine's operation chart and a meter's use."""

from typing import Any

from django.urls import URLPattern, path
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from cmms.core.access import EVERYONE, READERS
from cmms.core.api.labels import label_patterns
from cmms.core.api.routes import Route
from equipment import chart, metering, operation
from equipment.labels import LabelsPage
from equipment.models import Equipment, Failure, Meter


class ChartLineSerializer(serializers.Serializer):
    failure = serializers.IntegerField(source="failure.pk")
    occurred_at = serializers.DateTimeField(source="failure.occurred_at")
    restored_at = serializers.DateTimeField(source="failure.restored_at", allow_null=True)
    ran = serializers.FloatField(allow_null=True, help_text="Operating time since the last restart, if known.")
    was_down = serializers.BooleanField(help_text="The machine was down already.")


class OperationChartSerializer(serializers.Serializer):
    since = serializers.DateTimeField()
    until = serializers.DateTimeField()
    unit = serializers.CharField()
    operating_time = serializers.FloatField()
    running_time = serializers.FloatField(allow_null=True, help_text="Since the last restart.")
    stoppages = serializers.IntegerField()
    lines = ChartLineSerializer(many=True)


class OperationChart(Route):
    roles = EVERYONE

    @extend_schema(responses=OperationChartSerializer)
    def get(self, request: Any, pk: int) -> Response:
        """The machine's failures, with the running time between them."""
        machine = self.record(Equipment)
        history = operation.load([machine], timezone.now())[machine.pk]
        failures = Failure.objects.filter(equipment=machine).order_by("occurred_at", "pk")
        found = {
            "since": operation.to_instant(history.start),
            "until": operation.to_instant(history.end),
            "unit": history.unit,
            "operating_time": history.clock(history.end),
            "running_time": chart.running_since_restart(history),
            "stoppages": len(history.stoppages.start),
            "lines": chart.lines(history, list(failures)),
        }
        return Response(OperationChartSerializer(found).data)


class MeterUseSerializer(serializers.Serializer):
    read_at = serializers.DateTimeField(source="latest_at", allow_null=True)
    dial = serializers.FloatField(allow_null=True, help_text="What it showed after the latest reading.")
    total = serializers.FloatField(source="latest", allow_null=True, help_text="Across replacements and rollovers.")
    daily_rate = serializers.FloatField(allow_null=True, help_text="Over the latest 90 days read.")


class MeterUse(Route):
    roles = READERS

    @extend_schema(responses=MeterUseSerializer)
    def get(self, request: Any, pk: int) -> Response:
        """The meter's use, from its readings."""
        return Response(MeterUseSerializer(metering.load([self.record(Meter).pk])[pk]).data)


def equipment_patterns() -> list[URLPattern]:
    return [
        path("equipment/<int:pk>/chart/", OperationChart.as_view(), name="equipment-chart"),
        path("meters/<int:pk>/use/", MeterUse.as_view(), name="meters-use"),
        *label_patterns(LabelsPage),
    ]
