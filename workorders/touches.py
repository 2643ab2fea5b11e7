"""What the API shows of other records on failures, orders, lines and plans: mostly, what a warranty covers."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Q

from cmms.core.batches import in_batches
from cmms.core.services.touches import named_by, shown_elsewhere
from equipment.models import Component, Equipment, Failure, Meter, Stay, Supplier
from inventory.models import Installation, Part, SerialUnit
from workorders.models import MaterialLine, Plan, WorkOrder

WARRANTY = ("warranty_from", "warranty_until", "supplier_id")


def _events_of(machine_ids: Any) -> Iterator[Any]:
    for ids in in_batches(set(machine_ids) - {None}):
        yield Failure.objects.filter(equipment__in=ids)
        yield WorkOrder.objects.filter(equipment__in=ids)


def _events_around(machines: list[Equipment]) -> Iterator[Any]:
    """A machine's warranty covers all that is or was part of it, and may cover the machine that it is part of."""
    found, level = set[int](), named_by(machines, "pk")
    while level:
        found |= level
        below = set[int]()
        for ids in in_batches(level):
            below.update(Equipment.objects.filter(parent__in=ids).values_list("pk", flat=True))
            below.update(Stay.objects.filter(parent__in=ids).values_list("equipment", flat=True))
        level = below - found
    return _events_of(found | named_by(machines, "parent_id"))


def _events_of_warranted(installations: Any) -> Iterator[Any]:
    return _events_of(installations.exclude(serial_unit__warranty_until=None).values_list("equipment", flat=True))


@shown_elsewhere(Equipment, *WARRANTY, "commissioned_at", "retired_at")
def covered_by_machines(machines: list[Equipment]) -> Iterator[Any]:
    return _events_around([machine for machine in machines if machine.warranty_until])


@shown_elsewhere(Equipment, "parent_id", when_new=False)
def covered_since_moves(machines: list[Equipment]) -> Iterator[Any]:
    return _events_around(machines)


@shown_elsewhere(SerialUnit, *WARRANTY, when_new=False)
def covered_by_units(units: list[SerialUnit]) -> Iterator[Any]:
    fitted = Installation.objects.filter(serial_unit__in=[unit for unit in units if unit.warranty_until])
    return _events_of(fitted.values_list("equipment", flat=True))


@shown_elsewhere(
    Installation,
    "serial_unit_id",
    "equipment_id",
    "position",
    "supplier_id",
    "installed_at",
    "removed_at",
    "removal_reason",
)
def covered_while_fitted(installations: list[Installation]) -> Iterator[Any]:
    units = SerialUnit.objects.filter(pk__in=named_by(installations, "serial_unit_id")).exclude(warranty_until=None)
    warranted = set(units.values_list("pk", flat=True))
    return _events_of(fitted.equipment_id for fitted in installations if fitted.serial_unit_id in warranted)


@shown_elsewhere(Part, "code", "name", when_new=False)
def covered_as_their_component(parts: list[Part]) -> Iterator[Any]:
    return _events_of_warranted(Installation.objects.filter(part__in=parts))


@shown_elsewhere(Component, "name", when_new=False)
def covered_by_their_name(components: list[Component]) -> Iterator[Any]:
    carriers = Installation.objects.exclude(serial_unit__warranty_until=None).values("equipment")
    for model in (Failure, WorkOrder):
        yield model.objects.filter(component__in=components, equipment__in=carriers)


@shown_elsewhere(Supplier, "code", when_new=False)
def covered_by_suppliers(suppliers: list[Supplier]) -> Iterator[Any]:
    yield from _events_around(list(Equipment.objects.filter(supplier__in=suppliers).exclude(warranty_until=None)))
    supplied = Q(supplier__in=suppliers) | Q(serial_unit__supplier__in=suppliers)
    yield from _events_of_warranted(Installation.objects.filter(supplied))


@shown_elsewhere(Meter, "name", "unit", when_new=False)
def rules_of_plans(meters: list[Meter]) -> Iterator[Any]:
    yield Plan.objects.filter(meter__in=meters)


@shown_elsewhere(WorkOrder, "is_open", when_new=False)
def lacking_while_open(orders: list[WorkOrder]) -> Iterator[Any]:
    yield MaterialLine.objects.filter(order__in=orders)
