from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.response import Response

from cmms.core.access import READERS
from cmms.core.api.routes import Route
from cmms.core.api.schema import PDF
from cmms.core.errors import Conflict
from cmms.core.printing import pdf_response
from cmms.core.serializers import CodeField, Input, RecordSerializer
from reliability.advising import sentences
from reliability.advising.follow_ups import FollowUp, follow_up
from reliability.api.previews import PreviewRoute
from reliability.dashboard import snapshots
from reliability.dashboard.overview import Overview
from reliability.dashboard.presentation import Presentation
from reliability.dashboard.selection import Selection, SelectionSerializer
from reliability.dashboard.verdict import DashboardVerdict, verdict
from reliability.health.blanks import TwoCostsInput
from reliability.models import Advice, Decision
from reliability.reports.findings import findings_of, sites_of
from reliability.workbench.analyses.results import serializer_of

ABOUT = ("kind", "proposal", "equipment", "equipment_type", "component", "part")


class SiteIntervalSerializer(serializers.Serializer):
    location = serializers.CharField()
    amount = serializers.FloatField(allow_null=True, help_text="Null where that site should run to failure.")


class AdviceFindingSerializer(serializers.Serializer):
    code = serializers.CharField(help_text="repeats, early, sites, machines, step, modes, as-old, patches, unrecorded.")
    summary = serializers.CharField(source="sentence")
    filters = serializers.DictField(help_text="The filters of `assessments/{id}/lives/` that give its records.")


class AdviceSerializer(RecordSerializer):
    stale = serializers.BooleanField(read_only=True)
    summary = serializers.SerializerMethodField()
    present = serializers.SerializerMethodField()
    proposed = serializers.SerializerMethodField()
    missing = serializers.SerializerMethodField(help_text="What to enter.")
    warnings = serializers.SerializerMethodField()
    findings = serializers.SerializerMethodField(help_text="What the records show, apart from any policy.")
    by_location = serializers.SerializerMethodField(help_text="Each site's interval, where sites differ.")

    class Meta:
        model = Advice
        fields = [
            *("id", *ABOUT, "status", "stale", "computed_at", "summary", "present", "proposed", "amount", "unit"),
            *("is_pressing", "yearly_saving", "saving_low", "saving_high", "failures", "missing", "basis"),
            *("is_estimated", "break_even_ratio", "by_location", "findings", "warnings"),
        ]
        extra_kwargs = {"break_even_ratio": {"help_text": "The least Cc / Cp at which replacing pays."}}

    def get_warnings(self, advice: Advice) -> list[str]:
        return sentences.warnings(advice)

    @extend_schema_field(AdviceFindingSerializer(many=True))
    def get_findings(self, advice: Advice) -> Any:
        return AdviceFindingSerializer(findings_of(advice, self.context.get("user")), many=True).data

    @extend_schema_field(SiteIntervalSerializer(many=True))
    def get_by_location(self, advice: Advice) -> Any:
        return SiteIntervalSerializer(sites_of(advice, self.context.get("user")), many=True).data

    def get_summary(self, advice: Advice) -> str:
        return sentences.headline(advice)

    def get_present(self, advice: Advice) -> str:
        return sentences.present(advice)

    def get_proposed(self, advice: Advice) -> str:
        return sentences.proposed(advice)

    def get_missing(self, advice: Advice) -> list[str]:
        return [str(sentences.NEEDS[code]) for code in advice.missing]


class DecisionSerializer(RecordSerializer):
    plans = CodeField(many=True, read_only=True)

    class Meta:
        model = Decision
        fields = [
            "id",
            *ABOUT,
            "is_applied",
            "summary",
            "reason",
            "amount",
            "yearly_saving",
            "is_estimated",
            "plans",
            "created_at",
            "created_by",
        ]


class DismissalSerializer(Input):
    reason = serializers.CharField(label=_("Why"), max_length=300)


class CostsSerializer(TwoCostsInput):
    prefilled = False


class FollowUpRoute(Route):
    roles, may_conflict = READERS, True

    @extend_schema(responses=serializer_of(FollowUp))
    def get(self, request: Any, pk: int) -> Response:
        """What was seen since the advice was applied, beside what it predicted."""
        if not (found := follow_up(get_object_or_404(Decision.objects.visible_to(request.user), pk=pk))):
            raise Conflict(_("This decision made no prediction."))
        return Response(serializer_of(FollowUp)(found).data)


class DashboardSerializer(serializer_of(Overview)):  # type: ignore[misc]
    verdict = serializer_of(DashboardVerdict)()


class DashboardRoute(Route):
    roles = READERS

    @extend_schema(parameters=[SelectionSerializer], responses=DashboardSerializer)
    def get(self, request: Any) -> Response:
        """The dashboard's figures and its verdict, which docs/indicators.md defines."""
        selection = Selection.chosen(request.user, **self.query(SelectionSerializer))
        found = snapshots.current(selection)
        return Response(DashboardSerializer(vars(found) | {"verdict": verdict(selection, found)}).data)


class DashboardPdf(Route):
    roles = READERS

    @extend_schema(parameters=[SelectionSerializer], responses=PDF)
    def get(self, request: Any) -> HttpResponse:
        """The dashboard as a report."""
        selection = Selection.chosen(request.user, **self.query(SelectionSerializer))
        return pdf_response(
            Presentation(selection, snapshots.current(selection)).sheet(), f"report-{selection.until:%Y-%m}"
        )


def advice_patterns() -> list[URLPattern]:
    return [
        path("advice/<int:pk>/preview/", PreviewRoute.as_view(), name="advice-preview"),
        path("decisions/<int:pk>/follow-up/", FollowUpRoute.as_view(), name="decisions-follow-up"),
        path("dashboard/", DashboardRoute.as_view(), name="dashboard"),
        path("dashboard/pdf/", DashboardPdf.as_view(), name="dashboard-pdf"),
    ]
