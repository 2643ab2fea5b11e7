from decimal import Decimal
from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from cmms.core.serializers import Input, RecordSerializer
from reliability.assessments import wording
from reliability.models import Assessment, StockRecommendation
from reliability.workbench.analyses.inputs import LawSerializer
from reliability.workbench.analyses.results import serializer_of
from reliability.workbench.analyses.stock_cost import StockLevel


class AssessmentBoundsSerializer(serializers.Serializer):
    """Two-sided, at 90 %: chi-square for the MTBF, Wald on the log scale for the Weibull parameters."""

    mtbf = serializers.ListField(child=serializers.FloatField(allow_null=True), allow_null=True)
    shape = serializers.ListField(child=serializers.FloatField(allow_null=True), allow_null=True)
    scale = serializers.ListField(child=serializers.FloatField(allow_null=True), allow_null=True)


class FittedProcessSerializer(serializers.Serializer):
    shape = serializers.FloatField()
    scale = serializers.FloatField()


class TrendSerializer(serializers.Serializer):
    verdict = serializers.ChoiceField(list(wording.TRENDS))
    laplace = serializers.FloatField()
    power_law = FittedProcessSerializer(allow_null=True)


class ResultSerializer(RecordSerializer):
    stale = serializers.BooleanField(read_only=True, help_text="Records have changed since this was computed.")
    life = LawSerializer(read_only=True, allow_null=True)


class AssessmentSerializer(ResultSerializer):
    summary = serializers.SerializerMethodField()
    pinned_life = LawSerializer(read_only=True, allow_null=True, help_text="The law that advice uses, if not `life`.")
    failure_rate = serializers.FloatField(read_only=True, allow_null=True)
    bounds = serializers.SerializerMethodField()
    trend = serializers.SerializerMethodField()
    trust = serializers.SerializerMethodField()
    warnings = serializers.SerializerMethodField()
    warning_codes = serializers.ListField(child=serializers.CharField(), read_only=True)
    missing = serializers.SerializerMethodField(help_text="For each figure that is null, the reason.")

    class Meta:
        model = Assessment
        fields = [
            *("id", "scope", "equipment", "equipment_type", "component", "part", "supplier"),
            *("stale", "computed_at", "summary", "failures", "suspensions", "unit", "operating_time"),
            *("mtbf", "mttr", "availability", "failure_rate", "life", "pinned_life", "b10", "bounds", "trend"),
            *("trust", "warnings", "warning_codes", "missing"),
        ]

    def get_summary(self, assessment: Assessment) -> str:
        return wording.headline(assessment)

    @extend_schema_field(AssessmentBoundsSerializer)
    def get_bounds(self, assessment: Assessment) -> dict[str, Any]:
        pairs = {
            n: [getattr(assessment, f"{n}_{edge}") for edge in ("low", "high")] for n in ("mtbf", "shape", "scale")
        }
        return {name: None if pair == [None, None] else pair for name, pair in pairs.items()}

    @extend_schema_field(TrendSerializer(allow_null=True))
    def get_trend(self, assessment: Assessment) -> dict[str, Any] | None:
        law = assessment.power_law_shape and {"shape": assessment.power_law_shape, "scale": assessment.power_law_scale}
        return (
            {"verdict": assessment.trend, "laplace": assessment.laplace, "power_law": law} if assessment.trend else None
        )

    @extend_schema_field(serializers.ChoiceField(list(wording.TRUST)))
    def get_trust(self, assessment: Assessment) -> str:
        return wording.trust(assessment)

    def get_warnings(self, assessment: Assessment) -> list[str]:
        return [str(wording.WARNINGS[code]) for code in assessment.warning_codes]

    def get_missing(self, assessment: Assessment) -> dict[str, str]:
        return {figure: str(wording.REASONS[code]) for figure, code in assessment.missing.items()}


class AssumedLifeSerializer(Input):
    prefilled = False

    mean_life = serializers.DecimalField(10, 1, label=_("Assumed mean life in hours"), min_value=Decimal(1))
    shape = serializers.DecimalField(
        5,
        2,
        label=_("Weibull shape"),
        help_text=_("Only if it wears out: 2 to 4 is usual. Without one, age makes no difference."),
        min_value=Decimal("0.1"),
        max_value=Decimal(20),
        allow_null=True,
        default=None,
    )
    reason = serializers.CharField(label=_("Why"), max_length=300, default="")


class RecommendedLevelSerializer(serializer_of(StockLevel)):  # type: ignore[misc]
    fill_rate = serializers.FloatField(allow_null=True, default=None)


class StockRecommendationSerializer(ResultSerializer):
    basis = serializers.SerializerMethodField(
        help_text="life-model, failure-rate, consumption or assumed-life; null without demand."
    )
    is_assumed = serializers.BooleanField(read_only=True, help_text="The level rests on `assumed_life`, in hours.")
    is_critical = serializers.BooleanField(read_only=True, help_text="It is on a running machine of high criticality.")
    life_unit = serializers.CharField(source="unit", read_only=True)
    curve = RecommendedLevelSerializer(many=True, read_only=True)
    missing = serializers.SerializerMethodField(help_text="What to enter before a level can be computed.")

    class Meta:
        model = StockRecommendation
        fields = [
            *(
                "id",
                "part",
                "stale",
                "computed_at",
                "basis",
                "life",
                "life_unit",
                "failures",
                "issues",
                "units_fitted",
                "mean_demand",
            ),
            *("holding_cost", "level", "level_low", "level_high", "cost", "stockout_probability", "curve", "missing"),
            *("minimum", "minimum_stockout_probability", "yearly_saving", "saving_low", "saving_high"),
            *("fill_rate", "minimum_fill_rate", "minimum_yearly_cost", "pack_size", "set_size"),
            *("units_listed", "assumed_life", "is_assumed", "is_critical"),
        ]

    def get_basis(self, advice: StockRecommendation) -> str | None:
        return advice.basis or None

    def get_missing(self, advice: StockRecommendation) -> list[str]:
        return [str(wording.STOCK_NEEDS[code]) for code in advice.missing]
