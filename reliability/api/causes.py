import math
from typing import Any

from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from cmms.core.access import MANAGERS, READERS, Roles
from cmms.core.api.routes import Route, SettingsRoute
from cmms.core.serializers import Input, RecordSerializer
from reliability.causes import services, wording
from reliability.causes.dossier import Dossier
from reliability.causes.outcome import Outcome, Stage
from reliability.engine import RateVerdict
from reliability.models import CauseAnalysis, CauseThresholds
from reliability.models.causes import THRESHOLDS
from workorders.api.orders import TEXT_AREA


class CauseAnalysisSerializer(RecordSerializer):
    trigger = serializers.CharField(read_only=True, help_text="`person`, `repeats`, `cost` or `downtime`.")
    failure = serializers.IntegerField(source="failure_id", read_only=True, allow_null=True)
    closed_at = serializers.DateTimeField(read_only=True, allow_null=True)


class CountermeasureSerializer(RecordSerializer):
    done_at = serializers.DateTimeField(
        source="latest_done_at",
        read_only=True,
        allow_null=True,
        help_text="Without an order: the end of `done_on`.",
    )


class ConclusionSerializer(Input):
    conclusion = serializers.CharField(label=_("Conclusion"), max_length=10_000, style=TEXT_AREA)


class ExposureSerializer(serializers.Serializer):
    failures = serializers.IntegerField()
    time = serializers.FloatField(help_text="Operating time, in `unit`.")


class CauseOutcomeSerializer(serializers.Serializer):
    verdict = serializers.CharField(help_text=", ".join(f"`{name}`" for name in (*RateVerdict, *Stage)))
    sentence = serializers.SerializerMethodField()
    unit = serializers.CharField()
    before = ExposureSerializer()
    selected = ExposureSerializer(help_text="The failures that drew attention, which are left out.")
    after = ExposureSerializer(allow_null=True)
    done_at = serializers.DateTimeField(allow_null=True)
    ratio = serializers.FloatField(source="change.ratio", allow_null=True)
    low = serializers.FloatField(source="change.low")
    high = serializers.SerializerMethodField()
    wait = serializers.FloatField(source="change.wait", allow_null=True, help_text="In `unit`, with no failure.")
    wait_days = serializers.FloatField(allow_null=True)
    uncoded = serializers.IntegerField()

    def get_sentence(self, outcome: Outcome) -> str:
        return wording.headline(outcome)

    def get_high(self, outcome: Outcome) -> float | None:
        return outcome.change.high if math.isfinite(outcome.change.high) else None


class CauseThresholdsSerializer(RecordSerializer):
    class Meta:
        model = CauseThresholds
        fields = THRESHOLDS


class OutcomeRoute(Route):
    roles = READERS

    @extend_schema(responses=CauseOutcomeSerializer)
    def get(self, request: Any, pk: int) -> Response:
        """The failure rate before and after the analysis's actions, as docs/root-causes.md defines it."""
        return Response(CauseOutcomeSerializer(Dossier(self.record(CauseAnalysis)).outcome).data)


class ThresholdsRoute(SettingsRoute):
    model = CauseThresholds

    def permitted_roles(self) -> Roles:
        return MANAGERS if self.request.method == "PATCH" else READERS

    def shown(self) -> dict[str, Any]:
        return CauseThresholdsSerializer(CauseThresholds.in_force()).data

    @extend_schema(responses=CauseThresholdsSerializer)
    def get(self, request: Any) -> Response:
        """What opens a root-cause analysis."""
        return self.answer()

    @extend_schema(request=CauseThresholdsSerializer, responses=CauseThresholdsSerializer)
    def patch(self, request: Any) -> Response:
        """Change some of the thresholds. A null switches one off."""
        given = CauseThresholdsSerializer(data=request.data, partial=True)
        given.is_valid(raise_exception=True)
        with self.unless_outdated():
            thresholds = CauseThresholds.in_force()
            given.fill(thresholds, given.validated_data)
            services.thresholds.save(thresholds, by=request.user)
        return self.answer()


def cause_patterns() -> list[URLPattern]:
    return [
        path("cause-analyses/<int:pk>/outcome/", OutcomeRoute.as_view(), name="cause-outcome"),
        path("cause-thresholds/", ThresholdsRoute.as_view(), name="cause-thresholds"),
    ]
