"""The reorder list, the value of stock on a day, and the review of its use."""

from collections.abc import Sequence
from decimal import Decimal

from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import registry
from cmms.core.access import BUYERS
from cmms.core.declarations import Tool
from cmms.core.display import badge, exact, money
from cmms.core.menus import Menu
from cmms.core.serializers import CodeField, Input
from cmms.core.validators import plausible_year
from cmms.tabular.listings import Cell, Choice, Digest, Listing, Outline, add_listing
from inventory import reordering, valuation
from inventory.api import quantity, value
from inventory.models import Part, Stock, Store
from inventory.reordering import Shortfall
from inventory.valuation import Holding, Use


class ShortfallSerializer(serializers.Serializer):
    part, supplier = CodeField(read_only=True), CodeField(read_only=True, allow_null=True)
    minimum, available, on_order, drafted, lacking = quantity(), quantity(), quantity(), quantity(), quantity()
    quantity = quantity()
    price = value(allow_null=True)


class DeliverySerializer(Input):
    store = CodeField(label=_("Deliver to"), queryset=Store.objects.all())


def _reorder_headline(rows: Sequence[Shortfall]) -> str:
    if not rows:
        return gettext("Nothing needs ordering. A part appears here when it falls below its minimum stock.")
    words = {"count": exact(len(rows)), "amount": money(sum((row.amount or 0 for row in rows), Decimal(0)))}
    return gettext("Parts below their minimum: %(count)s. Ordering what no draft covers costs %(amount)s.") % words


def _supplier(row: Shortfall) -> str:
    if not row.supplier or row.price is None:
        return badge(gettext("Enter an offer"), "warning")
    return row.supplier.name


add_listing(
    Listing(
        "reorder-list",
        _("Reorder list"),
        _("Available plus on order, less what approved work lacks, against each part's minimum."),
        "list-checks",
        reordering.shortfalls,
        ShortfallSerializer,
        [
            Cell(_("Part"), lambda row: row.part, numeric=False),
            Cell(_("Minimum"), lambda row: exact(row.minimum)),
            Cell(_("Available"), lambda row: exact(row.available)),
            Cell(_("On order"), lambda row: row.on_order and exact(row.on_order)),
            Cell(_("In drafts"), lambda row: row.drafted and exact(row.drafted)),
            Cell(_("Work lacks"), lambda row: row.lacking and exact(row.lacking)),
            Cell(_("To order"), lambda row: row.quantity and f"{exact(row.quantity)} {row.part.unit}"),
            Cell(_("Supplier"), _supplier, numeric=False),
            Cell(_("Amount"), lambda row: row.amount and money(row.amount)),
        ],
        _reorder_headline,
        choice=Choice(
            "order",
            _("Draft purchase orders"),
            BUYERS,
            reordering.draft_orders,
            _("Drafts made: %(count)d. Check and place each one."),
            lambda row: row.is_orderable,
            DeliverySerializer,
            lambda: reverse("counter"),
        ),
    ),
    Menu.PARTS,
)


class BalanceQuery(Input):
    on = serializers.DateField(label=_("At the end of"), default=timezone.localdate, validators=[plausible_year])
    store = CodeField(label=_("Store"), queryset=Store.objects.all(), required=False)
    part = CodeField(label=_("Part"), queryset=Part.objects.all(), required=False)


class BalanceSerializer(serializers.Serializer):
    part, store = CodeField(read_only=True), CodeField(read_only=True)
    on_hand, value = quantity(), value()


def _balance_headline(rows: Sequence[Holding]) -> str:
    if not rows:
        return gettext("Nothing was in stock on that day.")
    return gettext("The stock was worth %s.") % money(round(sum((row.value for row in rows), Decimal(0)), 2))


BALANCES = Listing(
    "stock-balances",
    _("Stock on a past day"),
    _("The sum of the movements up to the end of a day."),
    "calendar-clock",
    valuation.balances,
    BalanceSerializer,
    [
        Cell(_("Part"), lambda row: row.part, numeric=False),
        Cell(_("Store"), lambda row: row.store.name, numeric=False),
        Cell(_("On hand"), lambda row: f"{exact(row.on_hand)} {row.part.unit}"),
        Cell(_("Value"), lambda row: money(round(row.value, 2))),
    ],
    _balance_headline,
    BalanceQuery,
    outline=Outline(valuation.holdings, valuation.as_balances),
)


class UseQuery(Input):
    abc_class = serializers.ChoiceField(["A", "B", "C"], label=_("Class"), required=False)
    dead = serializers.BooleanField(label=_("Only dead stock"), default=False)


class UseSerializer(serializers.Serializer):
    part = CodeField(read_only=True)
    abc_class = serializers.CharField()
    used, used_value, on_hand, value = quantity(), value(), quantity(), value()
    last_issued_at = serializers.DateTimeField(allow_null=True)
    is_dead = serializers.BooleanField()


def _use_headline(rows: Sequence[Use[int]]) -> str:
    if not rows:
        return gettext("No part matches. Parts appear here once they have moved.")
    words = {
        "used": money(sum(row.used_value for row in rows)),
        "dead": money(sum(row.value for row in rows if row.is_dead)),
    }
    return gettext("These parts' use cost %(used)s in a year. Dead stock ties up %(dead)s.") % words


REVIEW = Listing(
    "stock-review",
    _("ABC classes and dead stock"),
    _(
        "Class A makes up 80 per cent of a year's use by value, and B the next 15. Dead stock has had no issue for a "
        "year: check its stock level before you part with it, as it may insure against a rare failure."
    ),
    "chart-bar-decreasing",
    valuation.yearly_use,
    UseSerializer,
    [
        Cell(_("Part"), lambda row: row.part, numeric=False),
        Cell(_("Class"), lambda row: row.abc_class, numeric=False),
        Cell(_("Used in a year"), lambda row: f"{exact(row.used)} {row.part.unit}"),
        Cell(_("Value used"), lambda row: money(row.used_value)),
        Cell(_("Value held"), lambda row: money(row.value)),
        Cell(_("Last issued"), lambda row: row.last_issued_at and date_format(timezone.localdate(row.last_issued_at))),
        Cell(_("State"), lambda row: badge(_("Dead stock"), "warning") if row.is_dead else None, numeric=False),
    ],
    _use_headline,
    UseQuery,
    outline=Outline(valuation.ranking, valuation.as_uses),
    digest=Digest(lambda use: [use.part, use.abc_class], valuation.ranked_uses),
)

registry.kind_of(Stock).tools += [Tool.for_list(add_listing(listing)) for listing in (BALANCES, REVIEW)]
