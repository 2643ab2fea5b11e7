"""The reorder list: parts whose available and on-order quantity is below their minimum."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

from django.db import DEFAULT_DB_ALIAS
from django.db.models import F, OuterRef, Q, Subquery, Sum
from django.db.models.functions import Coalesce

from cmms.core.models import User
from equipment.models import Supplier
from inventory.models import Offer, Part, Purchase, PurchaseLine, PurchaseStatus, Stock, Store
from inventory.models.purchasing import AWAITED
from inventory.services.ledger import ZERO
from inventory.services.purchasing import purchase_lines, purchases

SHOWN = {"id", "key", "code", "name", "unit", "minimum", "unit_cost", "supplier"}
# `from_db` wants them in the model's order.
COLUMNS = [field.attname for field in Part._meta.fields if field.name in SHOWN]
MOST_NAMED = 900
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


class Terms(NamedTuple):
    supplier: Supplier | None
    price: Decimal | None
    pack_size: Decimal | None = None


@dataclass(frozen=True)
class Shortfall:
    # The part's SHOWN columns. A page needs the sum of all rows, and a record only for those that it shows.
    columns: Any
    available: Decimal
    on_order: Decimal
    drafted: Decimal
    lacking: Decimal
    terms: Terms
    # A quantity that the user chose in place of the proposal.
    chosen: Decimal | None = None

    @cached_property
    def part(self) -> Part:
        return Part.from_db(DEFAULT_DB_ALIAS, COLUMNS, self.columns[: len(COLUMNS)])

    @property
    def minimum(self) -> Decimal:
        return self.columns.minimum or ZERO

    @property
    def quantity(self) -> Decimal:
        """The quantity to order to restore the minimum, in whole packs."""
        if self.chosen:
            return self.chosen
        short, pack = self.minimum + self.lacking - self.available - self.on_order - self.drafted, self.terms.pack_size
        return max(math.ceil(short / pack) * pack if pack else short, ZERO)

    @property
    def supplier(self) -> Supplier | None:
        return self.terms.supplier

    @property
    def price(self) -> Decimal | None:
        return self.terms.price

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
    on_order = sum_by_part(lines.filter(purchase__status__in=AWAITED), remaining)
    drafted = sum_by_part(lines.filter(purchase__status=PurchaseStatus.DRAFT), remaining)
    parts = _low_or_wanted(user, lacking)
    available = {part.id: round(part.available, 3) for part in parts}
    short = [part for part in parts if available[part.id] + on_order[part.id] - lacking[part.id] < (part.minimum or 0)]
    terms = _best_terms(short)
    return [
        Shortfall(part, available[part.id], on_order[part.id], drafted[part.id], lacking[part.id], terms[part.id])
        for part in sorted(short, key=attrgetter("key"))
    ]


def _low_or_wanted(user: User, wanted: Collection[int]) -> list[Any]:
    """The only parts that can be short, as their SHOWN columns and then what is available."""
    seen = Q(stocks__store__in=Store.objects.visible_to(user)) if Store.visibility(user) else None
    available = Sum(F("stocks__on_hand") - F("stocks__reserved"), filter=seen, default=ZERO)
    parts = Part.objects.filter(is_active=True).order_by().annotate(available=available)
    found = parts.filter(Q(available__lt=F("minimum")) | Q(pk__in=list(wanted)))
    return list(found.values_list(*COLUMNS, "available", named=True))


def sum_by_part(rows: Any, amount: Any) -> dict[int, Decimal]:
    totals = rows.order_by().values_list("part").annotate(total=Sum(amount))
    # SQLite adds decimals as floats.
    return defaultdict(Decimal, {pk: round(total, 3) for pk, total in totals})


def pack_sizes(parts: Sequence[Part]) -> dict[int, Decimal]:
    """The pack in which the reorder list would order each part that has an offer."""
    return {pk: pack_size for pk, (_supplier, _price, pack_size) in _best_offers(parts).items()}


def _best_offers(parts: Sequence[Any]) -> dict[int, Any]:
    """By part, the supplier, price and pack size of the usual supplier's offer, else of the cheapest."""
    usual, offered = {part.id: part.supplier_id for part in parts}, dict[int, Any]()
    offers = Offer.objects.order_by().values_list("price", "pk", "part", "supplier", "pack_size")
    # Reading them all is quicker than naming thousands of parts.
    found = offers.filter(part__in=usual) if len(usual) < MOST_NAMED else (row for row in offers if row[2] in usual)
    for price, _pk, part_id, supplier_id, pack_size in sorted(found):
        if part_id not in offered or supplier_id == usual[part_id]:
            offered[part_id] = supplier_id, price, pack_size
    return offered


def _best_terms(parts: Sequence[Any]) -> dict[int, Terms]:
    """The best offer, else what the part itself says."""
    best = {part.id: (part.supplier_id, part.unit_cost) for part in parts} | _best_offers(parts)
    suppliers = Supplier.objects.in_bulk({supplier_id for supplier_id, *_rest in best.values()} - {None})
    return {pk: Terms(suppliers.get(supplier_id), *rest) for pk, (supplier_id, *rest) in best.items()}


def draft_orders(rows: Sequence[Shortfall], *, store: Store, by: User | None) -> list[Purchase]:
    """Create one draft purchase order for each supplier."""
    drafts = {row.supplier: Purchase(supplier=row.supplier, store=store) for row in rows if row.supplier}
    purchases.save_all(list(drafts.values()), by=by)
    lines = [
        PurchaseLine(purchase=drafts[row.supplier], part=row.part, quantity=row.quantity, price=row.price or ZERO)
        for row in rows
        if row.supplier
    ]
    purchase_lines.save_all(lines, by=by)
    return list(drafts.values())
