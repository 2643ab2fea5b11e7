from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.serializers import CodeField, Input, RecordSerializer
from cmms.core.validators import plausible_year
from inventory.models import PurchaseStatus, RemovalReason, Store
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


def value(*, allow_null: bool = False) -> serializers.DecimalField:
    return serializers.DecimalField(20, 4, read_only=True, allow_null=allow_null)


class PartSerializer(RecordSerializer):
    on_hand, reserved, available, on_order = quantity(), quantity(), quantity(), quantity()


class StockSerializer(RecordSerializer):
    reserved, available, refurbished = quantity(), quantity(), quantity()
    value = value()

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


class OfferSerializer(RecordSerializer):
    days_seen = serializers.FloatField(read_only=True, allow_null=True, help_text="The mean lead time of deliveries.")
    deliveries = serializers.IntegerField(read_only=True, allow_null=True)


class PurchaseSerializer(RecordSerializer):
    status = serializers.ChoiceField(PurchaseStatus.choices, read_only=True)
    ordered_on = serializers.DateField(read_only=True, allow_null=True)
    amount = serializers.DecimalField(30, 2, read_only=True, allow_null=True)


class PurchaseLineSerializer(RecordSerializer):
    received = quantity()
    days_taken = serializers.IntegerField(read_only=True, allow_null=True)


class PlacingSerializer(Input):
    ordered_on = serializers.DateField(label=_("Ordered on"), default=timezone.localdate, validators=[plausible_year])


class ArrivalSerializer(Input):
    note = serializers.CharField(label=_("Delivery note"), max_length=300, default="")
    moved_at = serializers.DateTimeField(
        label=_("When"), help_text=_("Leave empty for now."), required=False, validators=[plausible_year]
    )


class PartArrivalSerializer(ArrivalSerializer):
    delivered = serializers.DecimalField(
        14, 3, label=_("Quantity"), help_text=_("Leave empty for all."), min_value=Decimal("0.001"), required=False
    )
    unit_cost = serializers.DecimalField(
        14, 4, label=_("Price of one"), help_text=_("Leave empty if as ordered."), min_value=0, required=False
    )
