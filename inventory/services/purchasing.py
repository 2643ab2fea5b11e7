"""Draft, send, receive and close purchase orders. Their status follows from the receipts in the stock ledger."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import accumulate

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from cmms.core.batches import in_batches
from cmms.core.display import exact
from cmms.core.errors import BatchRefused, Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService, touches
from cmms.core.services.records import values_of
from inventory.models import Movement, MovementKind, Offer, Purchase, PurchaseLine, PurchaseStatus
from inventory.models.purchasing import AWAITED, PROGRESS
from inventory.services.stock import movements
from inventory.signals import parts_changed


class OfferService(RecordService[Offer]):
    def check_together(self, changes: Sequence[Change[Offer]]) -> Iterator[Problem]:
        stored = Offer.objects.exclude(pk__in=values_of(changes, "pk")).values_list("part", "supplier")
        taken = {pair for ids in in_batches(values_of(changes, "part_id")) for pair in stored.filter(part__in=ids)}
        for offer in (change.record for change in changes):
            if (offer.part_id, offer.supplier_id) in taken:
                message = _("This supplier already offers this part. Change that offer.")
                yield Problem(offer, RuleBroken(message, field="supplier"))
            taken.add((offer.part_id, offer.supplier_id))

    def announce(self, changes: Sequence[Change[Offer]]) -> None:
        parts_changed.send(Offer, part_ids=values_of(changes, "part_id"))


class PurchaseService(RecordService[Purchase]):
    def check(self, change: Change[Purchase]) -> None:
        if change.before and not is_draft(change.before) and change.touches("supplier_id", "store_id"):
            raise Conflict(_("An order that has been placed keeps its supplier and its store."))

    def check_delete(self, record: Purchase, by: User | None) -> None:
        if not is_draft(_locked(record.pk)):
            raise Conflict(_("An order that has been placed is kept. Cancel it instead."))


class PurchaseLineService(RecordService[PurchaseLine]):
    def complete(self, change: Change[PurchaseLine]) -> None:
        line = change.record
        if change.before:
            for name in PROGRESS:
                setattr(line, name, getattr(change.before, name))
        if line.price is None:
            offer = Offer.objects.filter(part=line.part, supplier=line.purchase.supplier_id).first()
            if (price := offer.price if offer else line.part.unit_cost) is None:
                raise RuleBroken(_("Give the price: none is known for this part."), field="price")
            line.price = price

    def check_together(self, changes: Sequence[Change[PurchaseLine]]) -> Iterator[Problem]:
        locked = Purchase.objects.select_for_update(no_key=True).filter(pk__in=values_of(changes, "purchase_id"))
        placed = {purchase.pk for purchase in locked.order_by("pk") if not is_draft(purchase)}
        for change in changes:
            if placed & values_of([change], "purchase_id") and change.touches(*ORDERED_FIELDS):
                message = _("This order has been placed, so only its promised dates can change.")
                yield Problem(change.record, Conflict(message))

    def check_delete(self, record: PurchaseLine, by: User | None) -> None:
        if not is_draft(_locked(record.purchase_id)):
            raise Conflict(_("This order has been placed, so only its promised dates can change."))


ORDERED_FIELDS = ("purchase_id", "part_id", "quantity", "price")

offers = OfferService()
purchases = PurchaseService()
purchase_lines = PurchaseLineService()


def is_draft(purchase: Purchase) -> bool:
    return purchase.status == PurchaseStatus.DRAFT


def is_awaited(purchase: Purchase) -> bool:
    return purchase.status in AWAITED


def is_receivable(line: PurchaseLine) -> bool:
    return is_awaited(line.purchase) and line.outstanding > 0


def _locked(pk: int) -> Purchase:
    return Purchase.objects.select_for_update(no_key=True).get(pk=pk)


@transaction.atomic
def place(purchase: Purchase, *, by: User | None, ordered_on: date | None = None) -> None:
    """Record that the order has gone to the supplier. From now on its parts count as on order."""
    purchase, ordered_on = _locked(purchase.pk), ordered_on or timezone.localdate()
    lines = list(purchase.lines.select_related("part"))
    if not is_draft(purchase):
        raise Conflict(_("This order has been placed already."))
    if not lines:
        raise Conflict(_("Add at least one part first."))
    if ordered_on > timezone.localdate():
        raise RuleBroken(_("This day has not come yet."), field="ordered_on")
    promises = dict(Offer.objects.filter(supplier=purchase.supplier_id).values_list("part", "lead_time_days"))
    undated = [line for line in lines if line.promised_on is None]
    for line in undated:
        days = line.part.lead_time_days if promises.get(line.part_id) is None else promises[line.part_id]
        line.promised_on = None if days is None else ordered_on + timedelta(days=days)
    purchase_lines.save_all([line for line in undated if line.promised_on], by=by)
    purchase.status, purchase.ordered_on = PurchaseStatus.ORDERED, ordered_on
    purchases.save(purchase, by=by, reason=_("Placed"))


@transaction.atomic
def cancel(purchase: Purchase, *, by: User | None) -> None:
    """Expect nothing more. What has been received stays."""
    purchase = _locked(purchase.pk)
    if not is_awaited(purchase):
        raise Conflict(_("Nothing of this order is awaited."))
    purchase.status = PurchaseStatus.CANCELLED
    purchases.save(purchase, by=by, reason=_("Cancelled"))


@transaction.atomic
def receive_all(purchase: Purchase, *, by: User | None, note: str = "", moved_at: datetime | None = None) -> None:
    """Receive all that is still awaited, at the prices of the order."""
    purchase = _locked(purchase.pk)
    awaited = [line for line in purchase.lines.select_related("part") if is_receivable(line)]
    if not awaited:
        raise Conflict(_("Nothing of this order is awaited."))
    try:
        movements.save_all([_receipt(line, line.outstanding, line.price, note, moved_at) for line in awaited], by=by)
    except BatchRefused as refusal:
        raise refusal.problems[0].error from None


@transaction.atomic
def receive(
    line: PurchaseLine,
    *,
    by: User | None,
    delivered: Decimal | None = None,
    unit_cost: Decimal | None = None,
    note: str = "",
    moved_at: datetime | None = None,
    serial_numbers: str = "",
) -> None:
    """Receive some or all of one line. Each of the `serial_numbers`, with commas between, is a receipt of its own."""
    line = _locked(line.purchase_id).lines.get(pk=line.pk)
    if not is_receivable(line):
        raise Conflict(_("Nothing of this line is awaited."))
    if delivered and delivered > line.outstanding:
        message = ngettext(
            "Only %s is still awaited. Record any surplus as a receipt of its own.",
            "Only %s are still awaited. Record any surplus as a receipt of its own.",
            math.ceil(line.outstanding),
        )
        raise Conflict(message % exact(line.outstanding), field="delivered")
    cost = line.price if unit_cost is None else unit_cost
    numbers = [number.strip() for number in re.split(r"[,;\n]", serial_numbers) if number.strip()]
    if (unnumbered := (delivered or line.outstanding) - len(numbers)) < 0:
        raise RuleBroken(_("There are more serial numbers than units."), field="serial_numbers")
    for number in numbers:
        receipt = _receipt(line, Decimal(1), cost, note, moved_at)
        receipt.serial_number = number
        movements.save(receipt, by=by)
    if unnumbered:
        movements.save(_receipt(line, unnumbered, cost, note, moved_at), by=by)


def _receipt(line: PurchaseLine, quantity: Decimal, cost: Decimal, note: str, moved_at: datetime | None) -> Movement:
    purchase = line.purchase
    if moved_at and purchase.ordered_on and timezone.localdate(moved_at) < purchase.ordered_on:
        raise RuleBroken(_("Parts cannot arrive before they were ordered."), field="moved_at")
    receipt = Movement(kind=MovementKind.RECEIPT, part=line.part, quantity=quantity, unit_cost=cost, purchase_line=line)
    receipt.store, receipt.supplier_id = purchase.store, purchase.supplier_id
    receipt.note, receipt.moved_at = note or purchase.reference, moved_at  # type: ignore[assignment]
    return receipt


def follow_movements(moved: Sequence[Movement], by: User | None) -> None:
    """Update a purchase line and its order after a receipt, a return to the supplier, or the reversal of either."""
    if not (line_ids := {movement.purchase_line_id for movement in moved if movement.purchase_line_id}):
        return
    standing = defaultdict(list)
    for movement in Movement.objects.filter(purchase_line__in=line_ids, reversal=None).order_by("moved_at", "pk"):
        standing[movement.purchase_line_id].append(movement)
    purchase_ids = PurchaseLine.objects.filter(pk__in=line_ids).values("purchase")
    for purchase in Purchase.objects.select_for_update(no_key=True).filter(pk__in=purchase_ids).order_by("pk"):
        lines = list(purchase.lines.all())
        for line in (line for line in lines if line.pk in line_ids):
            _add_up(line, standing[line.pk], purchase.ordered_on)
            progress = {name: getattr(line, name) for name in PROGRESS}
            PurchaseLine.objects.filter(pk=line.pk).update(**progress, updated_at=timezone.now())
        if purchase.status not in (PurchaseStatus.CANCELLED, status := _status_from(lines)):
            purchase.status = status
            purchases.save(purchase, by=by, reason=str(status.label))
    touches.follow_rewrite(PurchaseLine, sorted(line_ids))


def _add_up(line: PurchaseLine, standing: Sequence[Movement], ordered_on: date | None) -> None:
    receipts = [movement for movement in standing if movement.kind == MovementKind.RECEIPT]
    returns = [movement for movement in standing if movement.kind == MovementKind.SUPPLIER_RETURN]
    line.returned = sum((sent.quantity for sent in returns), Decimal(0))
    line.awaited_again = sum((sent.quantity for sent in returns if sent.is_awaited_again), Decimal(0))
    line.received = sum((receipt.change for receipt in receipts), Decimal(0)) - line.awaited_again
    if line.kept < 0:
        raise Conflict(_("Some of these parts have been returned since. Reverse that return first."))
    # A delivery that had to be replaced whole did not end the wait.
    so_far = zip(receipts, accumulate(receipt.change for receipt in receipts), strict=True)
    day = next((timezone.localdate(receipt.moved_at) for receipt, total in so_far if total > line.awaited_again), None)
    line.days_taken = None if day is None else (day - (ordered_on or day)).days


def _status_from(lines: Sequence[PurchaseLine]) -> PurchaseStatus:
    if not any(line.outstanding for line in lines):
        return PurchaseStatus.RECEIVED
    return PurchaseStatus.PARTLY_RECEIVED if any(line.received for line in lines) else PurchaseStatus.ORDERED
