"""The stock cards and tabs on the pages of parts, stock and machines."""

from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django.apps import apps
from django.db.models import F, Q, Sum
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.access import BUYERS, STAFF
from cmms.core.display import exact, money
from cmms.core.http import SignedInRequest
from equipment.models import Equipment
from inventory.models import Installation, ListedPart, Movement, MovementKind, Part, Reservation, Stock
from inventory.models.stock import ORDER
from inventory.reordering import with_amounts
from inventory.services.returning import is_misdirected
from inventory.services.stock import AT_THE_COUNTER

SHOWN = 200
BUTTONS = (
    MovementKind.ISSUE,
    MovementKind.RECEIPT,
    MovementKind.RETURN,
    MovementKind.COUNT,
    MovementKind.TRANSFER,
    MovementKind.SUPPLIER_RETURN,
)


def nothing(request: SignedInRequest, record: Any) -> dict[str, Any]:
    return {}


def _held(request: SignedInRequest, part: Part, stocks: list[Stock]) -> dict[str, Any]:
    user = request.user
    totals = {name: sum((getattr(s, name) for s in stocks), Decimal(0)) for name in ("on_hand", "reserved", "value")}
    amounts = {
        _("On hand"): totals["on_hand"],
        _("Reserved"): totals["reserved"],
        _("Available"): totals["on_hand"] - totals["reserved"],
        _("On order"): round(with_amounts(Part.objects.all(), user).get(pk=part.pk).on_order, 3),
    }
    known = {"part": part.code, "next": request.path} | ({"store": stocks[0].store.code} if len(stocks) == 1 else {})
    kinds = [kind for kind in BUTTONS if user.role in (STAFF if kind in AT_THE_COUNTER else BUYERS)]
    add = registry.kind_of(Movement).url("add")
    orders = apps.get_model(ORDER).objects.visible_to(user)
    return {
        "figures": [
            *((label, f"{exact(amount)} {part.unit}") for label, amount in amounts.items()),
            (_("Value"), money(round(totals["value"], 2))),
        ],
        "stocks": stocks,
        "reservations": Reservation.objects.filter(stock__in=stocks, order__in=orders).select_related("order"),
        "buttons": [(kind.label, f"{add}?{urlencode(known | {'kind': kind})}") for kind in kinds],
    }


def part_stock(request: SignedInRequest, part: Part) -> dict[str, Any]:
    return _held(request, part, list(Stock.objects.visible_to(request.user).filter(part=part).select_related("store")))


def one_stock(request: SignedInRequest, stock: Stock) -> dict[str, Any]:
    return _held(request, stock.part, [stock])


def effect(request: SignedInRequest, line: Movement) -> dict[str, Any]:
    ties = Q(reverses=line) | Q(source=line) | Q(corrects=line) | Q(offsets=line)
    ties |= Q(pk__in=[pk for pk in (line.reverses_id, line.source_id, line.corrects_id, line.offsets_id) if pk])
    is_sent_back = line.kind == MovementKind.SUPPLIER_RETURN
    lives = Installation.objects.visible_to(request.user).filter(pk__in=[line.fitted_id or 0, line.replaced_id or 0])
    return {
        "tied": Movement.objects.visible_to(request.user).filter(ties).select_related("part"),
        "lives": lives.select_related("part", "equipment"),
        "value": round(line.value, 2),
        "credit": round(line.quantity * (line.unit_cost or 0), 2) if is_sent_back else None,
        "taken": round(-line.value, 2),
        "is_misdirected": is_misdirected(line),
    }


def uses(request: SignedInRequest, part: Part) -> dict[str, Any]:
    fitted = Installation.objects.visible_to(request.user).filter(part=part, removed_at=None)
    return {
        "listings": part.listings.select_related("equipment_type"),
        "fitted": fitted.select_related("equipment").order_by("equipment__key", "position")[:SHOWN],
    }


def spares(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    of_type = ListedPart.objects.filter(equipment_type=machine.equipment_type_id).select_related("part")
    listed = list(of_type.only("position", "part__code", "part__name", "part__unit")[:SHOWN])
    if not listed:
        return {}
    stocks = Stock.objects.visible_to(request.user).filter(part__in=[row.part_id for row in listed]).order_by()
    available = dict(stocks.values_list("part").annotate(n=Sum(F("on_hand") - F("reserved"))))
    return {"spares": [(row, round(available.get(row.part_id, 0), 3)) for row in listed]}
