"""What to order: available plus on order, against the minimum."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from operator import attrgetter
from typing import Any

from django.db.models import F, OuterRef, Subquery, Sum
from django.db.models.functions import Coalesce

from cmms.core.batches import in_batches
from cmms.core.models import User
from equipment.models import Supplier
from inventory.models import Offer, Part, Purchase, PurchaseLine, PurchaseStatus, Stock, Store
from inventory.models.purchasing import AWAITED
from inventory.services.ledger import ZERO
from inventory.services.purchasing import purchase_lines, purchases

# A higher app adds a function that gives, by part, what a user's work needs beyond its reservations.
demand_sources: list[Callable[[User], dict[int, Decimal]]] = []


def _total(rows: Any, amount: Any) -> Coalesce:
    of_part = rows.filter(part=OuterRef("pk")).order_by().values("part")
    return Coalesce(Subquery(of_part.annotate(total=Sum(amount)).values("total")), ZERO)


def with_amounts(parts: Any, user: User) -> Any:
    """Adds what is on hand, reserved, available and on order, in the stores that the user sees."""
    held, awaited = (
        Stock.objects.visible_to(user),
        PurchaseLine.objects.visible_to(user).filter(purchase__status__in=AWAITED),
    )
    return parts.annotate(
        on_hand=_total(held, "on_hand"),
        reserved=_total(held, "reserved"),
        on_order=_total(awaited, F("quantity") - F("received")),
    ).annotate(available=F("on_hand") - F("reserved"))


@dataclass(frozen=True)
class Shortfall:
    part: Part
    available: Decimal
    on_order: Decimal
    drafted: Decimal
    lacking: Decimal
    offer: Offer | None

    @property
    def minimum(self) -> Decimal:
        return self.part.minimum or ZERO

    @property
    def quantity(self) -> Decimal:
        """What restores the minimum, in whole packs."""
        short = self.minimum + self.lacking - self.available - self.on_order - self.drafted
        return max(math.ceil(short / self.offer.pack_size) * self.offer.pack_size if self.offer else short, ZERO)

    @property
    def supplier(self) -> Supplier | None:
        return self.offer.supplier if self.offer else self.part.supplier

    @property
    def price(self) -> Decimal | None:
        return self.offer.price if self.offer else self.part.unit_cost

    @property
    def amount(self) -> Decimal | None:
        return None if self.price is None else round(self.quantity * self.price, 2)

    @property
    def is_orderable(self) -> bool:
        return bool(self.quantity and self.supplier and self.price is not None)


def shortfalls(user: User) -> list[Shortfall]:
    lacking: dict[int, Decimal] = defaultdict(Decimal)
    for source in demand_sources:
        for part_id, quantity in source(user).items():
            lacking[part_id] += quantity
    lines, remaining = PurchaseLine.objects.visible_to(user), F("quantity") - F("received")
    available = _by_part(Stock.objects.visible_to(user), F("on_hand") - F("reserved"))
    on_order = _by_part(lines.filter(purchase__status__in=AWAITED), remaining)
    drafted = _by_part(lines.filter(purchase__status=PurchaseStatus.DRAFT), remaining)
    minimums = Part.objects.order_by().values_list("pk", "minimum")
    short = [pk for pk, least in minimums if available[pk] + on_order[pk] - lacking[pk] < (least or 0)]
    shown = Part.objects.only("key", "code", "name", "unit", "minimum", "unit_cost", "supplier")
    parts = sorted(shown.in_bulk(short).values(), key=attrgetter("key"))
    best = _best_offers(parts)
    return [Shortfall(p, available[p.pk], on_order[p.pk], drafted[p.pk], lacking[p.pk], best.get(p.pk)) for p in parts]


def _by_part(rows: Any, amount: Any) -> dict[int, Decimal]:
    totals = rows.order_by().values_list("part").annotate(total=Sum(amount))
    # SQLite adds decimals as floats.
    return defaultdict(Decimal, {pk: round(total, 3) for pk, total in totals})


def _best_offers(parts: Sequence[Part]) -> dict[int, Offer]:
    """That of the usual supplier, else the cheapest."""
    usual, best = {part.pk: part.supplier_id for part in parts}, dict[int, Offer]()
    offers = Offer.objects.only("part", "supplier", "price", "pack_size").order_by("price", "pk")
    for ids in in_batches(usual):
        for offer in offers.filter(part__in=ids):
            if offer.part_id not in best or offer.supplier_id == usual[offer.part_id]:
                best[offer.part_id] = offer
    suppliers = Supplier.objects.in_bulk({*usual.values(), *(offer.supplier_id for offer in best.values())} - {None})
    supplied: list[Part | Offer] = [*parts, *best.values()]
    for record in supplied:
        if record.supplier_id:
            record.supplier = suppliers[record.supplier_id]
    return best


def draft_orders(rows: Sequence[Shortfall], *, store: Store, by: User | None) -> list[Purchase]:
    """One draft for each supplier."""
    drafts = {row.supplier: Purchase(supplier=row.supplier, store=store) for row in rows if row.supplier}
    purchases.save_all(list(drafts.values()), by=by)
    lines = [
        PurchaseLine(purchase=drafts[row.supplier], part=row.part, quantity=row.quantity, price=row.price or ZERO)
        for row in rows
        if row.supplier
    ]
    purchase_lines.save_all(lines, by=by)
    return list(drafts.values())
