from collections.abc import Sequence
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import navigation, registry
from cmms.core.access import MANAGERS, READERS, Access
from cmms.core.declarations import Kind, Panel, Section, Tool
from cmms.core.display import number
from cmms.core.menus import Menu
from cmms.core.models import User
from cmms.core.serializers import CodeField, Input
from cmms.core.tables import Column, RecordTable
from cmms.tabular.listings import Cell, Digest, Listing, add_listing
from cmms.tabular.listings.listing import Outline
from reliability.budgets.lines import SHOWN, Line, lines_of, with_records
from reliability.budgets.service import budgets
from reliability.budgets.standings import whole_money
from reliability.models import Budget
from reliability.views.budgets import snapshot_stamp, standing_card


class BudgetTable(RecordTable):
    year = Column(_("Year"), lambda budget: str(budget.year), sort_by="year")


@registry.register
class Budgets(Kind[Budget]):
    """What may be spent in a year. Without a location it is the whole plant's, and without a kind for all work."""

    name = "budgets"
    model = Budget
    service = budgets
    access = Access.of(view=READERS, edit=MANAGERS)
    icon = "wallet"
    intro = _("Enter the year's amount for the whole plant. Budgets for a location or a kind of work can follow.")
    sections = [Section("", ("year", "location", "kind", "amount")), Section(_("Notes"), ("notes", "code"))]
    columns = ["code", "year", "location", "kind", "amount"]
    filters = ["year", "location", "kind"]
    table = BudgetTable


class BudgetLinesSerializer(Input):
    budget = CodeField(label=_("Budget"), queryset=Budget.objects.all(), required=False)
    show = serializers.ChoiceField(
        [("orders", _("Open orders")), ("plans", _("Coming dates of plans")), ("failures", _("Failures expected"))],
        label=_("Show"),
        default="orders",
    )


class BudgetLineSerializer(serializers.Serializer):
    id = serializers.IntegerField(source="pk", help_text="Of the work order, the plan or the machine's assessment.")
    name = serializers.CharField(source="record")
    amount = serializers.DecimalField(None, 2)
    times = serializers.FloatField(allow_null=True, help_text="The dates or failures expected.")
    booked = serializers.DecimalField(None, 2, allow_null=True)
    labour = serializers.DecimalField(None, 2, allow_null=True)
    parts = serializers.DecimalField(None, 2, allow_null=True)
    purchases = serializers.DecimalField(None, 2, allow_null=True)


def _lines(user: object, show: str, budget: Budget | None = None) -> list[Line]:
    return lines_of(budget, show) if budget else []


def _stored_lines(user: User, figures: Sequence[list[Any]], show: str, budget: Budget | None = None) -> list[Line]:
    """A machine may have left the user's locations since the figures were stored."""
    lines = [Line(SHOWN[show], *numbers) for numbers in figures]
    visible = SHOWN[show].objects.visible_to(user).filter(pk__in=[line.pk for line in lines])
    ids = set(visible.order_by().values_list("pk", flat=True))
    return with_records([line for line in lines if line.pk in ids])


def _headline(lines: Sequence[Line]) -> str:
    if not lines:
        return gettext("Nothing of this sort is still to come. Choose a budget, and what to show.")
    return gettext("Together they come to %s.") % whole_money(sum(line.amount for line in lines))


def _made_of(line: Line) -> str:
    if line.times is not None:
        return f"{number(line.times)} \N{MULTIPLICATION SIGN} {whole_money(line.amount / line.times)}"
    parts = [
        (gettext("%s booked"), line.booked),
        (gettext("%s for remaining hours"), line.labour),
        (gettext("%s for parts"), line.parts),
        (gettext("%s for parts on order"), line.purchases),
    ]
    return " + ".join(words % whole_money(amount) for words, amount in parts if amount)


add_listing(
    Listing(
        name="budget-lines",
        title=_("Costs still to come"),
        intro=_("What a budget's committed and forecast costs are made of."),
        icon="wallet",
        rows=lambda user, **query: with_records(_lines(user, **query)),
        row=BudgetLineSerializer,
        cells=[
            Cell(_("For"), lambda line: line.record, numeric=False),
            Cell(_("Made of"), _made_of, numeric=False),
            Cell(_("Amount"), lambda line: whole_money(line.amount)),
        ],
        headline=_headline,
        query=BudgetLinesSerializer,
        outline=Outline(_lines, with_records),
        digest=Digest(lambda line: list(line[1:-1]), _stored_lines),
    )
)
navigation.add_page(navigation.Link(Menu.RELIABILITY, _("Budgets"), "budget-overview", "wallet", READERS))
kind = registry.kind_of(Budget)
kind.cards.append(Panel("standing", "", "reliability/budgets/standing.html", standing_card, stamp=snapshot_stamp))
kind.tools.append(
    Tool(
        _("Compare the budgets"),
        "chart-bar",
        lambda request, budget: reverse("budget-overview") + (f"?year={budget.year}" if budget else ""),
    )
)
