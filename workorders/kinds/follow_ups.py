"""Offers a temporary fix's follow-up order on its failure and its order, and lists the fixes that have none."""

from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import display, registry
from cmms.core.access import MAINTAINERS
from cmms.core.declarations import Action, Panel, Tool
from cmms.core.http import SignedInRequest
from cmms.core.menus import Menu
from cmms.core.serializers import Input
from cmms.tabular.listings import Cell, Digest, Listing, add_listing
from equipment.models import Failure
from workorders import tables
from workorders.models import Status, WorkOrder
from workorders.services import follow_ups
from workorders.services.follow_ups import Fix


class FixPeriodSerializer(Input):
    days = serializers.IntegerField(label=_("Days back"), min_value=1, max_value=36_500, default=365)


class TemporaryFixSerializer(serializers.Serializer):
    equipment = serializers.CharField(source="record.equipment.code")
    component = serializers.CharField(source="record.component.code", allow_null=True)
    made_at = serializers.DateTimeField()
    what = serializers.CharField()
    failure = serializers.IntegerField(source="failure.pk", allow_null=True)
    order = serializers.CharField(source="order.reference", allow_null=True)


def _headline(fixes: Sequence[Fix]) -> str:
    if not fixes:
        return gettext("No temporary fix of this period lacks its follow-up.")
    text = ngettext(
        "%d temporary fix has no follow-up. Open it to order one.",
        "%d temporary fixes have no follow-up. Open each to order one.",
        len(fixes),
    )
    return text % len(fixes)


def _card(request: SignedInRequest, record: Failure | WorkOrder) -> dict[str, Any]:
    fix = Fix.of(record)
    follow_up = fix.follow_up()
    origins = (record.follows_order, record.follows_failure) if isinstance(record, WorkOrder) else ()
    return {
        "is_owed": fix.is_temporary and not follow_up,
        "follow_up": follow_up,
        "follow_up_status": follow_up and tables.badge(Status, follow_up.status),
        "origins": [origin for origin in origins if origin],
    }


UNFOLLOWED = add_listing(
    Listing(
        name="temporary-fixes",
        title=_("Temporary fixes"),
        intro=_("Those with no follow-up order, on machines in service, whose component has not been repaired since."),
        icon="bandage",
        rows=follow_ups.unfollowed,
        row=TemporaryFixSerializer,
        cells=[
            Cell(_("Temporary fix"), lambda fix: fix.order or fix.failure, numeric=False),
            Cell(_("Machine"), lambda fix: fix.record.equipment, numeric=False),
            Cell(_("Component"), lambda fix: fix.record.component, numeric=False),
            Cell(_("Since"), lambda fix: display.instant(fix.made_at), numeric=False),
        ],
        headline=_headline,
        query=FixPeriodSerializer,
        digest=Digest(follow_ups.key_of, follow_ups.still_unfollowed),
    ),
    Menu.WORK,
)
FOLLOW_UP = Action(
    name="follow-up",
    label=_("Order the permanent repair"),
    run=follow_ups.order_follow_up,
    input=Input,
    roles=MAINTAINERS,
    done=_("The permanent repair has its order."),
    offered=follow_ups.is_owed,
    icon="clipboard-plus",
    leads_to_result=True,
)
for kind in (registry.kind_of(Failure), registry.kind_of(WorkOrder)):
    kind.actions = [*kind.actions, FOLLOW_UP]
    kind.cards.append(Panel("follow-up", "", "workorders/follow_up.html", _card, order=12))
registry.kind_of(Failure).tools.append(Tool.for_list(UNFOLLOWED))
