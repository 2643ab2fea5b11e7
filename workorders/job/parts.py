"""Finding a part by its code or label, and taking it from the stores for a job."""

import re
from collections import defaultdict
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils.translation import gettext as _

from cmms.core.display import instant
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import Merge, User
from cmms.core.text import code_key
from inventory.doubts import is_counted_in_pieces
from inventory.models import Installation, ListedPart, Movement, MovementKind, Part, Stock
from inventory.services.backdating import DatedTooEarly
from inventory.services.ledger import ZERO
from inventory.services.stock import movements
from inventory.units.places import shelvings
from workorders.models import WorkOrder
from workorders.services.supply import served_locations, serves

# A bin's label holds the address of its stock.
BIN_LABEL = re.compile(r"https?://.*/stock/(\d{1,18})/?")
# How many parts a job's page carries, for a search with no network.
CARRIED = 300
FOUND = 20


def in_stock(user: User) -> Any:
    """The ids of the parts that the user's stores hold."""
    return Stock.objects.visible_to(user).filter(on_hand__gt=0).values_list("part", flat=True)


def likely_parts(order: WorkOrder, user: User) -> list[Part]:
    """The parts in the user's stores, those on the machine's parts list first."""
    listed = ListedPart.objects.filter(part=OuterRef("pk"), equipment_type=order.equipment.equipment_type_id)
    parts = Part.objects.filter(pk__in=in_stock(user))
    return list(parts.annotate(is_listed=Exists(listed)).order_by("-is_listed", "key")[:CARRIED])


def bins(carried: list[Part], user: User) -> dict[int, str]:
    """The code of the part in each bin, so that a label is understood with no network."""
    return dict(Stock.objects.visible_to(user).filter(part__in=carried).values_list("pk", "part__code"))


def search(text: str, user: User) -> list[Part]:
    """The part in the bin that has this label, or else the parts with this code or these words."""
    if label := BIN_LABEL.fullmatch(text):
        return [stock.part for stock in Stock.objects.visible_to(user).filter(pk=_bin(label)).select_related("part")]
    usable = Part.objects.filter(Q(is_active=True) | Q(pk__in=in_stock(user)))
    return list(dict.fromkeys([*Part.objects.known_as(text), *usable.search(text)[:FOUND]]))


def _bin(label: re.Match[str]) -> int:
    return Merge.present_id(Stock, int(label[1]))


def described(part: Part) -> dict[str, Any]:
    return {"code": part.code, "name": part.name, "unit": part.unit, "isWhole": is_counted_in_pieces(part.unit)}


def positions(order: WorkOrder) -> list[tuple[str, list[tuple[str, int]]]]:
    """For each tracked part that the machine has in several places: its code, and each place with its quantity."""
    fitted = Installation.objects.filter(equipment=order.equipment_id, removed_at=None, part__is_tracked=True)
    found = defaultdict(list)
    for code, position, quantity in fitted.order_by("position").values_list("part__code", "position", "quantity"):
        found[code].append((position, quantity))
    return [(code, places) for code, places in found.items() if len(places) > 1]


def serial_numbers(carried: list[Part], user: User) -> list[tuple[str, str]] | None:
    """The number and part of each unit in the user's stores, or None where no part is likely to have a number."""
    if not any(part.is_tracked or part.is_repairable for part in carried):
        return None
    shelved = shelvings().visible_to(user).filter(part__in=carried).order_by("serial_number")
    return list(shelved.values_list("serial_number", "part__name")[:CARRIED])


@transaction.atomic
def take(
    order: WorkOrder, code: str, quantity: Decimal, *, position: str, serial_number: str = "", at: datetime, by: User
) -> None:
    """Issue a part to the order: what is reserved for it first, then from the fullest store of its site."""
    held = dict(order.reservations.values_list("stock", "quantity"))
    stocks = sorted(_sources(order, code, by), key=lambda stock: (stock.pk not in held, -stock.available, stock.pk))
    usable = {stock: stock.available + held.get(stock.pk, ZERO) for stock in stocks}
    if serial_number:
        shelved = shelvings().filter(part=stocks[0].part_id, serial_unit__serial_key=code_key(serial_number)).first()
        stocks = [stock for stock in stocks if shelved and stock.store_id == shelved.store_id] or stocks
    if stocks[0].part.is_tracked or serial_number or sum(usable.values()) < quantity:
        # One fitting is one movement. Where no store has enough, the ledger says what there is.
        shares = {next((stock for stock in stocks if usable[stock] >= quantity), stocks[0]): quantity}
    else:
        shares = {}
        for stock in stocks:
            if share := min(usable[stock], quantity - sum(shares.values())):
                shares[stock] = share
    for stock, share in shares.items():
        fitting = {"position": position, "serial_number": serial_number}
        _issue(at, by, part=stock.part, store=stock.store, order=order, quantity=share, **fitting)


def _issue(at: datetime, by: User, **fields: Any) -> None:
    """Book an issue at its true time. If the books cannot take it then, nobody is there to ask: it follows later."""
    moved_at, note = at, ""
    while True:
        try:
            movements.save(Movement(kind=MovementKind.ISSUE, moved_at=moved_at, note=note, **fields), by=by)
        except DatedTooEarly as refusal:
            if refusal.earliest is None or refusal.earliest <= moved_at:
                raise
            moved_at, note = refusal.earliest, _("Taken on %s, earlier than the books allow.") % instant(at)
        else:
            return


def _sources(order: WorkOrder, code: str, user: User) -> list[Stock]:
    stocks: Any = Stock.objects.visible_to(user).select_related("part", "store")
    if (label := BIN_LABEL.fullmatch(code)) and (scanned := list(stocks.filter(pk=_bin(label)))):
        return scanned
    if (part := Part.objects.known_as(code).first()) is None:
        raise RuleBroken(_("No part has the code “%s”.") % code, field="code")
    part_stocks = list(stocks.filter(part=part))
    served, place = served_locations(part_stocks), order.equipment.location_id
    if not (near := [stock for stock in part_stocks if serves(served[stock.store_id], place)]):
        raise Conflict(_("No store that you can use for this machine holds %s.") % part, field="code")
    return near
