"""The printed purchase order (PDF) for the supplier."""

from decimal import Decimal
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema

from cmms.core.access import READERS
from cmms.core.api.routes import Route
from cmms.core.display import exact, money
from cmms.core.models import User
from cmms.core.printing import Facts, Grid, Sheet, Signatures, Text, pdf_response
from cmms.core.views.base import Page
from inventory.models import Purchase, PurchaseStatus


def purchase_sheet(purchase: Purchase) -> Sheet:
    supplier, lines = purchase.supplier, list(purchase.lines.select_related("part"))
    articles = dict(supplier.offers.values_list("part", "article"))
    facts = [
        (_("Supplier"), "\n".join(filter(None, [supplier.name, supplier.address, supplier.email, supplier.phone]))),
        (_("Deliver to"), purchase.store.name),
        (_("Ordered"), date_format(purchase.ordered_on) if purchase.ordered_on else ""),
        (_("Total"), money(sum((line.amount for line in lines), Decimal(0)))),
    ]
    header = [_("Part"), _("Your article"), _("Quantity"), _("Price of one"), _("Amount"), _("Deliver by")]
    rows = [
        [
            str(line.part),
            articles.get(line.part_id, ""),
            f"{exact(line.quantity)} {line.part.unit}",
            money(line.price),
            money(line.amount),
            date_format(line.promised_on) if line.promised_on else "",
        ]
        for line in lines
    ]
    is_valid = purchase.status not in (PurchaseStatus.DRAFT, PurchaseStatus.CANCELLED)
    return Sheet(
        _("Purchase order"),
        purchase.reference,
        stamp="" if is_valid else purchase.get_status_display(),
        blocks=[
            Facts("", facts),
            Grid(_("Parts ordered"), header, rows, numeric=(2, 3, 4)),
            *([Text(_("Notes"), purchase.notes)] if purchase.notes else []),
            Signatures([(_("Ordered by"), "", "")]),
        ],
    )


def _pdf(user: User, pk: int) -> HttpResponse:
    purchase = get_object_or_404(Purchase.objects.visible_to(user), pk=pk)
    return pdf_response(purchase_sheet(purchase), purchase.reference)


class PurchasePdfPage(Page):
    roles = READERS

    def get(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        return _pdf(request.user, kwargs["pk"])


class PurchasePdf(Route):
    roles = READERS

    @extend_schema(responses={(200, "application/pdf"): OpenApiTypes.BINARY})
    def get(self, request: Any, pk: int) -> HttpResponse:
        """The order as the supplier gets it."""
        return _pdf(request.user, pk)
