"""A year of the stores: each part is reordered when it falls below a minimum that was set by rule of thumb."""

import heapq
import math
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from random import Random

from django.utils import timezone

from cmms.core.access import Role
from cmms.demo.catalogue.layout import SITE
from cmms.demo.catalogue.parts import PARTS
from cmms.demo.catalogue.specs import Fitted
from cmms.demo.catalogue.supplies import SLOWNESS, SUPPLIES, Supply
from cmms.demo.history import scatter
from cmms.demo.quarry import Quarry
from inventory.models import (
    Installation,
    ListedPart,
    Movement,
    MovementKind,
    Offer,
    Part,
    Purchase,
    PurchaseLine,
    PurchaseStatus,
    Stock,
    Store,
)
from inventory.services import parts, purchasing, stock
from inventory.services.parts import listed_parts

BOOKS_OPENED = timedelta(days=400)
# Earlier deliveries are plain receipts.
ORDERS_KEPT = timedelta(days=100)
# What the last days used is still on the reorder list.
NOT_YET_ORDERED = timedelta(days=9)

Need = tuple[datetime, int, str]


def add_stock(quarry: Quarry) -> None:
    site = quarry.locations[SITE] if quarry.number else None
    store = Store(code=quarry.code("MAIN"), name=quarry.name("Main store"), location=site)
    quarry.store(stock.stores, [store], by=Role.STOREKEEPER)
    offers, random = _add_offers(quarry), quarry.simulation.random("stock")
    bins = [
        Stock(part=p, store=store, bin=f"{'ABC'[i % 3]}-{i // 3 + 1:02}") for i, p in enumerate(quarry.parts.values())
    ]
    quarry.store(stock.stocks, bins, by=Role.STOREKEEPER)
    needs = {spec.code: list(_fittings(quarry, quarry.parts[spec.code])) for spec in PARTS}
    needs |= {supply.code: list(_random_needs(quarry, supply, random)) for supply in SUPPLIES}
    lines: list[PurchaseLine] = []
    moved = [
        m
        for code, wanted in needs.items()
        for m in _movements_of_year(quarry, offers[code], store, wanted, lines, random)
    ]
    _add_purchases(quarry, lines)
    quarry.store(stock.movements, sorted(moved, key=lambda movement: movement.moved_at), by=Role.STOREKEEPER)


def _add_offers(quarry: Quarry) -> dict[str, Offer]:
    """Add the suppliers' offers, and return the usual supplier's offer for each part."""
    usual, others = dict[str, Offer](), []
    for spec in PARTS:
        for rank, supplier in enumerate(spec.laws):
            terms = {"price": Decimal(spec.unit_cost) * (10 - 3 * rank) / 10, "lead_time_days": spec.lead_time_days}
            offer = Offer(part=quarry.parts[spec.code], supplier=quarry.suppliers[supplier], **terms)
            if usual.setdefault(spec.code, offer) is not offer:
                others.append(offer)
    for supply in SUPPLIES:
        same = {"supplier": quarry.suppliers[supply.supplier], "lead_time_days": supply.lead_time_days}
        part = Part(code=quarry.code(supply.code), name=quarry.name(supply.name), unit=supply.unit, **same)
        part.unit_cost, part.shortage_cost = Decimal(supply.unit_cost), Decimal(supply.shortage_cost)
        part.minimum = Decimal(supply.minimum)
        quarry.parts[supply.code] = part
        quarry.store(parts, [part], by=Role.STOREKEEPER)
        usual[supply.code] = Offer(part=part, price=part.unit_cost, pack_size=Decimal(supply.pack_size), **same)
    quarry.store(purchasing.offers, [*usual.values(), *others], by=Role.STOREKEEPER)
    listed = (
        ListedPart(
            equipment_type=quarry.types[kind.code], part=quarry.parts[source.part.code], position=source.position
        )
        for kind in dict.fromkeys(machine.kind for machine in quarry.simulation.machines)
        for source in kind.sources
        if isinstance(source, Fitted)
    )
    quarry.store(listed_parts, listed, by=Role.PLANNER)
    return usual


