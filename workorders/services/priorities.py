"""Gives new work the priority of its machine, where nobody chose one."""

from collections.abc import Sequence

from cmms.core.services import Change
from equipment.models import Criticality
from equipment.services.criticality import scored_classes
from workorders.models import Priority, WorkOrder
from workorders.models.terms import UNCHOSEN

BY_CLASS: dict[str, Priority] = {Criticality.LOW: Priority.LOW, Criticality.HIGH: Priority.HIGH}


def default_priority(criticality: str) -> Priority:
    return BY_CLASS.get(criticality, Priority.NORMAL)


def fill_unchosen(changes: Sequence[Change[WorkOrder]]) -> None:
    new = (change.record for change in changes if change.before is None)
    waiting = [order for order in new if order.priority is UNCHOSEN and order.is_open]
    if not waiting:
        return
    classes = scored_classes({order.equipment_id for order in waiting})
    for order in waiting:
        order.priority = default_priority(classes.get(order.equipment_id, "")).value
