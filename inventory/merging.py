"""What a merge does with parts, their stock and their fittings."""

from collections import defaultdict
from datetime import datetime
from itertools import pairwise
from typing import Any

from django.db.models import F, Max, Q, Sum
from django.dispatch import receiver
from django.utils.translation import gettext as _

from cmms.core.display import exact, instant, money
from cmms.core.errors import Conflict
from cmms.core.services.converting import conversion_offer
from cmms.core.services.merging import Merging, merge_begun, merge_done, settles, simply_move
from cmms.core.text import code_key
from cmms.core.units import is_same_unit
from equipment.models import Supplier
from inventory.models import (
    Installation,
    LedgerSummary,
    ListedPart,
    Movement,
    Offer,
    Part,
    RemovalReason,
    Reservation,
    SerialUnit,
    Stock,
)
from inventory.models.stock import BALANCES
from inventory.services.ledger import ZERO
from inventory.services.unit_twins import join_twins
from inventory.signals import parts_changed

simply_move(
    "inventory.Movement.equipment",
    "inventory.Movement.part",
    "inventory.Movement.supplier",
    "inventory.PurchaseLine.part",
    "inventory.Part.supplier",
    "inventory.SerialUnit.supplier",
    "inventory.Installation.supplier",
    "inventory.Refurbishment.repairer",
    "inventory.Purchase.supplier",
)


@receiver(merge_begun, sender=Part)
def check_units(merging: Merging, **kwargs: Any) -> None:
    gone, kept = merging.gone, merging.kept
    if not is_same_unit(gone.unit, kept.unit):
        message = _("%(gone)s is counted in “%(old)s” and %(kept)s in “%(new)s”. Convert the unit first.")
        refusal = Conflict(message % (merging.codes | {"old": gone.unit, "new": kept.unit}), field="into")
        refusal.offer = conversion_offer(gone, kept.unit)
        raise refusal
    merging.decide(
        is_tracked=gone.is_tracked or kept.is_tracked, is_repairable=gone.is_repairable or kept.is_repairable
    )


@settles("inventory.Stock.part", "one_balance_a_part_and_store")
def add_up_stock(merging: Merging) -> None:
    for other, stock in merging.pairs(Stock, "part", "store_id"):
        for name in ("on_hand", "refurbished", "reserved", "value"):
            setattr(stock, name, getattr(stock, name) + getattr(other, name))
        stock.unit_cost = round(stock.value / stock.on_hand, 4) if stock.on_hand else stock.unit_cost or other.unit_cost
        stock.last_moved_at = max(filter(None, [stock.last_moved_at, other.last_moved_at]), default=None)
        words = {"store": stock.store.code, "quantity": f"{exact(stock.on_hand)} {merging.kept.unit}"}
        merging.note(
            _("%(store)s holds both: %(quantity)s together, worth %(value)s."), value=money(stock.value), **words
        )
        if stock.bin and other.bin and stock.bin != other.bin:
            merging.note(_("Move what lies in bin %(other)s to bin %(bin)s."), other=other.bin, bin=stock.bin)
        stock.bin = stock.bin or other.bin
        stock.refresh_lookups()
        merging.rewriter.store([stock], "bin", "search_text", *BALANCES)
        merging.fold_row(other, stock)


@settles("inventory.LedgerSummary.stock", "stock")
def forget_summaries(merging: Merging) -> None:
    LedgerSummary.objects.filter(stock__in=[merging.gone, merging.kept]).delete()


@settles("inventory.Reservation.stock", "one_reservation_a_stock_and_order")
def add_up_reservations(merging: Merging) -> None:
    for other, held in merging.pairs(Reservation, "stock", "order_id"):
        Reservation.objects.filter(pk=held.pk).update(quantity=held.quantity + other.quantity)
        other.delete()


@settles("inventory.SerialUnit.part", "one_unit_a_part_and_serial")
def join_units(merging: Merging) -> None:
    for _other, unit in merging.pairs(SerialUnit, "part", "serial_key"):
        merging.note(_("Both have the unit %(serial)s. Its two histories become one."), serial=unit.serial_number)
    join_twins(merging.gone, merging.kept, by=merging.by)


@settles("inventory.Offer.part", "one_offer_a_part_and_supplier")
def keep_latest_of_a_supplier(merging: Merging) -> None:
    _keep_latest_offers(merging, "part", "supplier_id")


