"""The API of data health."""

from functools import cached_property
from typing import Any

from django.core.paginator import Paginator
from django.http import Http404
from django.urls import URLPattern, path
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from cmms.core.access import PLANNERS, READERS
from cmms.core.api.routes import Route, one_page, whole_list
from cmms.core.api.schema import page_of
from cmms.core.paging import PAGE_SIZE
from cmms.core.serializers import BoundedDict, BoundedList, CodeField, Input
from equipment.models import EquipmentType
from reliability.health import fixing
from reliability.health.checks import Fix
from reliability.health.fleet import Fleet
from reliability.health.report import CHECKS, Health, Item, overview

NAME = OpenApiParameter("name", str, OpenApiParameter.PATH, enum=list(CHECKS))


class HealthOverviewSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="equipment_type.pk")
    equipment_type = CodeField(read_only=True)
    machines = serializers.IntegerField()
    failures = serializers.IntegerField()
    no_component = serializers.IntegerField()
    no_cost = serializers.IntegerField()
    no_downtime = serializers.IntegerField()


class HealthFixSerializer(serializers.Serializer):
    name = serializers.CharField()
    title = serializers.CharField(source="label")
    values = serializers.SerializerMethodField(help_text="The names of the values that it takes.")

    def get_values(self, fix: Fix) -> list[str]:
        return list(fix.input().fields)


class HealthItemSerializer(serializers.Serializer):
    name = serializers.CharField(source="check.name")
    sentence = serializers.CharField()
    count = serializers.IntegerField()
    failures = serializers.IntegerField(help_text="How many failures it bears on.")
    money = serializers.FloatField(allow_null=True, help_text="What they cost. Null where no cost is known.")
    fixes = HealthFixSerializer(many=True)


class HealthComponentSerializer(serializers.Serializer):
    component = CodeField(read_only=True, allow_null=True)
    failures = serializers.IntegerField()
    advice = serializers.IntegerField(source="advice.pk", allow_null=True)
    sentence = serializers.CharField()
    waits_for_costs = serializers.BooleanField()


class DataHealthSerializer(serializers.Serializer):
    headline = serializers.CharField()
    items = HealthItemSerializer(many=True)
    components = HealthComponentSerializer(many=True)


class HealthLineSerializer(serializers.Serializer):
    record = serializers.CharField(source="label")
    page = serializers.CharField(source="url")
    text = serializers.CharField()


class HealthCaseSerializer(HealthLineSerializer):
    key = serializers.CharField()


class CasesQuery(Input):
    page = serializers.IntegerField(min_value=1, default=1)


class HealthChoiceSerializer(Input):
    fix = serializers.CharField()
    cases = BoundedList(
        child=serializers.CharField(), required=False, max_length=fixing.MOST_AT_ONCE, help_text="Keys. All by default."
    )
    values = BoundedDict(default=dict)


class HealthApplicationSerializer(HealthChoiceSerializer):
    token = serializers.CharField(help_text="From the preview of the same choice.")


class HealthPreviewSerializer(serializers.Serializer):
    sentence = serializers.CharField(source="draft.sentence")
    warnings = serializers.ListField(source="draft.warnings", child=serializers.CharField())
    count = serializers.IntegerField(source="total")
    changes = HealthLineSerializer(source="lines", many=True, help_text="The first hundred.")
    token = serializers.CharField()


class HealthCountSerializer(serializers.Serializer):
    count = serializers.IntegerField()


class Overview(Route):
    roles = READERS

    @extend_schema(responses=page_of(HealthOverviewSerializer))
    def get(self, request: Any) -> Response:
        """For each type, how many of its failures lack a component, a cost or a downtime."""
        return whole_list(HealthOverviewSerializer, overview(request.user))


class TypeHealth(Route):
    roles = READERS

    @extend_schema(responses=DataHealthSerializer)
    def get(self, request: Any, pk: int) -> Response:
        """What stands between the type's records and advice, ranked, and where each of its components stands."""
        return Response(DataHealthSerializer(Health(Fleet(self.record(EquipmentType), request.user))).data)


class ItemRoute(Route):
    roles = PLANNERS

    @cached_property
    def item(self) -> Item:
        if self.kwargs["name"] not in CHECKS:
            raise Http404
        return Item(Fleet(self.record(EquipmentType), self.request.user), CHECKS[self.kwargs["name"]])

    def choice(self, serializer: type[Input]) -> dict[str, Any]:
        item, given = self.item, self.validated(serializer, self.request.data)
        fix = fixing.fix_named(item, given.pop("fix"))
        keys = given.pop("cases", None)
        return given | {"item": item, "fix": fix, "keys": keys, "values": self.validated(fix.input, given["values"])}


class Cases(ItemRoute):
    roles = READERS

    @extend_schema(
        operation_id="equipment_types_health_cases",
        parameters=[NAME, CasesQuery],
        responses=page_of(HealthCaseSerializer),
    )
    def get(self, request: Any, pk: int, name: str) -> Response:
        """The records behind an item, costliest first."""
        page = Paginator(self.item.cases, PAGE_SIZE).get_page(self.query(CasesQuery)["page"])
        lines = self.item.check.describe(self.item.fleet, list(page))
        return one_page(HealthCaseSerializer, lines, page, request)


class PreviewFix(ItemRoute):
    may_conflict = True

    @extend_schema(parameters=[NAME], request=HealthChoiceSerializer, responses=HealthPreviewSerializer)
    def post(self, request: Any, pk: int, name: str) -> Response:
        """What a fix would do. Nothing is stored."""
        return Response(HealthPreviewSerializer(fixing.preview(**self.choice(HealthChoiceSerializer))).data)


class ApplyFix(ItemRoute):
    may_conflict = True

    @extend_schema(parameters=[NAME], request=HealthApplicationSerializer, responses=HealthCountSerializer)
    def post(self, request: Any, pk: int, name: str) -> Response:
        """Make all the changes of a preview, or none. It is refused if the records have changed since."""
        return Response({"count": fixing.apply(**self.choice(HealthApplicationSerializer))})


class AskAgain(ItemRoute):
    @extend_schema(parameters=[NAME], request=None, responses=HealthCountSerializer)
    def post(self, request: Any, pk: int, name: str) -> Response:
        """Put the cases that were confirmed as right back on the list."""
        return Response({"count": fixing.ask_again(self.item)})


def health_patterns() -> list[URLPattern]:
    health = "equipment-types/<int:pk>/health/"
    return [
        path("data-health/", Overview.as_view(), name="data-health"),
        path(health, TypeHealth.as_view(), name="health"),
        path(f"{health}<slug:name>/", Cases.as_view(), name="health-cases"),
        path(f"{health}<slug:name>/preview/", PreviewFix.as_view(), name="health-preview"),
        path(f"{health}<slug:name>/apply/", ApplyFix.as_view(), name="health-apply"),
        path(f"{health}<slug:name>/ask-again/", AskAgain.as_view(), name="health-ask-again"),
    ]
