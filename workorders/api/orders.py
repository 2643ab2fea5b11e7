from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core.serializers import BoundedList, CodeField, Input, RecordSerializer
from equipment.api import OwnComponentField, WarrantySerializer, coded_by_field
from equipment.models import Cause, Component, Failure, Remedy
from inventory.api import quantity, serial_number_field
from inventory.models import Part, RemovalReason, Store
from workorders.api.bulk import WORKERS
from workorders.models import JobTemplate, Priority, RepairClass, Trade, WaitingFor, WorkKind
from workorders.models.jobs import Operation
from workorders.models.materials import Approval
from workorders.models.sheets import Fitness
from workorders.services.sequence import MOST_STEPS

TEXT_AREA = {"base_template": "textarea.html"}


def amount() -> serializers.DecimalField:
    return serializers.DecimalField(18, 2, read_only=True)


class FailureField(serializers.PrimaryKeyRelatedField):
    def get_queryset(self) -> Any:
        return Failure.objects.visible_to(self.context["user"])


class OrderSerializer(WarrantySerializer):
    plan = CodeField(read_only=True, allow_null=True)
    missed = serializers.IntegerField(read_only=True, help_text="Dates of its plan that passed with no order.")
    failure = FailureField(required=False, allow_null=True, pk_field=serializers.IntegerField(max_value=2**62))
    follows_order = CodeField(read_only=True, allow_null=True, help_text="The temporary fix that it makes good.")
    follows_failure = serializers.IntegerField(source="follows_failure_id", read_only=True, allow_null=True)
    unit_repair = CodeField(read_only=True, allow_null=True, help_text="The refurbishment of the unit that came off.")
    status_reason = serializers.CharField(read_only=True)
    accepted_at = serializers.DateTimeField(read_only=True, allow_null=True)
    is_overdue = serializers.BooleanField(read_only=True)
    coded_by = coded_by_field()
    labour_hours, labour_cost, parts_cost, cost = amount(), amount(), amount(), amount()


class StepNumbersField(BoundedList):
    child = serializers.IntegerField(min_value=0, max_value=32767)

    def get_attribute(self, instance: Operation) -> list[int]:
        return instance.awaited_numbers

    def run_validation(self, *args: Any, **kwargs: Any) -> str:
        return ", ".join(map(str, super().run_validation(*args, **kwargs)))


class OperationSerializer(RecordSerializer):
    after = StepNumbersField(
        required=False, max_length=MOST_STEPS, help_text="The `position` of each step of its job that it waits for."
    )


class StepSerializer(OperationSerializer):
    done_at = serializers.DateTimeField(read_only=True, allow_null=True)
    done_by = CodeField(read_only=True, allow_null=True)


class LabourSerializer(RecordSerializer):
    rate, cost = amount(), amount()


class FindingSerializer(RecordSerializer):
    request = CodeField(read_only=True, allow_null=True)


class MeasurementSerializer(RecordSerializer):
    verdict_before = serializers.ChoiceField(Fitness.choices, read_only=True, allow_null=True)
    verdict_after = serializers.ChoiceField(Fitness.choices, read_only=True, allow_null=True)


class MaterialSerializer(RecordSerializer):
    approval = serializers.ChoiceField(Approval.choices, read_only=True)
    issued, reserved, lacking = quantity(), quantity(), quantity()
    decided_by = CodeField(read_only=True, allow_null=True)


class IssueSerializer(Input):
    quantity = serializers.DecimalField(
        14, 3, label=_("Quantity"), help_text=_("Leave empty for all that is reserved."), min_value=0, required=False
    )
    store = CodeField(
        label=_("Store"), help_text=_("Leave empty for where it is reserved."), queryset=Store.objects, required=False
    )
    position = serializers.CharField(
        label=_("Position"), help_text=_("Where it is fitted, to follow its life."), max_length=100, required=False
    )
    removal_reason = serializers.ChoiceField(
        RemovalReason.choices,
        label=_("Why the old one came off"),
        help_text=_("By default a failure in corrective work, and preventive in any other."),
        required=False,
    )
    serial_number = serial_number_field()
    is_refurbished = serializers.BooleanField(label=_("Take a refurbished one"), default=False)

    prefilled = False


class PlanningSerializer(Input):
    due_on = serializers.DateField(label=_("Due"), required=False, initial=timezone.localdate)
    assignees = CodeField(label=_("Assigned to"), queryset=WORKERS, many=True, required=False)
    priority = serializers.ChoiceField(Priority.choices, label=_("Priority"), required=False)
    kind = serializers.ChoiceField(WorkKind.choices, label=_("Kind"), required=False)
    template = CodeField(label=_("Job template"), queryset=JobTemplate.objects.all(), required=False)
    repair_class = serializers.ChoiceField(RepairClass.choices, label=_("Repair class"), required=False)
    estimated_hours = serializers.DecimalField(8, 2, label=_("Estimated hours"), min_value=0, required=False)


class ReasonSerializer(Input):
    reason = serializers.CharField(label=_("Why"), max_length=300)


class HoldSerializer(ReasonSerializer):
    prefilled = False

    waiting_for = serializers.ChoiceField(
        WaitingFor.choices,
        label=_("What does it wait for?"),
        required=False,
        help_text=_("A stopped machine's downtime is split by this."),
    )
    part = CodeField(
        label=_("Which part?"),
        queryset=Part.objects.all(),
        required=False,
        help_text=_("Left empty, it is the one that the order lacks."),
        style={"shown_when": "waiting_for parts"},
    )


class ReopeningSerializer(Input):
    reason = serializers.CharField(label=_("Why"), max_length=300, required=False)


class CompletionSerializer(Input):
    report = serializers.CharField(label=_("Work done"), required=False, style=TEXT_AREA)
    hours = serializers.DecimalField(
        8, 2, label=_("Your hours"), help_text=_("Unless they are booked already."), min_value=0, required=False
    )
    trade = CodeField(label=_("Trade"), queryset=Trade.objects.all(), required=False)
    renews = OwnComponentField(
        label=_("Components renewed"), queryset=Component.objects.all(), many=True, required=False
    )
    component = OwnComponentField(label=_("What had failed"), queryset=Component.objects.all(), required=False)
    cause = CodeField(label=_("Cause"), queryset=Cause.objects.all(), required=False)
    remedy = serializers.ChoiceField(Remedy.choices, label=_("Remedy"), required=False)
    completed_at = serializers.DateTimeField(label=_("Completed"), help_text=_("Leave empty for now."), required=False)

    def get_fields(self) -> dict[str, serializers.Field]:
        fields, order = super().get_fields(), self.context.get("record")
        if order and not order.failure_id:
            for name in ("component", "cause", "remedy"):
                del fields[name]
        return fields
