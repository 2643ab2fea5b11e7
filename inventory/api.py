from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.api.serializers import CodeField, Input, RecordSerializer
from inventory.models import RemovalReason, Store
from inventory.models.stock import RepairState


class RemovalSerializer(Input):
    removed_at = serializers.DateTimeField(label=_("Removed"), default=timezone.now)
    removal_reason = serializers.ChoiceField(RemovalReason.choices, label=_("Why"))
    operating_hours = serializers.DecimalField(
        10, 2, label=_("Operating hours"), help_text=_("If known."), min_value=0, required=False
    )
    replaced = serializers.BooleanField(label=_("A new one was fitted in its place"), default=False)


def quantity() -> serializers.DecimalField:
    return serializers.DecimalField(18, 3, read_only=True)


class PartSerializer(RecordSerializer):
    on_hand, reserved, available, on_order = quantity(), quantity(), quantity(), quantity()


class StockSerializer(RecordSerializer):
    reserved, available, refurbished = quantity(), quantity(), quantity()
    value = serializers.DecimalField(18, 4, read_only=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for name in ("on_hand", "unit_cost"):
            if self.instance and attrs.get(name, getattr(self.instance, name)) != getattr(self.instance, name):
                raise serializers.ValidationError({name: _("It follows from the movements. Record a count.")})
        return attrs


class MovementSerializer(RecordSerializer):
    change, balance = quantity(), quantity()
    value = serializers.DecimalField(18, 4, read_only=True, help_text="What it added to its store, or took.")
    reverses = serializers.IntegerField(source="reverses_id", read_only=True, allow_null=True)
    reversed_by = serializers.IntegerField(read_only=True, allow_null=True)


class ReversalSerializer(Input):
    reason = serializers.CharField(label=_("Why"), max_length=300, default="")


class RefurbishmentSerializer(RecordSerializer):
    part = CodeField(source="installation.part", read_only=True)
    equipment = CodeField(source="installation.equipment", read_only=True)
    state = serializers.ChoiceField(RepairState.choices, read_only=True)


class RestockSerializer(Input):
    store = CodeField(label=_("Store"), queryset=Store.objects.all())
    repair_cost = serializers.DecimalField(
        12, 2, label=_("Cost of the repair"), help_text=_("It enters stock at this value."), min_value=0
    )
