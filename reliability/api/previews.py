"""The preview of applying advice, in the API."""

from typing import Any, get_args

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from cmms.core.access import BUYERS
from cmms.core.api.routes import Route
from cmms.core.serializers import CodeField, Input
from reliability.advising.plan_drafts import PlanEvent
from reliability.advising.previews import preview
from reliability.models import Advice


class ApplicationSerializer(Input):
    fingerprint = serializers.CharField(
        max_length=64, required=False, help_text="That of a preview. If it is out of date, the answer is 409."
    )


class PreviewedStepSerializer(serializers.Serializer):
    operation = serializers.CharField()
    standard_hours = serializers.DecimalField(8, 2, allow_null=True)


class PreviewedPartSerializer(serializers.Serializer):
    part = CodeField(read_only=True)
    quantity = serializers.DecimalField(14, 3)


class PreviewedPlanSerializer(serializers.Serializer):
    code = serializers.CharField(source="plan.code")
    name = serializers.CharField(source="plan.name")
    event = serializers.CharField(help_text=f"{', '.join(get_args(PlanEvent))}.")
    equipment = CodeField(source="plan.equipment", read_only=True, allow_null=True)
    equipment_type = CodeField(source="plan.equipment_type", read_only=True, allow_null=True)
    location = CodeField(source="plan.location", read_only=True, allow_null=True)
    every_use = serializers.DecimalField(12, 2, source="plan.every_use", allow_null=True)
    rule = serializers.CharField()
    former_rule = serializers.CharField()
    origin = serializers.CharField(help_text="Where its steps, parts and hours come from.")
    steps = PreviewedStepSerializer(many=True)
    parts = PreviewedPartSerializer(many=True)
    hours = serializers.DecimalField(12, 2, allow_null=True)


class PreviewedOrderSerializer(serializers.Serializer):
    equipment = CodeField(read_only=True)
    plan = CodeField(read_only=True, allow_null=True)
    age = serializers.FloatField(allow_null=True, help_text="The use since the last renewal, in `unit`.")
    unit = serializers.CharField()
    due_on = serializers.DateField(allow_null=True)
    is_overdue = serializers.BooleanField(help_text="It is past the interval, so `due_on` is its day in the spread.")
    existing = CodeField(read_only=True, allow_null=True, help_text="An open order that takes the place of a new one.")


class AdvicePreviewSerializer(serializers.Serializer):
    summary = serializers.CharField()
    effects = serializers.ListField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField())
    refusal = serializers.CharField(help_text="Why this user cannot apply it. Empty if they can.")
    plans = PreviewedPlanSerializer(many=True)
    orders = PreviewedOrderSerializer(many=True, help_text="The next order on each machine, by date.")
    fingerprint = serializers.CharField(help_text="Send it to `apply/` to apply only what was previewed.")


class PreviewRoute(Route):
    roles, may_conflict = BUYERS, True

    @extend_schema(responses=AdvicePreviewSerializer)
    def get(self, request: Any, pk: int) -> Response:
        """What applying the advice would do now. Nothing is stored."""
        return Response(AdvicePreviewSerializer(preview(self.record(Advice), request.user)).data)
