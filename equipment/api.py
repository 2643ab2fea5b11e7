from collections.abc import Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.serializers import CodeField, Input, RecordSerializer
from cmms.core.validators import plausible_year
from equipment.models import Cause, CodedBy, Component, Remedy
from equipment.warranty import add_warranty


class EquipmentSerializer(RecordSerializer):
    is_down = serializers.BooleanField(read_only=True)
    retires_with_parent = serializers.BooleanField(read_only=True, help_text="Whether `retired_at` is its parent's.")
    moved_at = serializers.DateTimeField(
        write_only=True,
        required=False,
        validators=[plausible_year],
        help_text="With a new location or parent: when it moved, if not now.",
    )
    is_correction = serializers.BooleanField(
        write_only=True, required=False, help_text="With a new location or parent: the old one was a mistake."
    )


class LifeEndSerializer(RecordSerializer):
    exclusion_reason = serializers.CharField(read_only=True, help_text="Why the life that it ends is in no fit.")


def coded_by_field() -> serializers.ChoiceField:
    return serializers.ChoiceField(
        CodedBy.choices, read_only=True, allow_blank=True, help_text="Who chose the component, or chose none."
    )


class IsUnderWarrantyField(serializers.BooleanField):
    def get_attribute(self, instance: Any) -> bool:
        return getattr(instance, "warranty_until", None) is not None


class MayBeUnderWarrantyField(serializers.BooleanField):
    def get_attribute(self, instance: Any) -> bool:
        return getattr(instance, "holds_warranted", False) and instance.warranty_until is None


class WarrantySerializer(RecordSerializer):
    """For failures and orders."""

    is_under_warranty = IsUnderWarrantyField(
        read_only=True, help_text="Whether its machine, or the unit that failed, was under warranty on that day."
    )
    may_be_under_warranty = MayBeUnderWarrantyField(
        read_only=True, help_text="Whether only a unit or an assembly was, which is not known to be what failed."
    )
    warranty_until = serializers.DateField(read_only=True, allow_null=True)
    warranty_supplier = serializers.CharField(read_only=True, allow_null=True)

    def load_extras(self, records: Sequence[Any]) -> None:
        add_warranty(records)

    def to_representation(self, instance: Any) -> dict[str, Any]:
        add_warranty([instance])
        return super().to_representation(instance)


class FailureSerializer(LifeEndSerializer, WarrantySerializer):
    coded_by = coded_by_field()


class OwnComponentField(CodeField):
    """A component of the machine that failed."""

    def get_queryset(self) -> Any:
        return super().get_queryset().filter(equipment_types__equipment=self.context["record"].equipment_id)


class RestartSerializer(Input):
    restored_at = serializers.DateTimeField(label=_("Restarted"), default=timezone.now)
    component = OwnComponentField(label=_("Component"), queryset=Component.objects.all(), required=False)
    cause = CodeField(label=_("Cause"), queryset=Cause.objects.all(), required=False)
    remedy = serializers.ChoiceField(Remedy.choices, label=_("Remedy"), required=False)
    repair_hours = serializers.DecimalField(8, 2, label=_("Repair hours"), min_value=0, required=False)


class IngestedSerializer(serializers.Serializer):
    """How many of a list of readings were new, corrected a stored one, or repeated it."""

    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()


class DialSerializer(Input):
    value = serializers.DecimalField(14, 2, label=_("The meter shows"), min_value=0)
    read_at = serializers.DateTimeField(label=_("Read"), default=timezone.now)
    restarts_at = serializers.DecimalField(
        14,
        2,
        label=_("Restarts at"),
        min_value=0,
        required=False,
        help_text=_("Only if the meter was replaced or rolled over: what it shows from then on."),
    )