@settles("inventory.Offer.supplier", "one_offer_a_part_and_supplier")
def keep_latest_of_a_part(merging: Merging) -> None:
    _keep_latest_offers(merging, "supplier", "part_id")


def _last_edited(offer: Offer) -> datetime:
    """Its `updated_at` also moves with each delivery."""
    return offer.history.aggregate(last=Max("history_date"))["last"] or offer.updated_at


def _keep_latest_offers(merging: Merging, relation: str, same: str) -> None:
    for pair in merging.pairs(Offer, relation, same):
        older, latest = sorted(pair, key=_last_edited)
        sentence = _("Of two offers, the later stays: %(latest)s at %(price)s. The other was at %(other)s.")
        merging.note(sentence, latest=latest, price=money(latest.price), other=money(older.price))
        latest.article = latest.article or older.article
        latest.lead_time_days = older.lead_time_days if latest.lead_time_days is None else latest.lead_time_days
        latest.refresh_lookups()
        merging.rewriter.store([latest], "article", "search_text", "lead_time_days")
        merging.fold_row(older, latest)


@settles("inventory.ListedPart.part")
def list_once(merging: Merging) -> None:
    for other, line in merging.pairs(ListedPart, "part", "equipment_type_id", "position"):
        line.quantity = max(line.quantity, other.quantity)
        sentence = _("The parts list of %(type)s names both at one position. One line stays, for %(quantity)s.")
        merging.note(sentence, type=line.equipment_type.code, quantity=exact(line.quantity))
        merging.rewriter.store([line], "quantity")
        merging.fold_row(other, line)


@settles("inventory.Installation.equipment", "one_fitted_at_a_position")
def clear_positions_of_a_machine(merging: Merging) -> None:
    _clear_positions(merging, "equipment", "part_id")


@settles("inventory.Installation.part", "one_fitted_at_a_position")
def clear_positions_of_a_part(merging: Merging) -> None:
    _clear_positions(merging, "part", "equipment_id")


def _clear_positions(merging: Merging, relation: str, same: str) -> None:
    """A position holds one part at a time, so a part that is still fitted came off when the next one went on."""
    places = defaultdict(list)
    fittings = Installation.objects.filter(**{f"{relation}__in": [merging.gone, merging.kept]}).exclude(position="")
    for fitted in fittings.order_by("installed_at", F("removed_at").asc(nulls_last=True), "pk"):
        places[getattr(fitted, same), code_key(fitted.position)].append(fitted)
    overlaps = 0
    for fitted, following in (pair for place in places.values() for pair in pairwise(place)):
        if fitted.removed_at is None:
            fitted.removed_at, fitted.removal_reason = following.installed_at, RemovalReason.OTHER
            merging.rewriter.store([fitted], "removed_at", "removal_reason")
            sentence = _("%(fitted)s counts as removed on %(when)s, when the other record fitted a part there.")
            merging.note(sentence, fitted=fitted, when=instant(following.installed_at))
        overlaps += fitted.removed_at > following.installed_at
    if overlaps:
        sentence = _("Past fittings that overlap at one position: %(count)d. Delete any that were recorded twice.")
        merging.note(sentence, count=overlaps)


@receiver(merge_done, sender=Part)
def run_balances(merging: Merging, **kwargs: Any) -> None:
    """The two ledgers are now one, so each line's balance counts the lines of both."""
    held: dict[int, Any] = defaultdict(lambda: ZERO)
    changed = []
    lines = Movement.objects.filter(part=merging.kept)
    # A correction takes effect with its count, whose own difference might take the balance below zero.
    corrected = dict(lines.exclude(corrects=None).order_by().values_list("corrects").annotate(Sum("change")))
    for line in lines.order_by("moved_at", "pk").only("store", "change", "balance", "corrects"):
        held[line.store_id] += ZERO if line.corrects_id else line.change + round(corrected.get(line.pk, ZERO), 3)
        if line.balance != held[line.store_id]:
            line.balance = held[line.store_id]
            changed.append(line)
    merging.rewriter.store(changed, "balance")
    parts_changed.send(Part, part_ids={merging.kept.pk})


@receiver(merge_done, sender=Supplier)
def announce_parts(merging: Merging, **kwargs: Any) -> None:
    kept = merging.kept
    supplied = Q(pk__in=kept.installations.values("part")) | Q(pk__in=kept.offers.values("part")) | Q(supplier=kept)
    parts_changed.send(Supplier, part_ids=set(Part.objects.filter(supplied).values_list("pk", flat=True)))
