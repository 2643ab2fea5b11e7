"""Spares away from the main store's shelves: in the pit's container, and out for repair."""

from decimal import Decimal

from cmms.core.access import Role
from cmms.demo.catalogue.supplies import REPAIRABLE
from cmms.demo.quarry import Quarry
from inventory.models import Installation, Movement, MovementKind, Refurbishment, Stock, Store
from inventory.services import refurbishing, stock


def add_pit_store(quarry: Quarry) -> None:
    store = Store(code="PIT", name="North pit container", location=quarry.locations["NORTH"])
    quarry.store(stock.stores, [store], by=Role.STOREKEEPER)
    kits = Stock.objects.get(part=quarry.parts["SPLICE-KIT"])
    sent = Movement(kind=MovementKind.TRANSFER, part=kits.part, store=kits.store, to_store=store, quantity=Decimal(2))
    quarry.store(stock.movements, [sent], by=Role.STOREKEEPER)


def add_refurbishments(quarry: Quarry) -> None:
    """The last two units of each repairable part that came off: one is at its supplier, one was beyond repair."""
    for part in (quarry.parts[code] for code in REPAIRABLE):
        last, earlier = Installation.objects.filter(part=part).exclude(removed_at=None).order_by("-removed_at")[:2]
        cracked = Refurbishment(installation=earlier, notes="Cracked through the hub.")
        sent = Refurbishment(installation=last, repairer=part.supplier)
        quarry.store(refurbishing.refurbishments, [cracked, sent], by=Role.STOREKEEPER)
        refurbishing.scrap(cracked, by=quarry.authors[Role.STOREKEEPER])
