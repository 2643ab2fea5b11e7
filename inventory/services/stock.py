from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from django.apps import apps
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from cmms.core.access import BUYERS
from cmms.core.batches import in_batches, lock_rows
from cmms.core.errors import BatchRefused, Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.bulk_writes import write
from inventory.models import Movement, MovementKind, Stock, Store
from inventory.models.stock import BALANCES, ORDER
from inventory.services import fitting, unit_movements
from inventory.services.backdating import in_order_of_time
from inventory.services.ledger import Ledger, lock_parts
from inventory.signals import parts_changed, stock_moved

# What technicians record themselves. The rest is for storekeepers and planners.
AT_THE_COUNTER = (MovementKind.ISSUE, MovementKind.RETURN)
WRITTEN_BY_LEDGER = (MovementKind.REVERSAL, MovementKind.TRANSFER_IN, MovementKind.COUNT_CORRECTION)
# The kinds of movement that may carry each of these.
CARRIED_BY = {
    "order": (MovementKind.ISSUE, MovementKind.RETURN),
    "equipment": (MovementKind.ISSUE, MovementKind.RETURN),
    "position": (MovementKind.ISSUE,),
    "removal_reason": (MovementKind.ISSUE,),
    "to_store": (MovementKind.TRANSFER,),
}


class StockService(RecordService[Stock]):
    """Saves a part's bin in a store, and its opening balance."""

    def complete(self, change: Change[Stock]) -> None:
        if change.before:
            for name in BALANCES:
                setattr(change.record, name, getattr(change.before, name))
        change.record.on_hand = change.record.on_hand or Decimal(0)

    def check(self, change: Change[Stock]) -> None:
        stock = change.record
        if change.before and change.touches("part_id", "store_id"):
            raise RuleBroken(_("Stock moves to another store by a transfer."), field="store")
        if not change.before and stock.on_hand and stock.unit_cost is None and stock.part.unit_cost is None:
            raise RuleBroken(_("Give the unit cost: none is known for this part."), field="unit_cost")

    def check_together(self, changes: Sequence[Change[Stock]]) -> Iterator[Problem]:
        new = [change.record for change in changes if change.before is None]
        lock_parts(stock.part_id for stock in new)
        stored = Stock.objects.order_by().values_list("part", "store")
        taken = {place for ids in in_batches({s.part_id for s in new}) for place in stored.filter(part__in=ids)}
        for stock in new:
            if (stock.part_id, stock.store_id) in taken:
                message = _("This store already keeps this part. Record a count to change its quantity.")
                yield Problem(stock, RuleBroken(message, field="part"))
            taken.add((stock.part_id, stock.store_id))

    def check_delete(self, record: Stock, by: User | None) -> None:
        if Movement.objects.filter(part=record.part_id, store=record.store_id).exists():
            raise Conflict(_("This part has movements in this store, and they are kept for good."))

    def save_all(self, records: Sequence[Stock], *, by: User | None, reason: str = "") -> None:
        opened = [(stock, stock.on_hand) for stock in records if stock.pk is None and stock.on_hand]
        with transaction.atomic():
            super().save_all(records, by=by, reason=reason)
            counts = {}
            for ids in in_batches(stock.pk for stock, _quantity in opened):
                Stock.objects.filter(pk__in=ids).update(on_hand=0)
            for stock, quantity in opened:
                known = {"part": stock.part, "store": stock.store, "unit_cost": stock.unit_cost}
                count = Movement(kind=MovementKind.COUNT, quantity=quantity, note=_("Opening stock"), **known)
                counts[id(count)] = count, stock
            try:
                movements.save_all([count for count, _stock in counts.values()], by=by, reason=reason)
            except BatchRefused as refusal:
                problems = [Problem(counts[id(p.record)][1], RuleBroken(str(p.error))) for p in refusal.problems]
                raise BatchRefused(problems) from refusal


