"""A type's FMECA worksheet: the failure rates seen in its records, and turning actions into plans and orders."""

from collections import Counter
from typing import Any

from django.db import transaction
from django.db.models import Count, Sum
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from equipment.models import Equipment, EquipmentType, Failure
from reliability.models import Assessment, FmecaRow, Scope
from reliability.workbench.analyses.fmeca import occurrence_of
from workorders.models import Plan, WorkKind, WorkOrder
from workorders.services.orders import orders
from workorders.services.plans import free_code, plans


class FmecaService(RecordService[FmecaRow]):
    def check(self, change: Change[FmecaRow]) -> None:
        if not str(change.record):
            raise RuleBroken(_("Name the component, the failure mode or the effect."), field="effect")


rows = FmecaService()


class SeenRates:
    """The failures of one machine in a calendar year."""

    def __init__(self, kind: EquipmentType) -> None:
        failures = Failure.objects.filter(equipment__equipment_type=kind).order_by().values_list("component", "mode")
        self.counts = Counter({(component, mode): count for component, mode, count in failures.annotate(Count("pk"))})
        machines = Assessment.objects.filter(scope=Scope.EQUIPMENT, equipment_type=kind).order_by()
        by_week = machines.values_list("equipment__hours_per_week").annotate(Sum("hours_run"))
        self.years = sum(hours / float(weekly) * 7 / 365 for weekly, hours in by_week)

    def of(self, row: FmecaRow) -> float | None:
        """The row's yearly rate. None with under a year of records, or if it names no component or failure mode."""
        if self.years < 1 or not (row.component_id or row.mode_id):
            return None
        matching = (
            n
            for (component, mode), n in self.counts.items()
            if row.component_id in (None, component) and row.mode_id in (None, mode)
        )
        return sum(matching) / self.years


@transaction.atomic
def add_seen_modes(kind: EquipmentType, *, by: User | None) -> None:
    """Give the FMECA worksheet a row for each component and mode that has failed, with the occurrence seen."""
    seen, listed = SeenRates(kind), {(None, None), *kind.fmeca_rows.values_list("component", "mode")}
    new = [
        FmecaRow(equipment_type=kind, component_id=c, mode_id=m)
        for (c, m), _n in seen.counts.most_common()
        if (c, m) not in listed
    ]
    if not new:
        raise Conflict(_("The worksheet has every component and mode that has failed."))
    for row in new:
        row.occurrence = None if (rate := seen.of(row)) is None else occurrence_of(rate)
    rows.save_all(new, by=by)


def is_untaken(row: FmecaRow) -> bool:
    return bool(row.action) and not row.taken


def _job(row: FmecaRow) -> dict[str, Any]:
    if not is_untaken(row):
        raise Conflict(_("Enter an action first. Each becomes one plan or one order."))
    component = row.equipment_type.components.filter(pk=row.component_id or 0).first()
    return {"component": component, "description": _("From the FMECA: %s") % row}


@transaction.atomic
def make_plan(row: FmecaRow, *, every: int, unit: str, kind: str, by: User | None) -> None:
    """Turn the action into a plan for every machine of the type."""
    code, period = free_code(f"{row.equipment_type.code[:45]}-FMECA"), {"every": every, "unit": unit}
    plan = Plan(code=code, name=row.action, equipment_type=row.equipment_type, kind=kind, **period, **_job(row))
    row.taken = plans.save(plan, by=by).code
    rows.save(row, by=by, reason=row.taken)


@transaction.atomic
def make_order(row: FmecaRow, *, equipment: Equipment, by: User | None) -> None:
    """Turn the action into an order for one machine."""
    if equipment.equipment_type_id != row.equipment_type_id:
        raise RuleBroken(_("This machine is of another type."), field="equipment")
    order = WorkOrder(title=row.action, equipment=equipment, kind=WorkKind.IMPROVEMENT, **_job(row))
    row.taken = orders.save(order, by=by).reference
    rows.save(row, by=by, reason=row.taken)
