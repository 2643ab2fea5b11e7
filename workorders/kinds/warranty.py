"""Warranty claims, and the list of warranties that end soon."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import registry
from cmms.core.access import BUYERS, READERS, Access
from cmms.core.declarations import Action, Kind, Panel, Section, Tool
from cmms.core.display import badge, exact, money
from cmms.core.menus import Menu
from cmms.core.panels import FILES, related_tab
from cmms.core.serializers import CodeField, Input, RecordSerializer
from cmms.core.tables import Column, RecordTable
from cmms.core.validators import plausible_year
from cmms.tabular.listings import Cell, Listing, add_listing
from equipment.models import Equipment, Failure, Supplier
from workorders.api.orders import FailureField, amount
from workorders.models import WarrantyClaim, WorkOrder
from workorders.models.warranty import ClaimState
from workorders.warranty import cards, claims, endings
from workorders.warranty.endings import Ending

FAILURES_SHOWN = 5


class ClaimSerializer(RecordSerializer):
    equipment = CodeField(read_only=True)
    failure = FailureField(required=False, allow_null=True, pk_field=serializers.IntegerField(max_value=2**62))
    state = serializers.ChoiceField(ClaimState.choices, read_only=True)


class AnswerSerializer(Input):
    recovered = serializers.DecimalField(
        12,
        2,
        label=_("Amount recovered"),
        help_text=_("0 if they refuse. It shows beside the repair's cost, so do not take it off that cost as well."),
        min_value=0,
    )
    settled_on = serializers.DateField(label=_("Answered on"), default=timezone.localdate, validators=[plausible_year])


class ClaimTable(RecordTable):
    state = Column(_("State"), cards.state, sort_by="state")


@registry.register
class WarrantyClaims(Kind[WarrantyClaim]):
    """What was asked of a supplier for a failure or an order, and what came back."""

    name = "warranty-claims"
    model = WarrantyClaim
    service = claims.claims
    access = Access.of(view=READERS, edit=BUYERS)
    icon = "shield-check"
    menu = Menu.WORK
    intro = _("Give a machine its warranty's last day. Its failures and orders then offer “Claim under warranty”.")
    in_search = True
    sections = [
        Section("", ("order", "supplier", "asked", "claimed_on", "notes", "reference")),
        Section(_("The answer"), ("recovered", "settled_on")),
    ]
    columns = ["reference", "equipment", "supplier", "claimed_on", "asked", "recovered", "state"]
    filters = ["state", "equipment", "supplier", "order"]
    actions = [
        Action(
            name="settle",
            label=_("Record the answer"),
            run=claims.settle,
            input=AnswerSerializer,
            roles=BUYERS,
            done=_("The answer is recorded."),
            offered=lambda claim: claim.state == ClaimState.OPEN,
        )
    ]
    table = ClaimTable
    serializer = ClaimSerializer

    def status(self, record: WarrantyClaim) -> str:
        return cards.state(record)


class EndingQuery(Input):
    days = serializers.IntegerField(label=_("Days ahead"), default=endings.AHEAD, min_value=0, max_value=36500)


class EndingSerializer(serializers.Serializer):
    equipment = CodeField(read_only=True, allow_null=True)
    part = CodeField(source="unit.part", read_only=True, allow_null=True)
    serial_number = serializers.CharField(source="subject.serial_number")
    supplier = CodeField(read_only=True, allow_null=True)
    warranty_until = serializers.DateField(source="until")
    days_left = serializers.IntegerField()
    unclaimed: Any = serializers.PrimaryKeyRelatedField(
        many=True, read_only=True, pk_field=serializers.IntegerField(), help_text="The ids of the failures."
    )
    unclaimed_cost = amount()


def _headline(rows: Sequence[Ending]) -> str:
    if not rows:
        return gettext("No warranty ends in these days. Enter its last day on each machine and unit that has one.")
    costs = {failure.pk: failure.cost or 0 for row in rows for failure in row.unclaimed}
    words = {"count": exact(len(rows)), "failures": exact(len(costs)), "cost": money(sum(costs.values()))}
    return gettext("Warranties ending: %(count)s. Failures not claimed for: %(failures)s, costing %(cost)s.") % words


def _days_left(row: Ending) -> str:
    if row.days_left < 0:
        return badge(gettext("Ended"), "neutral")
    return badge(exact(row.days_left), "warning") if row.days_left <= endings.TOLD_AHEAD else exact(row.days_left)


def _failures(row: Ending) -> str:
    shown = row.unclaimed[:FAILURES_SHOWN]
    days = ((failure.get_absolute_url(), date_format(timezone.localdate(failure.occurred_at))) for failure in shown)
    links, rest = format_html_join(" · ", '<a href="{}">{}</a>', days), len(row.unclaimed) - len(shown)
    more = gettext("%(rest)s more") % {"rest": rest}
    return format_html('{} · <a href="{}">{}</a>', links, _all_failures_url(row), more) if rest else links


def _all_failures_url(row: Ending) -> str:
    machines = {failure.equipment_id for failure in row.unclaimed}
    of_machine = {"equipment": row.equipment.code} if row.equipment and machines == {row.equipment.pk} else {}
    return f"{registry.kind_of(Failure).url('list')}?{urlencode(of_machine | {'is_under_warranty': 'true'})}"


ENDINGS = Listing(
    "warranties-ending",
    _("Warranties ending"),
    _("Inspect these and claim while there is time. One that has ended stays for 30 days if a failure is unclaimed."),
    "shield-alert",
    endings.endings,
    EndingSerializer,
    [
        Cell(_("Machine or unit"), lambda row: row.subject, numeric=False),
        Cell(_("Supplier"), lambda row: row.supplier, numeric=False),
        Cell(_("Last day"), lambda row: date_format(row.until)),
        Cell(_("Days left"), _days_left),
        Cell(_("Failures not claimed for"), _failures, numeric=False),
        Cell(_("Their cost"), lambda row: row.unclaimed_cost and money(row.unclaimed_cost)),
    ],
    _headline,
    EndingQuery,
)
add_listing(ENDINGS, Menu.PLANT)

CLAIM = Action(
    name="claim",
    label=_("Claim under warranty"),
    run=claims.claim,
    input=Input,
    roles=BUYERS,
    done=_("The claim is recorded. Send it to the supplier, and record their answer on it."),
    offered=claims.is_claimable,
    icon="shield-check",
    is_usual=False,
    leads_to_result=True,
)
for model in (Failure, WorkOrder):
    repairs = registry.kind_of(model)
    repairs.actions = [*repairs.actions, CLAIM]
    repairs.cards.append(Panel("warranty", "", "workorders/warranty/repair.html", cards.of_repair, order=5))
for listed in (Equipment, WarrantyClaim):
    registry.kind_of(listed).tools.append(Tool.for_list(ENDINGS))
registry.kind_of(WarrantyClaim).cards += [Panel("repair", "", "workorders/warranty/claim.html", cards.of_claim), FILES]
registry.kind_of(Supplier).tabs.append(related_tab(WarrantyClaim, "supplier", order=60))