def _fittings(quarry: Quarry, part: Part) -> Iterator[Need]:
    recent = Installation.objects.filter(part=part, installed_at__gt=quarry.now - BOOKS_OPENED).order_by("installed_at")
    return ((at, 1, f"For {code}") for at, code in recent.values_list("installed_at", "equipment__code"))


def _random_needs(quarry: Quarry, supply: Supply, random: Random) -> Iterator[Need]:
    at = quarry.now - BOOKS_OPENED
    while (
        supply.needs_a_year and (at := at + timedelta(days=365 * random.expovariate(supply.needs_a_year))) < quarry.now
    ):
        yield at.replace(microsecond=0), random.choice(supply.sizes), ""


def _movements_of_year(
    quarry: Quarry, offer: Offer, store: Store, needs: Sequence[Need], lines: list[PurchaseLine], random: Random
) -> Iterator[Movement]:
    """Yield a year of one part's stock movements, and add the purchase order lines that are kept to `lines`."""
    part, minimum, pack = offer.part, int(offer.part.minimum or 0), int(offer.pack_size)
    slowness = next((factor for code, factor in SLOWNESS.items() if quarry.suppliers[code] == offer.supplier), 1)

    def movement(kind: str, at: datetime, quantity: int, **fields: object) -> Movement:
        return Movement(kind=kind, part=part, store=store, quantity=Decimal(quantity), moved_at=at, **fields)

    on_hand = position = minimum + pack - 1
    yield movement(MovementKind.COUNT, quarry.now - BOOKS_OPENED, on_hand, note="Opening stock")
    coming: list[tuple[datetime, int, Movement]] = []
    for turn, (at, size, note) in enumerate([*needs, (quarry.now, 0, "")]):
        while coming and coming[0][0] <= at:
            yield (arrived := heapq.heappop(coming)[2])
            on_hand += int(arrived.quantity)
        if (short := size - on_hand) > 0:
            yield movement(MovementKind.RECEIPT, at, short, unit_cost=offer.price * 5 / 4, note="Rush delivery")
            on_hand, position = size, position + short
        if size:
            yield movement(MovementKind.ISSUE, at, size, note=note)
        on_hand, position = on_hand - size, position - size
        if position < minimum and at < quarry.now - NOT_YET_ORDERED:
            quantity = pack * math.ceil((minimum - position) / pack)
            due = at + timedelta(days=round(scatter(random, slowness * (offer.lead_time_days or 1), 0.15)))
            receipt = movement(MovementKind.RECEIPT, due, quantity, unit_cost=offer.price, supplier=offer.supplier)
            if not quarry.number and due > quarry.now - ORDERS_KEPT:
                receipt.purchase_line = _purchase_line(offer, store, quantity, at)
                lines.append(receipt.purchase_line)
            heapq.heappush(coming, (due, turn, receipt))
            position += quantity


def _purchase_line(offer: Offer, store: Store, quantity: int, at: datetime) -> PurchaseLine:
    day = timezone.localdate(at)
    purchase = Purchase(supplier=offer.supplier, store=store, ordered_on=day)
    terms = {"price": offer.price, "promised_on": day + timedelta(days=offer.lead_time_days or 0)}
    return PurchaseLine(purchase=purchase, part=offer.part, quantity=Decimal(quantity), **terms)


def _add_purchases(quarry: Quarry, lines: list[PurchaseLine]) -> None:
    """Add purchase orders, one for each supplier and day."""
    shared: dict[tuple[object, int], Purchase] = {}
    for line in sorted(lines, key=lambda line: line.purchase.ordered_on or quarry.today):
        line.purchase = shared.setdefault((line.purchase.ordered_on, line.purchase.supplier_id), line.purchase)
    quarry.store(purchasing.purchases, shared.values(), by=Role.STOREKEEPER)
    quarry.store(purchasing.purchase_lines, lines, by=Role.STOREKEEPER)
    for purchase in shared.values():
        purchase.status = PurchaseStatus.ORDERED
    quarry.store(purchasing.purchases, shared.values(), by=Role.STOREKEEPER)
