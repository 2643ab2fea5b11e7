"""The quarry's locations, equipment types and machines."""

from decimal import Decimal
from random import Random

from cmms.core.access import Role
from cmms.core.models import Location
from cmms.core.services.trees import locations
from cmms.demo.catalogue.jobs import SAFETY_NOTES
from cmms.demo.catalogue.layout import LINES, SECTIONS, SITE, SITE_NAME
from cmms.demo.catalogue.specs import RECORDED_HOURS, YEAR, MachineSpec
from cmms.demo.quarry import Quarry
from equipment import services
from equipment.models import Equipment, EquipmentType

YEARLY_PRICE_RISE = 1.02


def add_locations(quarry: Quarry) -> None:
    sections = {code: (SITE, name) for code, name in SECTIONS.items()}
    for level in ({SITE: ("", SITE_NAME)}, sections, LINES):
        added = {
            code: Location(code=quarry.code(code), name=quarry.name(name), parent=quarry.locations.get(parent))
            for code, (parent, name) in level.items()
        }
        quarry.store(locations, added.values(), by=Role.MANAGER)
        quarry.locations |= added


def add_types(quarry: Quarry) -> None:
    machines = quarry.simulation.machines
    for code, kind in {machine.kind.code: machine.kind for machine in machines}.items():
        listed = {source.component for machine in machines if machine.kind is kind for source in machine.sources}
        quarry.types[code] = EquipmentType(
            code=quarry.code(code), name=quarry.name(kind.name), safety_notes=SAFETY_NOTES
        )
        quarry.types[code].pending_links["components"] = [quarry.components[name] for name in sorted(listed)]
    quarry.store(services.equipment_types, quarry.types.values(), by=Role.PLANNER)


def add_machines(quarry: Quarry) -> None:
    random, machines = quarry.simulation.random("machines"), quarry.simulation.machines
    for level in ([m for m in machines if not m.parent], [m for m in machines if m.parent]):
        added = {machine.code: _equipment(quarry, machine, random) for machine in level}
        quarry.store(services.machines, added.values(), by=Role.PLANNER)
        quarry.machines |= added


def _equipment(quarry: Quarry, machine: MachineSpec, random: Random) -> Equipment:
    kind, age = machine.kind, machine.age_years * YEAR
    built = quarry.instant(-age - YEAR / 2).year
    return Equipment(
        code=quarry.code(machine.code),
        name=f"{kind.name} {machine.number}",
        equipment_type=quarry.types[kind.code],
        parent=quarry.machines[machine.parent] if machine.parent else None,
        location=quarry.locations[machine.location],
        criticality=kind.criticality,
        supplier=quarry.suppliers[kind.supplier],
        serial_number=f"{kind.code}{built}-{random.randrange(10_000, 100_000)}",
        manufacture_year=built,
        commissioned_at=quarry.instant(-age),
        observed_since=quarry.instant(machine.observed_since) if age > RECORDED_HOURS else None,
        retired_at=quarry.instant(machine.ran_until) if machine.retired_for_years else None,
        hours_per_week=Decimal(kind.hours_per_week),
        purchase_cost=Decimal(round(kind.purchase_cost / YEARLY_PRICE_RISE**machine.age_years, -2)),
        downtime_cost=Decimal(kind.downtime_cost),
    )
