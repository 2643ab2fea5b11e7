"""Repair methods: how the pumps were repaired, and a coming overhaul by exchange."""

from datetime import timedelta

from cmms.core.access import Role
from cmms.demo.catalogue.today import EXCHANGED, OVERHAULED, STANDBY
from cmms.demo.quarry import Quarry
from workorders.methods.rules import is_down
from workorders.models import Method, RepairClass, WorkKind, WorkOrder
from workorders.services.orders import orders

STANDBY_REPAIRS, CHANGEOVER = 3, timedelta(hours=1)


def add_methods(quarry: Quarry) -> None:
    machine, standby = quarry.machines[EXCHANGED], quarry.machines[STANDBY]
    repairs = WorkOrder.objects.filter(
        equipment__equipment_type=machine.equipment_type, failure__isnull=False, restarted_at__isnull=False
    )
    past = list(repairs.select_related("component").order_by("stopped_at", "pk"))
    # The standby helps out early in the year, long before it stands in during the overhaul.
    relieved, free_from = 0, None
    for order in past:
        is_exchange = order.component is not None and order.component.code == "impeller"
        order.method = Method.EXCHANGE if is_exchange else Method.ON_MACHINE
        took_over = order.stopped_at + CHANGEOVER
        may_stand_in = not is_exchange and order.equipment_id != standby.pk and took_over < order.restarted_at
        is_free = relieved < STANDBY_REPAIRS and (free_from is None or free_from < took_over)
        if (
            may_stand_in
            and is_free
            and order.restarted_at < quarry.instant(-100)
            and not is_down(standby.pk, took_over)
        ):
            order.method, order.standby, order.standby_from = Method.STANDBY, standby, took_over
            relieved, free_from = relieved + 1, order.restarted_at
    quarry.store(orders, past, by=Role.PLANNER)

    overhaul = WorkOrder.objects.get(equipment=quarry.machines[OVERHAULED], method=Method.STANDBY, failure=None)
    if not is_down(standby.pk, overhaul.stopped_at):
        overhaul.standby, overhaul.standby_from = standby, overhaul.stopped_at
        quarry.store(orders, [overhaul], by=Role.PLANNER)
    coming = WorkOrder(
        title="Overhaul by exchange",
        equipment=machine,
        kind=WorkKind.SYSTEMATIC,
        template=quarry.templates[machine.equipment_type.code, RepairClass.OVERHAUL],
        spare_unit=quarry.parts["IMPELLER"],
        standby=standby,
        due_on=quarry.today + timedelta(days=16),
        stops_machine=True,
    )
    quarry.store(orders, [coming], by=Role.PLANNER)
