"""Posts stock movements: moving-average cost, reservations, and the refusal of negative stock."""

from collections.abc import Iterable
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

from django.db.models import Sum
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches, lock_rows
from cmms.core.display import exact
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.services.touches import touch
from inventory.models import Movement, MovementKind, Part, Reservation, Stock
from inventory.models.stock import BALANCES
from inventory.services.backdating import Past, Timelines, correction

ZERO = Decimal(0)
# SQLite keeps 15 significant digits of a decimal, and these leave room for its places.
MOST_QUANTITY = MOST_VALUE = Decimal(10**10)


def lock_parts(part_ids: Iterable[int]) -> None:
    """Lock parts' rows before changing their stock or reservations. Orders are locked before parts."""
    lock_rows(Part, part_ids)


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
        self.timelines = Timelines()

    def stock(self, part_id: int, store_id: int) -> Stock:
        place = part_id, store_id
        self.touched.setdefault(place, dict(self.reservations.setdefault(place, {})))
        return self.stocks.setdefault(place, Stock(part_id=part_id, store_id=store_id))

    def post(self, line: Movement) -> None:
        """Work out what a movement does, and apply it. One that is refused changes nothing.

        A late one keeps its time. It changes the later lines' running balances, and never their values.
        """
        stock = self.stock(line.part_id, line.store_id)
        target = self.stock(line.part_id, line.to_store_id) if line.to_store_id else stock
        line.moved_at = _time_of(line, [s.last_moved_at for s in (stock, target) if s.last_moved_at])
        past = self.timelines.past(stock, line.moved_at)
        line.change, line.value, line.refurbished_change = self._effect(line, stock, past)
        if stock.on_hand + line.change > MOST_QUANTITY or stock.value + line.value > MOST_VALUE:
            raise RuleBroken(_("A store holds at most %s of a part, in units or in value.") % exact(MOST_VALUE))
        keeps_price = line.kind == MovementKind.SUPPLIER_RETURN or (line.change > 0 and not line.order_id)
        if line.change and (line.unit_cost is None or not keeps_price):
            line.unit_cost = round(line.value / line.change, 4)
        line.balance = (past or stock).on_hand + line.change
        lines = [line]
        if past:
            self.timelines.shift(past, line.change)
            if past.count and line.change:
                lines.append(correction(line, past.count))
                lines[1].balance = self.timelines.closing_balance(past.count)
        for each in sorted(lines, key=lambda each: -each.change):
            self._apply(each, stock)
        self.posted += lines

    def _effect(self, line: Movement, stock: Stock, past: Past | None) -> tuple[Decimal, Decimal, Decimal]:
        """The changes in quantity, in value and in refurbished units."""
        if original := line.reverses or line.source:
            return self._reversed_effect(original, line, stock, past)
        change = line.quantity - (past or stock).on_hand if line.kind == MovementKind.COUNT else line.quantity
        if line.kind in (MovementKind.RECEIPT, MovementKind.RETURN, MovementKind.COUNT) and change >= 0:
            return change, self._value_coming_in(line, stock, past, change), change if line.is_refurbished else ZERO
        taken = abs(change)
        self._check_held(line, stock, past, taken)
        refurbished = taken if line.is_refurbished else ZERO
        if not _is_counted(past):
            if refurbished > stock.refurbished:
                raise Conflict(_("Refurbished on hand: only %s.") % exact(stock.refurbished), field="quantity")
            refurbished = max(refurbished, taken - (stock.on_hand - stock.refurbished))
        return -taken, -_value_going_out(line, stock, past, taken), -refurbished

    def _reversed_effect(
        self, original: Movement, line: Movement, stock: Stock, past: Past | None
    ) -> tuple[Decimal, Decimal, Decimal]:
        change, value, refurbished = -original.change, -original.value, -original.refurbished_change
        if original.kind == MovementKind.TRANSFER and line.reverses:
            # It gets back what the other store could give up, so that the plant neither gains nor loses value.
            given_up = (m.value for m in reversed(self.posted) if m.reverses and m.reverses.source_id == original.pk)
            value = -next(given_up, -value)
        if change > 0 and line.order_id and change > self._issued_to_order(line)[0]:
            raise Conflict(_("Some of these parts have been returned since. Reverse that return first."))
        if change < 0:
            self._check_held(line, stock, past, -change)
        if change < 0 and not _is_counted(past):
            left = stock.on_hand + change
            # Issues since then took part of its value at the average, and they keep their cost.
            value = max(value, -stock.value) if left else -stock.value
            refurbished = min(max(stock.refurbished + refurbished, ZERO), left) - stock.refurbished
        return change, value, refurbished

    def _value_coming_in(self, line: Movement, stock: Stock, past: Past | None, quantity: Decimal) -> Decimal:
        if line.kind == MovementKind.RETURN and line.order_id:
            issued, cost = self._issued_to_order(line)
            if quantity > issued:
                raise Conflict(_("The order has only %s of this part to return.") % exact(issued), field="quantity")
            if past and quantity > self._issued_by_then(line):
                raise RuleBroken(_("Parts cannot come back before they were issued."), field="moved_at")
            return share(cost, quantity, issued)
        usual = line.part.unit_cost if line.kind == MovementKind.RECEIPT else (past or stock).unit_cost
        costs = (line.unit_cost, usual, stock.unit_cost, line.part.unit_cost)
        known = next((cost for cost in costs if cost is not None), None if quantity else ZERO)
        if known is None:
            raise RuleBroken(_("Give the unit cost: none is known for this part."), field="unit_cost")
        return round(quantity * known, 4)

    def _check_held(self, line: Movement, stock: Stock, past: Past | None, wanted: Decimal) -> None:
        if not _is_counted(past):
            # A count, and a delivery that goes back, are facts to which reservations give way.
            is_fact = line.kind == MovementKind.COUNT or (
                line.kind == MovementKind.SUPPLIER_RETURN and line.purchase_line_id is not None
            )
            if not is_fact or wanted > stock.on_hand:
                self._check_available(line, stock, wanted)
        if past:
            past.check_held(line, wanted)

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

    def _issued_to_order(self, line: Movement) -> list[Decimal]:
        """The quantity and value of the part that its order has taken and not brought back."""
        key = line.order_id, line.part_id
        if key not in self.on_orders:
            stored = Movement.objects.filter(order=key[0], part=key[1]).aggregate(Sum("change"), Sum("value"))
            self.on_orders[key] = [-round(total or ZERO, 4) for total in stored.values()]
            for earlier in (m for m in self.posted if (m.order_id, m.part_id) == key):
                self._charge_order(earlier)
        return self.on_orders[key]

    def _issued_by_then(self, line: Movement) -> Decimal:
        stored = Movement.objects.filter(order=line.order_id, part=line.part_id, moved_at__lte=line.moved_at)
        posted = (m for m in self.posted if (m.order_id, m.part_id) == (line.order_id, line.part_id))
        changes = [*stored.values_list("change", flat=True), *(m.change for m in posted if m.moved_at <= line.moved_at)]
        return -sum(changes, ZERO)

    def _charge_order(self, line: Movement) -> None:
        if taken := self.on_orders.get((line.order_id, line.part_id)):
            taken[:] = taken[0] - line.change, taken[1] - line.value

    def _apply(self, line: Movement, stock: Stock) -> None:
        stock.on_hand += line.change
        stock.value += line.value
        stock.refurbished += line.refurbished_change
        stock.last_moved_at = max(line.moved_at, stock.last_moved_at or line.moved_at)
        if stock.on_hand:
            stock.unit_cost = round(stock.value / stock.on_hand, 4)
        held = self.reservations[line.part_id, line.store_id]
        if line.change < 0 and line.order_id in held:
            held[line.order_id] = max(held[line.order_id] + line.change, ZERO)
        # A count may find less than was reserved. The latest reservations give way.
        for order in reversed(held):
            held[order] -= min(held[order], max(sum(held.values(), ZERO) - stock.on_hand, ZERO))
        stock.reserved = sum(held.values(), ZERO)
        self._charge_order(line)
        self.timelines.add(line)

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
        self.timelines.store()
        for place, before in self.touched.items():
            stock, held = self.stocks[place], self.reservations[place]
            balances: dict[str, Any] = {name: getattr(stock, name) for name in BALANCES}
            Stock.objects.filter(pk=stock.pk).update(**balances, updated_at=timezone.now())
            if held != before:
                stock.reservations.all().delete()
                Reservation.objects.bulk_create(
                    Reservation(stock=stock, order_id=order, quantity=n) for order, n in held.items() if n
                )
        for ids in in_batches({part_id for part_id, _store_id in self.touched}):
            touch(Part.objects.filter(pk__in=ids))


def _is_counted(past: Past | None) -> bool:
    """Whether a later count has seen a late line's effect, which then leaves today's stock as it is."""
    return past is not None and past.count is not None


def _value_going_out(line: Movement, stock: Stock, past: Past | None, taken: Decimal) -> Decimal:
    """At the average of its time, or at the price that a supplier credits, but never more than the stock is worth."""
    if taken == stock.on_hand and not _is_counted(past):
        return stock.value
    if line.kind == MovementKind.SUPPLIER_RETURN and line.unit_cost is not None:
        value = round(taken * line.unit_cost, 4)
    else:
        value = share(max((past or stock).value, ZERO), taken, (past or stock).on_hand)
    return min(value, past.spare_value if past else stock.value)


def _time_of(line: Movement, earlier: list[datetime]) -> datetime:
    """A time in the future is brought back to now. Else a clock that runs fast would make every later line late."""
    now = max([timezone.now(), *earlier])
    return now if line.moved_at is None else min(line.moved_at.astimezone(UTC), now)
