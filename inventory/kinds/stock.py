from typing import Any
from urllib.parse import urlencode

from django.db.models import F
from django.utils.translation import gettext_lazy as _

from cmms.core import registry
from cmms.core.access import BUYERS, PLANNERS, READERS, STAFF, Access
from cmms.core.declarations import Action, Kind, Panel, Section, Tool
from cmms.core.menus import Menu
from cmms.core.models import User
from cmms.core.panels import lines_card, related_tab
from cmms.core.serializers import Input
from equipment.models import Equipment, EquipmentType
from inventory import api, forms, labels, panels, tables
from inventory.filters import MovementFilterSet
from inventory.models import ListedPart, Movement, Part, Refurbishment, Stock, Store
from inventory.services import refurbishing, returning, stock
from inventory.services.parts import listed_parts


@registry.register
class Stocks(Kind[Stock]):
    """What each store holds of each part. Adding one with a quantity opens its books."""

    name = "stock"
    model = Stock
    service = stock.stocks
    access = Access.of(view=READERS, edit=BUYERS)
    icon = "warehouse"
    menu = Menu.PARTS
    intro = _("Add what is on the shelves today, or record a receipt under Stock movements.")
    sections = [Section("", ("part", "store", "bin", "on_hand", "unit_cost"))]
    columns = ["part", "store", "bin", "on_hand", "reserved", "available", "value"]
    filters = ["part", "store"]
    table = tables.StockTable
    form = forms.StockForm
    serializer = api.StockSerializer


@registry.register
class Movements(Kind[Movement]):
    """The ledger. A movement is never changed or deleted: a mistake is reversed."""

    name = "stock-movements"
    model = Movement
    service = stock.movements
    access = Access(view=READERS, add=STAFF)
    icon = "arrow-left-right"
    menu = Menu.PARTS
    intro = _("Record each receipt, issue, return, transfer, scrap and count.")
    in_search = True
    sections = [
        Section(
            "",
            (
                "kind",
                "part",
                "store",
                "quantity",
                "serial_number",
                "unit_cost",
                "to_store",
                "supplier",
                "is_refurbished",
            ),
        ),
        Section(_("For work"), ("order", "equipment", "position", "removal_reason")),
        Section(_("On record"), ("moved_at", "note", "reference")),
    ]
    columns = ["moved_at", "kind", "part", "store", "change", "balance", "value", "order"]
    filters = ["kind", "part", "store", "order", "equipment", "supplier"]
    actions = [
        Action(
            name="reverse",
            label=_("Reverse"),
            run=stock.reverse,
            input=api.ReversalSerializer,
            roles=BUYERS,
            done=_("The movement is reversed."),
            offered=stock.is_reversible,
            icon="undo-2",
        ),
        Action(
            name="to-supplier",
            label=_("It went to the supplier"),
            run=returning.redirect_to_supplier,
            input=Input,
            roles=BUYERS,
            done=_("It is reversed, and entered again as a return to the supplier."),
            offered=returning.is_misdirected,
            icon="package-minus",
        ),
    ]
    table = tables.MovementTable
    filterset = MovementFilterSet
    form = forms.MovementForm
    serializer = api.MovementSerializer
    facts_first = True

    def queryset(self, user: User) -> Any:
        related = ("part", "store", "to_store", "order", "equipment", "supplier", "created_by")
        return Movement.objects.visible_to(user).select_related(*related).annotate(reversed_by=F("reversal"))


@registry.register
class Refurbishments(Kind[Refurbishment]):
    """Repairable units that have come off a machine. Recording the removal makes one."""

    name = "refurbishments"
    model = Refurbishment
    service = refurbishing.refurbishments
    access = Access(view=READERS, change=STAFF)
    icon = "recycle"
    menu = Menu.PARTS
    intro = _("Mark a part as repairable. Each unit that comes off a machine then waits here for its repair.")
    in_search = True
    sections = [Section("", ("repairer", "due_on", "notes", "reference"))]
    columns = ["reference", "part", "machine", "state", "repairer", "due_on"]
    filters = ["state", "repairer"]
    actions = [
        Action(
            name="restock",
            label=_("Back in stock"),
            run=refurbishing.restock,
            input=api.RestockSerializer,
            roles=STAFF,
            done=_("The unit is back in stock."),
            offered=refurbishing.is_awaiting,
        ),
        Action(
            name="scrap",
            label=_("Beyond repair"),
            run=refurbishing.scrap,
            input=Input,
            roles=BUYERS,
            done=_("The unit is scrapped."),
            offered=refurbishing.is_awaiting,
            icon="x",
            is_usual=False,
        ),
    ]
    table = tables.RefurbishmentTable
    serializer = api.RefurbishmentSerializer
    named = ["installation__part", "installation__equipment"]

    def status(self, record: Refurbishment) -> str:
        return tables.repair_state(record)


@registry.register
class Stores(Kind[Store]):
    name = "stores"
    model = Store
    service = stock.stores
    access = Access.of(view=READERS, edit=BUYERS)
    icon = "store"
    menu = Menu.CATALOGUES
    intro = _("Add each place where you keep parts.")
    in_search = True
    sections = [Section("", ("code", "name", "location"))]
    columns = ["code", "name", "location"]


@registry.register
class ListedParts(Kind[ListedPart]):
    """The parts that a machine of each type takes."""

    name = "parts-lists"
    model = ListedPart
    service = listed_parts
    parent = "equipment_type"
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "list"
    title = _("Parts list")
    intro = _("List the parts that a machine of this type takes.")
    sections = [Section("", ("equipment_type", "part", "position", "quantity"))]
    columns = ["part", "equipment_type", "position", "quantity"]
    filters = ["equipment_type", "part"]
    table = tables.ListedPartTable


def stock_movements_url(request: Any, held: Stock | None) -> str:
    codes = held and urlencode({"part": held.part.code, "store": held.store.code})
    return f"{registry.kind_of(Movement).url('list')}?{codes}" if codes else ""


registry.kind_of(Stock).cards.append(Panel("held", _("Stock"), "inventory/held.html", panels.one_stock))
registry.kind_of(Stock).tools += [
    Tool(_("Its movements"), "arrow-left-right", stock_movements_url),
    Tool(_("Print bin labels"), "qr-code", labels.labels_url),
]
registry.kind_of(Movement).cards.append(Panel("effect", "", "inventory/effect.html", panels.effect))
registry.kind_of(Refurbishment).cards.append(Panel("unit", "", "inventory/refurbishment.html", panels.nothing))
registry.kind_of(Part).cards.append(Panel("held", _("Stock"), "inventory/held.html", panels.part_stock, order=5))
registry.kind_of(Part).tabs += [
    related_tab(Movement, "part", _("Movements"), order=5),
    Panel("uses", _("Where used"), "inventory/uses.html", panels.uses, order=20),
]
registry.kind_of(Store).tabs += [related_tab(Stock, "store", order=10), related_tab(Movement, "store", _("Movements"))]
registry.kind_of(EquipmentType).cards.append(lines_card(ListedPart, order=60))
registry.kind_of(Equipment).cards.append(
    Panel("spares", _("Its spare parts"), "inventory/spares.html", panels.spares, READERS, order=60)
)