class MovementService(RecordService[Movement]):
    def save_all(self, records: Sequence[Movement], *, by: User | None, reason: str = "") -> None:
        super().save_all(in_order_of_time(records), by=by, reason=reason)

    def complete(self, change: Change[Movement]) -> None:
        line = change.record
        line.position = line.position.strip()
        unit_movements.complete(line)
        if line.order and line.equipment_id is None:
            line.equipment_id = line.order.equipment_id

    def check(self, change: Change[Movement]) -> None:
        line = change.record
        if change.before:
            raise Conflict(_("A movement is never changed. Reverse it, and enter the right one."))
        if line.kind in WRITTEN_BY_LEDGER:
            if not (line.reverses or line.source):
                raise RuleBroken(_("The ledger writes this kind itself."), field="kind")
            return
        if change.by and change.by.role not in BUYERS and line.kind not in AT_THE_COUNTER and not line.is_vouched:
            raise RuleBroken(_("Your role may only issue and return parts."), field="kind")
        if line.kind == MovementKind.ISSUE and line.order and not line.order.takes_parts:
            raise Conflict(_("This order is cancelled or rejected. Reopen it first."), field="order")
        if not line.quantity and line.kind != MovementKind.COUNT:
            raise RuleBroken(_("The quantity must be above zero."), field="quantity")
        for name, kinds in CARRIED_BY.items():
            if getattr(line, name) and line.kind not in kinds:
                raise RuleBroken(_("This kind of movement has no such field. Leave it empty."), field=name)
        if line.kind == MovementKind.TRANSFER and line.to_store_id in (None, line.store_id):
            raise RuleBroken(_("Name the other store that it goes to."), field="to_store")
        unit_movements.check(line)
        _check_supplier(line)
        fitting.check(line)

    def check_together(self, changes: Sequence[Change[Movement]]) -> Iterator[Problem]:
        lines = [change.record for change in changes]
        lock_rows(apps.get_model(ORDER), (line.order_id for line in lines if line.order_id))
        ledger = Ledger(line.part_id for line in lines)
        for line in lines:
            line.ledger = ledger
            try:
                ledger.post(line)
                if line.kind == MovementKind.TRANSFER:
                    ledger.post(_arrival(line))
            except RuleBroken as error:
                yield Problem(line, error)

    def check_delete(self, record: Movement, by: User | None) -> None:
        raise Conflict(_("A movement is never deleted. Reverse it."))

    def prepare(self, changes: Sequence[Change[Movement]]) -> None:
        ledger, by = changes[0].record.ledger, changes[0].by
        write(ledger.new_stocks(), by)
        ledger.store()
        units = unit_movements.MovingUnits(ledger.posted, by)
        for change in changes:
            try:
                units.follow(change.record)
                fitting.follow(change.record, by=by)
            except RuleBroken as error:
                raise BatchRefused([Problem(change.record, error)]) from error

    def announce(self, changes: Sequence[Change[Movement]]) -> None:
        posted, by = changes[0].record.ledger.posted, changes[0].by
        # A correction may refer to a transfer received, which therefore needs its id first.
        write([line for line in posted if line.pk is None and line.kind == MovementKind.TRANSFER_IN], by)
        write([line for line in posted if line.pk is None], by)
        stock_moved.send(Movement, movements=posted, by=by)
        parts_changed.send(Movement, part_ids={line.part_id for line in posted})


def _check_supplier(line: Movement) -> None:
    if line.kind == MovementKind.RETURN and line.supplier_id:
        message = _(
            "A return brings parts back into the store. To send them to a supplier, choose the kind "
            "“Return to supplier” (supplier-return)."
        )
        raise RuleBroken(message, field="supplier")
    if line.kind == MovementKind.SUPPLIER_RETURN and not line.supplier_id:
        raise RuleBroken(_("Name the supplier that they go back to."), field="supplier")


def _arrival(sent: Movement) -> Movement:
    same = {name: getattr(sent, name) for name in ("part", "quantity", "moved_at", "is_refurbished", "note")}
    arrival = Movement(kind=MovementKind.TRANSFER_IN, store=sent.to_store, source=sent, **same)
    arrival.refresh_lookups()
    return arrival


stores = RecordService[Store]()
stocks = StockService()
movements = MovementService()


def is_reversible(line: Movement) -> bool:
    return line.kind not in WRITTEN_BY_LEDGER and not hasattr(line, "reversal")


@transaction.atomic
def reverse(line: Movement, *, reason: str, by: User | None, moved_at: datetime | None = None) -> None:
    """Undo a movement with a new one, at the cost that it had."""
    if not is_reversible(Movement.objects.get(pk=line.pk)):
        raise Conflict(_("This movement is reversed already, or follows from another one."))
    legs = [line.arrival, line] if line.kind == MovementKind.TRANSFER else [line]
    reversals = [_reversal(each, reason, moved_at) for leg in legs for each in _with_corrections(leg)]
    try:
        movements.save_all(reversals, by=by)
    except BatchRefused as refusal:
        raise type(refusal.problems[0].error)(str(refusal)) from None


def _with_corrections(line: Movement) -> list[Movement]:
    """A count or a late line, and the corrections that stand or fall with it. Those that took stock come first."""
    corrections = Movement.objects.filter(Q(corrects=line) | Q(offsets=line), reversal=None).order_by("pk")
    return sorted([line, *corrections], key=lambda each: each.change)


def _reversal(line: Movement, reason: str, moved_at: datetime | None) -> Movement:
    kept = ("part", "store", "order", "equipment", "supplier", "is_refurbished", "purchase_line")
    same = {name: getattr(line, name) for name in kept} | {"moved_at": moved_at}
    return Movement(kind=MovementKind.REVERSAL, reverses=line, quantity=abs(line.change), note=reason, **same)
