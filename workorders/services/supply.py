"""Material requests: reserving parts for approved requests, and issuing them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from typing import Any

from django.db import transaction
from django.db.models import F, Q, Sum
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from cmms.core.batches import in_batches, lock_rows
from cmms.core.display import exact
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.languages import for_each_reader
from cmms.core.models import Location, User
from cmms.core.services.notifications import notify_all
from cmms.core.text import code_key
from inventory.models import Movement, MovementKind, Reservation, Stock, Store
from inventory.reordering import sum_by_part
from inventory.services.ledger import ZERO, Ledger
from inventory.services.stock import movements
from inventory.units.places import shelvings
from workorders.models import MaterialLine, WorkOrder
from workorders.models.materials import Approval
from workorders.models.terms import OPEN
from workorders.services.totals import set_totals

WANTED = Q(approval=Approval.APPROVED, order__status__in=OPEN)
LACKING = WANTED & Q(quantity__gt=F("issued") + F("reserved") + Decimal("0.0005"))  # SQLite adds decimals as floats.


def allocate(part_ids: Collection[int]) -> list[MaterialLine]:
    """Make the reservations of some parts match what open orders need, and list the requests that gained some.

    An order keeps what it has reserved. Free stock goes to the requests that are needed first.
    """
    asked = MaterialLine.objects.filter(WANTED | Q(reserved__gt=0)).values_list("part", flat=True)
    held = Reservation.objects.values_list("stock__part", flat=True)
    gained = []
    for ids in in_batches(part_ids):
        if concerned := {*asked.filter(part__in=ids), *held.filter(stock__part__in=ids)}:
            with transaction.atomic():
                gained += _allocate(Ledger(concerned), concerned)
    return gained


def _allocate(ledger: Ledger, part_ids: set[int]) -> list[MaterialLine]:
    lines = MaterialLine.objects.filter(part__in=part_ids).select_related("part", "order__equipment")
    wanted = list(lines.filter(WANTED).order_by(F("needed_on").asc(nulls_last=True), "pk"))
    needs = {(line.part_id, line.order_id): line.outstanding for line in wanted}
    for part_id, order_id in {(place[0], order) for place, held in ledger.reservations.items() for order in held}:
        holdings = ledger.reserved_for(part_id, order_id)
        surplus = sum(holdings.values(), ZERO) - needs.get((part_id, order_id), ZERO)
        for stock, quantity in holdings.items():
            if (released := min(quantity, surplus)) > 0:
                ledger.reserve(stock, order_id, -released)
                surplus -= released
    gained, served = [], served_locations(ledger.stocks.values())
    for line in wanted:
        had = reserved = sum(ledger.reserved_for(line.part_id, line.order_id).values(), ZERO)
        for stock in _sources_of(ledger, line, served):
            if (taken := min(stock.available, line.outstanding - reserved)) > 0:
                ledger.reserve(stock, line.order_id, taken)
                reserved += taken
        if reserved != line.reserved:
            MaterialLine.objects.filter(pk=line.pk).update(reserved=reserved)
            line.reserved = reserved
        if reserved > had:
            gained.append(line)
    lines.filter(reserved__gt=0).exclude(WANTED).update(reserved=0)
    ledger.store()
    return gained


def served_locations(stocks: Iterable[Stock]) -> dict[int, set[int] | None]:
    """For each store, the locations of its site, or None if it serves the whole plant."""
    stores = Store.objects.filter(pk__in={stock.store_id for stock in stocks}).values_list("pk", "location")
    if not any(location for _pk, location in stores):
        return dict.fromkeys(pk for pk, _location in stores)
    branches, by_site = Location.objects.branches(), defaultdict(set)
    for pk, branch in branches.items():
        by_site[branch[-1]].add(pk)
    return {pk: by_site[branches[location][-1]] if location else None for pk, location in stores}


def serves(locations: set[int] | None, location_id: int | None) -> bool:
    """Whether a store with these `served_locations` may supply a machine at a location."""
    return location_id is None or locations is None or location_id in locations


def _sources_of(ledger: Ledger, line: MaterialLine, served: dict[int, set[int] | None]) -> list[Stock]:
    """The stocks that may supply a line, most available first.

    Another site's store is left out: that takes a transfer.
    """
    place = line.order.equipment.location_id
    part_stocks = (stock for stock in ledger.stocks.values() if stock.part_id == line.part_id)
    reachable = [stock for stock in part_stocks if serves(served[stock.store_id], place)]
    return sorted(reachable, key=lambda stock: (-stock.available, stock.pk))


def follow_movements(moved: Sequence[Movement], by: User | None) -> None:
    """After stock movements, update the orders' costs and issued quantities, and reserve what came in."""
    order_ids = {line.order_id for line in moved if line.order_id}
    set_totals(order_ids, _parts_costs, by=by)
    count_issued(order_ids)
    gained = allocate({line.part_id for line in moved})
    notify_all((_arrival_notice(line) for line in gained), by=by)


