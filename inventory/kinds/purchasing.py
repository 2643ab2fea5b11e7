from typing import Any

from django.db.models import Avg, Count, F, Min, OuterRef, Q, Subquery, Sum
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.core import registry
from cmms.core.access import BUYERS, READERS, Access
from cmms.core.declarations import Action, Kind, Panel, Section
from cmms.core.menus import Menu
from cmms.core.models import User
from cmms.core.panels import lines_card, related_tab
from cmms.core.serializers import Input
from equipment.models import Supplier
from inventory import api, tables
from inventory.asking_again import PartQuantityForm
from inventory.models import Offer, Part, Purchase, PurchaseLine
from inventory.services import purchasing, returning


@registry.register
class Offers(Kind[Offer]):
    """A supplier's price, pack size and lead time for a part, beside the lead times seen."""

    name = "offers"
    model = Offer
    service = purchasing.offers
    parent = "part"
    access = Access.of(view=READERS, edit=BUYERS)
    icon = "tag"
    intro = _("Enter each supplier's price, pack size and lead time. The reorder list uses them.")
    sections = [Section("", ("part", "supplier", "price", "pack_size", "lead_time_days", "article"))]
    columns = ["supplier", "part", "price", "pack_size", "lead_time_days", "days_seen"]
    filters = ["part", "supplier"]
    table = tables.OfferTable
    serializer = api.OfferSerializer

    def queryset(self, user: User) -> Any:
        same = {"part": OuterRef("part"), "purchase__supplier": OuterRef("supplier")}
        delivered = PurchaseLine.objects.visible_to(user).filter(**same).order_by().values("part")
        figures = {"days_seen": Avg("days_taken"), "deliveries": Count("days_taken")}
        seen = {name: Subquery(delivered.annotate(seen=figure).values("seen")) for name, figure in figures.items()}
        return super().queryset(user).annotate(**seen)


@registry.register
class Purchases(Kind[Purchase]):
    """Orders to suppliers. `{id}/pdf/` prints one."""

    name = "purchase-orders"
    model = Purchase
    service = purchasing.purchases
    access = Access.of(view=READERS, edit=BUYERS)
    icon = "shopping-cart"
    menu = Menu.PARTS
    intro = _("Draft orders from the reorder list, or add one here.")
    in_search = True
    sections = [Section("", ("supplier", "store", "notes", "reference"))]
    columns = ["reference", "supplier", "status", "ordered_on", "promised_on", "amount"]
    filters = ["status", "supplier", "store"]
    actions = [
        Action(
            name="place",
            label=_("Place the order"),
            run=purchasing.place,
            input=api.PlacingSerializer,
            roles=BUYERS,
            done=_("The order is placed. Print it, and send it to the supplier."),
            offered=purchasing.is_draft,
            icon="send",
        ),
        Action(
            name="receive",
            label=_("Receive all"),
            run=purchasing.receive_all,
            input=api.ArrivalSerializer,
            roles=BUYERS,
            done=_("The parts are in stock."),
            offered=purchasing.is_awaited,
            icon="package-check",
        ),
        Action(
            name="cancel",
            label=_("Cancel the rest"),
            run=purchasing.cancel,
            input=Input,
            roles=BUYERS,
            done=_("Nothing more is awaited."),
            offered=purchasing.is_awaited,
            icon="x",
            is_usual=False,
        ),
    ]
    table = tables.PurchaseTable
    serializer = api.PurchaseSerializer

    def queryset(self, user: User) -> Any:
        lines = PurchaseLine.objects.filter(purchase=OuterRef("pk")).order_by().values("purchase")
        figures = {
            "amount": Sum(F("quantity") * F("price")),
            "promised_on": Min("promised_on", filter=Q(received__lt=F("quantity"))),
        }
        totals = {name: Subquery(lines.annotate(total=figure).values("total")) for name, figure in figures.items()}
        return super().queryset(user).annotate(**totals)

    def status(self, record: Purchase) -> str:
        return tables.purchase_status(record)


@registry.register
class PurchaseLines(Kind[PurchaseLine]):
    name = "purchase-lines"
    model = PurchaseLine
    service = purchasing.purchase_lines
    parent = "purchase"
    access = Purchases.access
    icon = "list"
    title = _("Parts ordered")
    intro = _("Add the parts to order.")
    sections = [Section("", ("purchase", "part", "quantity", "price", "promised_on"))]
    columns = ["part", "purchase", "quantity", "price", "promised_on", "received"]
    filters = ["purchase", "part"]
    actions = [
        Action(
            name="receive",
            label=_("Receive"),
            run=purchasing.receive,
            input=api.PartArrivalSerializer,
            roles=BUYERS,
            done=_("The parts are in stock."),
            offered=purchasing.is_receivable,
            icon="package-check",
        ),
        Action(
            name="send-back",
            label=_("Send back"),
            run=returning.send_back,
            input=api.SendingBackSerializer,
            roles=BUYERS,
            done=_("The parts have left the stock for their supplier."),
            offered=returning.is_returnable,
            icon="package-minus",
        ),
    ]
    table = tables.PurchaseLineTable
    form = PartQuantityForm
    serializer = api.PurchaseLineSerializer
    named = ["purchase__supplier"]


def _printing(request: Any, purchase: Purchase) -> dict[str, Any]:
    return {"pdf_url": reverse("purchase-pdf", args=[purchase.pk])}


registry.kind_of(Purchase).cards += [
    Panel("total", "", "inventory/purchase.html", _printing, order=10),
    lines_card(PurchaseLine),
]
registry.kind_of(Part).cards.append(lines_card(Offer, order=60))
registry.kind_of(Part).tabs.append(related_tab(PurchaseLine, "part", _("Purchases"), order=30))
registry.kind_of(Supplier).tabs += [
    related_tab(Offer, "supplier", order=25),
    related_tab(Purchase, "supplier", order=26),
]
