from collections.abc import Sequence
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import navigation, registry
from cmms.core.access import PLANNERS, READERS, STAFF, Access
from cmms.core.declarations import Kind, Section, Tool
from cmms.core.display import NOTHING, badge, exact
from cmms.core.filters import LocationFilter, RecordFilterSet
from cmms.core.menus import Menu
from cmms.core.navigation import Link
from cmms.core.panels import related_tab
from cmms.core.serializers import CodeField, Input, RecordSerializer
from cmms.core.tables import Column, RecordTable
from cmms.core.validators import plausible_year
from cmms.tabular.listings import Cell, Listing, add_listing
from equipment.kinds.condition import round_url
from equipment.models import Equipment
from inventory.api import quantity
from inventory.tables import amount
from workorders.lubrication import months, services
from workorders.models import LubricationPoint, WorkOrder
from workorders.scheduling.wording import how_often

MOST_NAMED = 10


def _mark(point: LubricationPoint) -> str:
    return (
        format_html('<span class="mark-code {} {}"></span> {}', point.colour, point.shape, point.mark)
        if point.mark
        else NOTHING
    )


class LubricationTable(RecordTable):
    lubricant = Column(_("Lubricant"), lambda point: point.lubricant.name, sort_by="lubricant__key")
    quantity = amount(_("Quantity"), "quantity", part="lubricant")
    often = Column(_("How often"), lambda point: how_often(point.plan) if point.plan else NOTHING)
    mark = Column(_("Code"), _mark)


class LubricationFilterSet(RecordFilterSet):
    location = LocationFilter("equipment__location")


class LubricationSerializer(RecordSerializer):
    plan = CodeField(read_only=True, allow_null=True)


@registry.register
class LubricationPoints(Kind[LubricationPoint]):
    """A machine's points that share a period run on one plan, which appears by itself."""

    name = "lubrication-points"
    model = LubricationPoint
    service = services.lubrication_points
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "droplet"
    menu = Menu.CONDITION
    intro = _("List each machine's points with their lubricant and period. Their plans and orders follow.")
    sections = [
        Section("", ("equipment", "name", "lubricant", "quantity", "method", "every", "unit", "colour", "shape"))
    ]
    columns = ["name", "equipment", "lubricant", "quantity", "method", "often", "mark"]
    filters = ["equipment", "lubricant", "method"]
    related = ["plan"]
    table = LubricationTable
    filterset = LubricationFilterSet
    serializer = LubricationSerializer


def next_month() -> date:
    return timezone.localdate() + relativedelta(months=1, day=1)


class MonthQuery(Input):
    month = serializers.DateField(label=_("Any day of the month"), default=next_month, validators=[plausible_year])


class NeedSerializer(serializers.Serializer):
    part = CodeField(read_only=True)
    needed, available, on_order, lacking = quantity(), quantity(), quantity(), quantity()


def _headline(rows: Sequence[months.Need]) -> str:
    if not rows:
        return gettext("No lubrication is due in that month.")
    lacking = [row.part.code for row in rows if row.lacking]
    if not lacking:
        return gettext("Stock and orders cover the month.")
    if len(lacking) > MOST_NAMED:
        return gettext("Lubricants that stock and orders fall short of: %s.") % exact(len(lacking))
    return gettext("Stock and orders fall short of: %s.") % ", ".join(lacking)


def _order_round_url(request: Any, order: WorkOrder | None) -> str:
    return round_url(request, order.equipment) if order and order.is_open else ""


add_listing(
    Listing(
        "lubricant-needs",
        _("Lubricant needs"),
        _("What the lubrication points will take in a month, against today's stock."),
        "droplets",
        months.needs,
        NeedSerializer,
        [
            Cell(_("Lubricant"), lambda row: row.part, numeric=False),
            Cell(_("Needed"), lambda row: f"{exact(row.needed)} {row.part.unit}"),
            Cell(_("Available"), lambda row: exact(row.available)),
            Cell(_("On order"), lambda row: row.on_order and exact(row.on_order)),
            Cell(_("Lacking"), lambda row: row.lacking and badge(exact(row.lacking), "bad")),
        ],
        _headline,
        MonthQuery,
    ),
    Menu.CONDITION,
)
navigation.add_page(Link(Menu.CONDITION, _("Lubrication round"), "lubrication", "list-checks", READERS, leads=True))
registry.kind_of(Equipment).tabs.append(related_tab(LubricationPoint, "equipment", _("Lubrication"), order=36))
registry.kind_of(WorkOrder).tools.append(Tool(_("Take readings"), "footprints", _order_round_url, STAFF))
