"""API routes that read components from text: suggestions, and a planner's steps."""

from functools import cache
from typing import Any

from django.db.models import F
from django.urls import URLPattern, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from cmms.core.access import PLANNERS, READERS, REPORTERS
from cmms.core.api.pagination import Pagination
from cmms.core.api.routes import Route, whole_list
from cmms.core.api.schema import page_of
from cmms.core.serializers import BoundedList, CodeField, Input
from equipment.models import Component, Equipment, EquipmentType, Failure
from reliability.coding import as_typed, proposals, steps
from reliability.coding.catalogue import read_position
from reliability.coding.entries import ACTIONS, FAILURE, ORDER, failure_text, read_action
from reliability.coding.learning import Coder, Guess

MOST_RECORDS, MOST_COMPONENTS = 1000, 200


def ids() -> BoundedList:
    child = serializers.IntegerField(min_value=1, max_value=2**62)
    return BoundedList(child=child, max_length=MOST_RECORDS, default=list)


class SuggestionFilterSerializer(serializers.Serializer):
    equipment_type = CodeField(queryset=EquipmentType.objects.all(), required=False, allow_null=True)
    page_size = serializers.IntegerField(required=False, min_value=1)
    cursor = serializers.CharField(required=False)


class CodingSuggestionSerializer(serializers.Serializer):
    id = serializers.IntegerField(help_text="The failure's id.")
    failure = serializers.CharField(help_text="The failure's reference.")
    text = serializers.CharField()
    component = serializers.CharField(allow_null=True, help_text="At its position, if that component exists.")
    is_sure = serializers.BooleanField()
    confidence = serializers.FloatField()
    position = serializers.CharField(help_text="Such as `left`, `front right`, `2` or `both`.")
    action = serializers.ChoiceField(list(ACTIONS), allow_blank=True)


class Suggestions(Route):
    roles = READERS

    @extend_schema(parameters=[SuggestionFilterSerializer], responses=page_of(CodingSuggestionSerializer))
    def get(self, request: Any) -> Response:
        """The model's guess for each failure without a component. Nothing is stored."""
        failures = Failure.objects.visible_to(request.user).filter(component=None)
        if wanted := self.query(SuggestionFilterSerializer).get("equipment_type"):
            failures = failures.filter(equipment__equipment_type=wanted)
        rows = failures.values("pk", "reference", "coded_by", text=failure_text(), type=F("equipment__equipment_type"))
        pagination, coder_of = Pagination(), cache(lambda type_id: Coder(type_id, request.user))
        page: Any = pagination.paginate_queryset(rows, request, self)
        return pagination.get_paginated_response([_suggestion(row, coder_of(row["type"])) for row in page])


def _suggestion(row: dict[str, Any], coder: Coder) -> dict[str, Any]:
    text = row["text"]
    component, confidence, is_sure = Guess() if row["coded_by"] or not coder.catalogue.bases else coder.guess(text)
    return {
        "id": row["pk"],
        "failure": row["reference"],
        "text": text,
        "component": component and coder.catalogue.existing_for(component, text).code,
        "is_sure": is_sure,
        "confidence": round(confidence, 3),
        "position": read_position(text),
        "action": read_action(text),
    }


class TypedTextSerializer(serializers.Serializer):
    equipment = CodeField(queryset=Equipment.objects.all())
    text = serializers.CharField(max_length=1000)


class TypedSuggestionSerializer(serializers.Serializer):
    component = serializers.CharField(allow_null=True)
    name = serializers.CharField(allow_null=True)
    is_ready = serializers.BooleanField(help_text="False while the model is being built: ask again in a moment.")


class SuggestionForText(Route):
    roles = REPORTERS

    @extend_schema(parameters=[TypedTextSerializer], responses=TypedSuggestionSerializer)
    def get(self, request: Any) -> Response:
        """The likely component of a failure that is not recorded yet."""
        asked = self.query(TypedTextSerializer)
        found, is_ready = as_typed.suggest(asked["equipment"].equipment_type_id, asked["text"])
        return Response({"component": found and found.code, "name": found and found.name, "is_ready": is_ready})


class CodingStepSerializer(serializers.Serializer):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    summary = serializers.CharField()
    records = serializers.IntegerField(help_text="How many it changed.")


class CodingRoute(Route):
    roles = PLANNERS

    def coder(self) -> Coder:
        return Coder(self.record(EquipmentType).pk, self.request.user)


class ProposedComponentSerializer(serializers.Serializer):
    name = serializers.CharField()
    records = serializers.IntegerField()
    cost = serializers.FloatField()
    examples = serializers.ListField(child=serializers.CharField())


class NamedComponentSerializer(Input):
    name = serializers.CharField(max_length=200)
    term = serializers.CharField(max_length=200, default="", help_text="What the texts call it, if not its name.")


class NewComponentsSerializer(Input):
    components = BoundedList(child=NamedComponentSerializer(), max_length=MOST_COMPONENTS)


