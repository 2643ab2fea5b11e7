"""What to order: available plus on order, against the minimum."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import F, OuterRef, Q, Subquery, Sum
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


def _outstanding(user: User, statuses: Collection[str]) -> Coalesce:
    return _total(
        PurchaseLine.objects.visible_to(user).filter(purchase__status__in=statuses), F("quantity") - F("received")
    )


def with_amounts(parts: Any, user: User) -> Any:
    """Adds what is on hand, reserved, available and on order, in the stores that the user sees."""
    held = Stock.objects.visible_to(user)
    return parts.annotate(
        on_hand=_total(held, "on_hand"), reserved=_total(held, "reserved"), on_order=_outstanding(user, AWAITED)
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
    parts = with_amounts(Part.objects.select_related("supplier"), user)
    candidates = parts.filter(Q(minimum__gt=F("available") + F("on_order")) | Q(pk__in=list(lacking)))
    found = list(candidates.annotate(drafted=_outstanding(user, [PurchaseStatus.DRAFT])))
    best, rows = _best_offers(found), []
    for part in found:
        # SQLite adds decimals as floats.
        available, on_order, drafted = (round(amount, 3) for amount in (part.available, part.on_order, part.drafted))
        if available + on_order - lacking[part.pk] < (part.minimum or 0):
            rows.append(Shortfall(part, available, on_order, drafted, lacking[part.pk], best.get(part.pk)))
    return rows


def _best_offers(parts: Sequence[Part]) -> dict[int, Offer]:
    """That of the usual supplier, else the cheapest."""
    usual, best = {part.pk: part.supplier_id for part in parts}, dict[int, Offer]()
    for ids in in_batches(usual):
        for offer in Offer.objects.filter(part__in=ids).select_related("supplier").order_by("price", "pk"):
            if offer.part_id not in best or offer.supplier_id == usual[offer.part_id]:
                best[offer.part_id] = offer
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
