"""What a change of unit does with requests, plans and measurement sheets."""

from decimal import Decimal
from typing import Any

from django.db.models import F, Q
from django.dispatch import receiver
from django.utils.translation import gettext as _

from cmms.core.services.converting import Conversion, converts, unaffected, unit_converted
from cmms.core.units import is_same_unit
from equipment.models import Meter
from inventory.models import Part
from workorders.lubrication.services import describe_plans_using
from workorders.models import JobPart, LubricationPoint, Manufacture, MaterialLine, Measurement, Occurrence, Plan
from workorders.models.plans import Counter
from workorders.models.terms import OPEN
from workorders.recurrence import parse_ages
from workorders.services import supply

unaffected(
    "workorders.Plan.part", "workorders.WorkOrder.spare_unit", "workorders.Hold.part", "workorders.Revision.part"
)


@converts("workorders.MaterialLine.part")
def convert_requests(conversion: Conversion) -> None:
    figures = dict.fromkeys(("quantity", "issued", "reserved"), conversion.quantity)
    conversion.restate_all(MaterialLine.objects.filter(part=conversion.record), **figures)


@converts("workorders.JobPart.part")
def convert_planned_parts(conversion: Conversion) -> None:
    conversion.restate_all(JobPart.objects.filter(part=conversion.record), quantity=conversion.quantity)


@converts("workorders.Manufacture.part")
def convert_manufactures(conversion: Conversion) -> None:
    conversion.restate_all(Manufacture.objects.filter(part=conversion.record), quantity=conversion.quantity)


@converts("workorders.LubricationPoint.lubricant")
def convert_doses(conversion: Conversion) -> None:
    conversion.restate_all(LubricationPoint.objects.filter(lubricant=conversion.record), quantity=conversion.quantity)


@receiver(unit_converted, sender=Part)
def follow_part(conversion: Conversion, **kwargs: Any) -> None:
    supply.allocate({conversion.record.pk})
    describe_plans_using(conversion.record, conversion.by)


@converts("workorders.Plan.meter")
def convert_intervals(conversion: Conversion) -> None:
    meter, machine = conversion.record, conversion.record.equipment
    on_clock = Q(meter=None, counter=Counter.METER) & (Q(equipment=machine) | Q(equipment_type=machine.equipment_type))
    found = Plan.objects.filter(Q(meter=meter) | on_clock if meter.is_clock else Q(meter=meter))
    plans = [plan for plan in found if plan.covers(machine)]
    converted = []
    for plan in plans:
        marks = Occurrence.objects.filter(plan=plan, equipment=machine)
        if _counts_on_other_clocks(plan, meter):
            sentence = _(
                "%(plan)s also counts on other machines, so its interval stays. Check that it is in “%(unit)s”."
            )
            conversion.account.notes.append(sentence % {"plan": plan.code, "unit": meter.unit})
            marks.update(due_use=None)
            continue
        marks.update(due_use=F("due_use") * float(conversion.factor))
        conversion.restate(plan, every_use=conversion.quantity)
        if plan.ages:
            ages = (
                conversion.fitted(plan, "every_use", conversion.quantity(Decimal(str(a))))
                for a in parse_ages(plan.ages)
            )
            plan.ages = ", ".join(f"{age.normalize():f}" for age in ages)
        converted.append(plan)
    conversion.store(converted, "every_use", "ages")


def _counts_on_other_clocks(plan: Plan, meter: Meter) -> bool:
    clocks = Meter.objects.filter(is_clock=True, equipment__equipment_type=plan.equipment_type_id).exclude(pk=meter.pk)
    return any(plan.covers(c.equipment) and not c.equipment.is_retired for c in clocks.select_related("equipment"))


@converts("workorders.Measurement.point")
def convert_open_sheets(conversion: Conversion) -> None:
    """Their sizes are still to become readings. A finished sheet states its own unit, and stays as it was signed."""
    rows = Measurement.objects.filter(point=conversion.record, order__status__in=OPEN)
    figures = dict.fromkeys(("nominal", "wear_limit", "before", "after"), conversion.level)
    figures |= dict.fromkeys(("lower_deviation", "upper_deviation"), conversion.quantity)
    alike = [row for row in rows if is_same_unit(row.unit, conversion.old_unit)]
    for row in alike:
        conversion.restate(row, **figures)
        row.unit = conversion.record.unit[:16]
    conversion.store(alike, "unit", *figures)