class Components(CodingRoute):
    @extend_schema(responses=page_of(ProposedComponentSerializer))
    def get(self, request: Any, pk: int) -> Response:
        """A first list of components from the uncoded texts."""
        return whole_list(ProposedComponentSerializer, proposals.first_list(self.coder()))

    @extend_schema(request=NewComponentsSerializer, responses=CodingStepSerializer)
    def post(self, request: Any, pk: int) -> Response:
        """List components on the type, creating those that are new. Items of one name are merged."""
        equipment_type, given = self.record(EquipmentType), self.validated(NewComponentsSerializer, request.data)
        named = [(item["name"], item["term"]) for item in given["components"]]
        return Response(CodingStepSerializer(steps.add_components(equipment_type, named, by=request.user)).data)


class CodingConfirmationSerializer(Input):
    failures, work_orders = ids(), ids()
    component = CodeField(queryset=Component.objects.all(), allow_null=True, help_text="Null for no component.")
    action = serializers.ChoiceField(
        list(ACTIONS), allow_blank=True, required=False, help_text="Left out, it is read from each text."
    )


class Confirm(CodingRoute):
    @extend_schema(request=CodingConfirmationSerializer, responses=CodingStepSerializer)
    def post(self, request: Any, pk: int) -> Response:
        """Code uncoded failures and orders, by their ids, as a person. Each text's position is added."""
        equipment_type, given = self.record(EquipmentType), self.validated(CodingConfirmationSerializer, request.data)
        keys = [*((FAILURE, pk) for pk in given["failures"]), *((ORDER, pk) for pk in given["work_orders"])]
        code = given["component"] and given["component"].code
        step = steps.confirm(equipment_type, dict.fromkeys(keys, given.get("action")), code, by=request.user)
        return Response(CodingStepSerializer(step).data)


class SureLineSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="Stands for exactly these records.")
    component = serializers.CharField(source="component.code", allow_null=True)
    position = serializers.CharField()
    is_unplaced = serializers.BooleanField(help_text="The component has positions, and these texts name none.")
    records = serializers.SerializerMethodField()
    lives_ended = serializers.IntegerField()
    cost = serializers.FloatField()
    examples = serializers.ListField(child=serializers.CharField())

    def get_records(self, line: proposals.SureLine) -> int:
        return len(line.entries)


class SureKeysSerializer(Input):
    keys = BoundedList(child=serializers.CharField(max_length=40), max_length=MOST_RECORDS)
    unstated = serializers.ChoiceField(
        ["repaired"], required=False, help_text="Takes a failure whose text names no action as a repair."
    )


class Sure(CodingRoute):
    @extend_schema(responses=page_of(SureLineSerializer))
    def get(self, request: Any, pk: int) -> Response:
        """What the model is sure of, by component and position."""
        return whole_list(SureLineSerializer, proposals.sure_lines(self.coder()))

    @extend_schema(request=SureKeysSerializer, responses=CodingStepSerializer)
    def post(self, request: Any, pk: int) -> Response:
        """Apply the lines with these keys. 409 if one of them has changed."""
        equipment_type, given = self.record(EquipmentType), self.validated(SureKeysSerializer, request.data)
        return Response(CodingStepSerializer(steps.apply_sure(equipment_type, **given, by=request.user)).data)


class PositionsSerializer(Input):
    component = CodeField(queryset=Component.objects.all())
    apart = serializers.BooleanField()


class Positions(CodingRoute):
    @extend_schema(request=PositionsSerializer, responses=CodingStepSerializer)
    def post(self, request: Any, pk: int) -> Response:
        """Keep a component's positions apart or pool them, and file the type's records accordingly."""
        equipment_type, given = self.record(EquipmentType), self.validated(PositionsSerializer, request.data)
        return Response(CodingStepSerializer(steps.set_positions(equipment_type, **given, by=request.user)).data)


class CodingUndoSerializer(Input):
    step = serializers.IntegerField(min_value=1, max_value=2**62, required=False, help_text="The latest by default.")


class CodingUndoneSerializer(serializers.Serializer):
    restored = serializers.IntegerField()
    kept = serializers.IntegerField(help_text="Records that were changed afterwards, and stay as they are.")


class Undo(CodingRoute):
    @extend_schema(request=CodingUndoSerializer, responses=CodingUndoneSerializer)
    def post(self, request: Any, pk: int) -> Response:
        """Take back one of the caller's own steps."""
        equipment_type, given = self.record(EquipmentType), self.validated(CodingUndoSerializer, request.data)
        return Response(CodingUndoneSerializer(steps.undo(equipment_type, given.get("step"), by=request.user)).data)


def coding_patterns() -> list[URLPattern]:
    routes = {"components": Components, "confirm": Confirm, "sure": Sure, "positions": Positions, "undo": Undo}
    return [
        path("coding-suggestions/", Suggestions.as_view(), name="coding-suggestions"),
        path("coding-suggestions/for-text/", SuggestionForText.as_view(), name="coding-for-text"),
        *(
            path(f"equipment-types/<int:pk>/coding/{name}/", route.as_view(), name=f"coding-{name}")
            for name, route in routes.items()
        ),
    ]
