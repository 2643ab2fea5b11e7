"""A type whose history came from another system: its components are still to be read from its texts."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random

from cmms.core.access import Role
from cmms.demo.catalogue.specs import YEAR
from cmms.demo.catalogue.texts import ITEMS, MENDED, REPLACED, SIDES, Item, simulated_text
from cmms.demo.quarry import Quarry
from equipment import services
from equipment.models import Component, Equipment, EquipmentType, Failure

LOADERS, AGE = 4, 4 * YEAR
# The share of lives in which the item is also mended or inspected.
MENDED_SHARE = 0.2
REPLACING_HOURS, MENDING_HOURS = 4, 1


def add_uncoded_loaders(quarry: Quarry) -> None:
    # A type that lists no component would be advised as a whole.
    listed = Component(code="cutting-edge", name="Cutting edge")
    quarry.store(services.components, [listed], by=Role.PLANNER)
    loader = EquipmentType(code="LDR", name="Wheel loader", description="Simulated texts, with no components yet.")
    loader.pending_links["components"] = [listed]
    quarry.store(services.equipment_types, [loader], by=Role.PLANNER)
    machines = [
        Equipment(
            code=f"LDR-{number:02}",
            name=f"Wheel loader {number}",
            equipment_type=loader,
            location=quarry.locations["YARD"],
            commissioned_at=quarry.instant(-AGE),
            downtime_cost=Decimal(60),
        )
        for number in range(1, LOADERS + 1)
    ]
    quarry.store(services.machines, machines, by=Role.PLANNER)
    random = quarry.simulation.random("texts")
    places = [(m, item, side) for m in machines for item in ITEMS for side in (SIDES if item.has_sides else [()])]
    failures = (failure for place in places for failure in _failures(quarry, *place, random))
    quarry.store(services.failures, failures, by=Role.TECHNICIAN)


def _failures(
    quarry: Quarry, machine: Equipment, item: Item, side: tuple[str, ...], random: Random
) -> Iterator[Failure]:
    def failure(at: float, hours: int, cost: float, wordings: tuple[str, ...]) -> Failure:
        return Failure(
            equipment=machine,
            occurred_at=quarry.instant(at),
            restored_at=quarry.instant(at + hours),
            description=simulated_text(random, item, side, wordings),
            repair_hours=Decimal(hours) / 2,
            cost=Decimal(round(cost * random.uniform(0.7, 1.3))),
        )

    fitted: float = -AGE
    while (failed := fitted + random.weibullvariate(item.scale, item.shape)) < -REPLACING_HOURS:
        if random.random() < MENDED_SHARE:
            yield failure(random.uniform(fitted, failed), MENDING_HOURS, item.cost / 8, MENDED)
        yield failure(failed, REPLACING_HOURS, item.cost, REPLACED)
        fitted = failed + REPLACING_HOURS
