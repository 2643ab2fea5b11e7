"""Posts stock movements: moving-average cost, reservations, and the refusal of negative stock."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.display import exact, instant
from cmms.core.errors import Conflict, RuleBroken
from inventory.models import Movement, MovementKind, Part, Reservation, Stock
from inventory.models.stock import BALANCES

ZERO = Decimal(0)
# SQLite keeps 15 significant digits of a decimal, and these leave room for its places.
MOST_QUANTITY = MOST_VALUE = Decimal(10**10)


def lock_parts(part_ids: Iterable[int]) -> None:
    """Lock parts' rows before changing their stock or reservations. Orders are locked before parts."""
    for ids in in_batches(sorted(set(part_ids))):
        list(Part.objects.select_for_update(no_key=True).filter(pk__in=ids).order_by("pk").values("pk"))


def share(value: Decimal, quantity: Decimal, of: Decimal) -> Decimal:
    """The value of a quantity taken from a holding. Taking the last units takes all the remaining value."""
    return value if quantity == of else round(value * quantity / of, 4)


class Ledger:
    """The balances of some parts, held in memory while movements are posted to them in order."""

    def __init__(self, part_ids: Iterable[int]) -> None:
        part_ids = set(part_ids)
        lock_parts(part_ids)
        self.stocks: dict[tuple[int, int], Stock] = {}
        self.reservations: dict[tuple[int, int], dict[int, Decimal]] = {}
        for ids in in_batches(part_ids):
            self.stocks |= {(s.part_id, s.store_id): s for s in Stock.objects.filter(part__in=ids).order_by()}
            held = Reservation.objects.filter(stock__part__in=ids).order_by("pk")
            for part, store, order, quantity in held.values_list("stock__part", "stock__store", "order", "quantity"):
                self.reservations.setdefault((part, store), {})[order] = quantity
        self.touched: dict[tuple[int, int], dict[int, Decimal]] = {}
        self.on_orders: dict[tuple[int | None, int], list[Decimal]] = {}
        self.posted: list[Movement] = []

    def stock(self, part_id: int, store_id: int) -> Stock:
        place = part_id, store_id
        self.touched.setdefault(place, dict(self.reservations.setdefault(place, {})))
        return self.stocks.setdefault(place, Stock(part_id=part_id, store_id=store_id))

    def post(self, line: Movement) -> None:
        """Work out what a movement does, and apply it. One that is refused changes nothing."""
        stock = self.stock(line.part_id, line.store_id)
        target = self.stock(line.part_id, line.to_store_id) if line.to_store_id else stock
        line.moved_at = _in_sequence(line, [s.last_moved_at for s in (stock, target) if s.last_moved_at])
        line.change, line.value, line.refurbished_change = self._effect(line, stock)
        if stock.on_hand + line.change > MOST_QUANTITY or stock.value + line.value > MOST_VALUE:
            raise RuleBroken(_("A store holds at most %s of a part, in units or in value.") % exact(MOST_VALUE))
        if line.change and (line.unit_cost is None or line.change < 0 or line.order_id):
            line.unit_cost = round(line.value / line.change, 4)
        self._apply(line, stock)

    def _effect(self, line: Movement, stock: Stock) -> tuple[Decimal, Decimal, Decimal]:
        """The changes in quantity, in value and in refurbished units."""
        if original := line.reverses or line.source:
            return self._undoing(original, line, stock)
        change = line.quantity - stock.on_hand if line.kind == MovementKind.COUNT else line.quantity
        if line.kind in (MovementKind.RECEIPT, MovementKind.RETURN, MovementKind.COUNT) and change >= 0:
            return change, self._value_coming_in(line, stock, change), change if line.is_refurbished else ZERO
        taken = abs(change)
        if line.kind != MovementKind.COUNT:
            self._check_available(line, stock, taken)
        if line.is_refurbished and taken > stock.refurbished:
            raise Conflict(_("Refurbished on hand: only %s.") % exact(stock.refurbished), field="quantity")
        refurbished = taken if line.is_refurbished else max(taken - (stock.on_hand - stock.refurbished), ZERO)
        return -taken, -share(stock.value, taken, stock.on_hand), -refurbished

    def _undoing(self, original: Movement, line: Movement, stock: Stock) -> tuple[Decimal, Decimal, Decimal]:
        change, value, refurbished = -original.change, -original.value, -original.refurbished_change
        if change > 0 and line.order_id and change > self._on_order(line)[0]:
            raise Conflict(_("Some of these parts have been returned since. Reverse that return first."))
        if change < 0:
            self._check_available(line, stock, -change)
            left = stock.on_hand + change
            # Issues since then took part of its value at the average, and they keep their cost.
            value = max(value, -stock.value) if left else -stock.value
            refurbished = min(max(stock.refurbished + refurbished, ZERO), left) - stock.refurbished
        return change, value, refurbished

    def _value_coming_in(self, line: Movement, stock: Stock, quantity: Decimal) -> Decimal:
        if line.kind == MovementKind.RETURN and line.order_id:
            issued, cost = self._on_order(line)
            if quantity > issued:
                raise Conflict(_("The order has only %s of this part to return.") % exact(issued), field="quantity")
            return share(cost, quantity, issued)
        usual = line.part.unit_cost if line.kind == MovementKind.RECEIPT else stock.unit_cost
        costs = (line.unit_cost, usual, stock.unit_cost, line.part.unit_cost)
        known = next((cost for cost in costs if cost is not None), None if quantity else ZERO)
        if known is None:
            raise RuleBroken(_("Give the unit cost: none is known for this part."), field="unit_cost")
        return round(quantity * known, 4)

    def _check_available(self, line: Movement, stock: Stock, wanted: Decimal) -> None:
        reserved_for_order = self.reservations[line.part_id, line.store_id].get(line.order_id or 0, ZERO)
        if wanted > stock.available + reserved_for_order:
            message = _(
                "%(store)s has only %(available)s %(unit)s of %(part)s available: %(on_hand)s on hand, of which "
                "%(reserved)s reserved for other work."
            )
            amounts = {
                "available": stock.available + reserved_for_order,
                "on_hand": stock.on_hand,
                "reserved": stock.reserved - reserved_for_order,
            }
            names = {"store": line.store.code, "part": line.part.code, "unit": line.part.unit}
            raise Conflict(message % (names | {n: exact(v) for n, v in amounts.items()}), field="quantity")

    def _on_order(self, line: Movement) -> list[Decimal]:
        """The quantity and value of the part that its order has taken and not brought back."""
        key = line.order_id, line.part_id
        if key not in self.on_orders:
            stored = Movement.objects.filter(order=key[0], part=key[1]).aggregate(Sum("change"), Sum("value"))
            self.on_orders[key] = [-round(total or ZERO, 4) for total in stored.values()]
            for earlier in (m for m in self.posted if (m.order_id, m.part_id) == key):
                self._charge(earlier)
        return self.on_orders[key]

    def _charge(self, line: Movement) -> None:
        if taken := self.on_orders.get((line.order_id, line.part_id)):
            taken[:] = taken[0] - line.change, taken[1] - line.value

    def _apply(self, line: Movement, stock: Stock) -> None:
        stock.on_hand += line.change
        stock.value += line.value
        stock.refurbished += line.refurbished_change
        stock.last_moved_at, line.balance = line.moved_at, stock.on_hand
        if stock.on_hand:
            stock.unit_cost = round(stock.value / stock.on_hand, 4)
        held = self.reservations[line.part_id, line.store_id]
        if line.change < 0 and line.order_id in held:
            held[line.order_id] = max(held[line.order_id] + line.change, ZERO)
        # A count may find less than was reserved. The latest reservations give way.
        for order in reversed(held):
            held[order] -= min(held[order], max(sum(held.values(), ZERO) - stock.on_hand, ZERO))
        stock.reserved = sum(held.values(), ZERO)
        self._charge(line)
        self.posted.append(line)

    def reserve(self, stock: Stock, order_id: int, quantity: Decimal) -> None:
        """Change what an order holds in a store by `quantity`."""
        stock = self.stock(stock.part_id, stock.store_id)
        held = self.reservations[stock.part_id, stock.store_id]
        held[order_id] = held.get(order_id, ZERO) + quantity
        stock.reserved += quantity

    def reserved_for(self, part_id: int, order_id: int) -> dict[Stock, Decimal]:
        reserved = ((place, held.get(order_id)) for place, held in self.reservations.items() if place[0] == part_id)
        return {self.stocks[place]: quantity for place, quantity in reserved if quantity}

    def new_stocks(self) -> list[Stock]:
        return [stock for stock in self.stocks.values() if stock.pk is None]

    def store(self) -> None:
        """Write the balances that changed. Their rows must exist by now."""
        for place, before in self.touched.items():
            stock, held = self.stocks[place], self.reservations[place]
            balances: dict[str, Any] = {name: getattr(stock, name) for name in BALANCES}
            Stock.objects.filter(pk=stock.pk).update(**balances, updated_at=timezone.now())
            if held != before:
                stock.reservations.all().delete()
                Reservation.objects.bulk_create(
                    Reservation(stock=stock, order_id=order, quantity=n) for order, n in held.items() if n
                )


def _in_sequence(line: Movement, earlier: list[datetime]) -> datetime:
    """The time of a movement. One dated before others is refused, since it would change their average cost."""
    if line.moved_at is None:
        return max([timezone.now(), *earlier])
    if earlier and line.moved_at < max(earlier):
        message = _("This part last moved in this store on %s. A movement cannot be dated before that.")
        raise RuleBroken(message % instant(max(earlier)), field="moved_at")
    # Else a clock that runs fast would hold up every later line.
    return min(line.moved_at, max([timezone.now(), *earlier]))