def _parts_costs(order_ids: list[int]) -> dict[int, dict[str, Decimal]]:
    sums = dict(Movement.objects.filter(order__in=order_ids).order_by().values_list("order").annotate(Sum("value")))
    return {pk: {"parts_cost": ZERO - round(sums.get(pk, ZERO), 2)} for pk in order_ids}


def count_issued(order_ids: Iterable[int]) -> None:
    for ids in in_batches(order_ids):
        taken = Movement.objects.filter(order__in=ids).order_by().values_list("order", "part").annotate(Sum("change"))
        issued = {(order, part): ZERO - round(change, 3) for order, part, change in taken}
        for line in MaterialLine.objects.filter(order__in=ids):
            if (quantity := issued.get((line.order_id, line.part_id), ZERO)) != line.issued:
                MaterialLine.objects.filter(pk=line.pk).update(issued=quantity)


def _arrival_notice(line: MaterialLine) -> tuple[list[User | None], StrOrPromise, WorkOrder]:
    return [*line.order.assignees.all(), line.created_by], for_each_reader(lambda: _arrival(line)), line.order


def _arrival(line: MaterialLine) -> str:
    words = {
        "order": line.order,
        "part": line.part,
        "reserved": exact(line.reserved),
        "needed": exact(line.outstanding),
    }
    return _("Parts have arrived for %(order)s: %(reserved)s of %(needed)s of %(part)s are reserved.") % words


def lacking_by_part(user: User) -> dict[int, Decimal]:
    """What approved requests need beyond their reservations. The reorder list counts it."""
    lines = MaterialLine.objects.visible_to(user).filter(LACKING)
    return sum_by_part(lines, F("quantity") - F("issued") - F("reserved"))


def is_issuable(line: MaterialLine) -> bool:
    return line.approval == Approval.APPROVED and line.outstanding > 0 and line.order.takes_parts


@transaction.atomic
def issue(
    line: MaterialLine, *, by: User | None, quantity: Decimal | None = None, store: Store | None = None, **fitting: Any
) -> None:
    """Hand out the parts of a request: by default all that are reserved for it, from the stores that hold them."""
    lock_rows(WorkOrder, [line.order_id])
    line = MaterialLine.objects.select_related("order", "part").get(pk=line.pk)
    if not is_issuable(line):
        raise Conflict(_("There is nothing to issue: this request is not approved, or has had all its parts."))
    if quantity and quantity > line.outstanding:
        raise Conflict(_("Only %s of this request remain to be issued.") % exact(line.outstanding), field="quantity")
    held = Reservation.objects.filter(order=line.order_id, stock__part=line.part_id).select_related("stock__store")
    usable = Store.objects.visible_to(by) if by else Store.objects.all()
    sources = {row.stock.store: row.quantity for row in held.filter(stock__store__in=usable).order_by("pk")}
    if not store and (number := fitting.get("serial_number")):
        shelved = shelvings().filter(part=line.part_id, serial_unit__serial_key=code_key(number), store__in=usable)
        store = next((arrival.store for arrival in shelved), None)
    if store:
        sources = {store: quantity or sources.get(store) or line.outstanding}
    left, reserved = quantity or sum(sources.values(), ZERO), sum(sources.values(), ZERO)
    if not left or left > reserved:
        message = _("Only %s are reserved for this request. Name a store to take free stock.") % exact(reserved)
        raise Conflict(message, field="store")
    if len(sources) > 1 and line.part.is_tracked and left > next(iter(sources.values())):
        raise RuleBroken(_("These are fitted from one store at a time. Name the store."), field="store")
    for source, available in sources.items():
        if taken := min(left, available):
            known = {"part": line.part, "order": line.order, "store": source, "quantity": taken}
            movements.save(Movement(kind=MovementKind.ISSUE, **known, **fitting), by=by)
            left -= taken
