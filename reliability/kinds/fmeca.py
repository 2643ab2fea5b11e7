from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import display, registry
from cmms.core.access import PLANNERS, READERS, Access
from cmms.core.declarations import Action, Kind, Panel, Section
from cmms.core.http import SignedInRequest
from cmms.core.panels import lines_context
from cmms.core.serializers import CodeField, Input, RecordSerializer
from cmms.core.tables import Column, RecordTable
from equipment.models import Equipment, EquipmentType
from reliability.models import FmecaRow
from reliability.views.analyses import card
from reliability.workbench import fmeca
from reliability.workbench.analyses.fmeca import Fmeca, disagrees, occurrence_of
from reliability.workbench.sources.base import address_of
from workorders.models import WorkKind
from workorders.models.plans import PLANNED_KINDS, Period


def _occurrence(row: Any) -> str:
    rate = getattr(row, "yearly_rate", None)
    if row.occurrence and rate is not None and disagrees(row.occurrence, rate):
        return format_html("{} {}", display.badge(_("Records: %d") % occurrence_of(rate), "warning"), row.occurrence)
    return str(row.occurrence or display.NOTHING)


class FmecaTable(RecordTable):
    failure = Column(_("Failure mode"), str)
    occurrence = Column(_("Occurrence"), _occurrence, sort_by="occurrence", numeric=True)
    risk = Column(_("Risk"), lambda row: str(row.risk or display.NOTHING), numeric=True)


class FmecaRowSerializer(RecordSerializer):
    risk = serializers.IntegerField(read_only=True, allow_null=True)
    taken = serializers.CharField(read_only=True)


class FmecaPlanSerializer(Input):
    every = serializers.IntegerField(label=_("Every"), min_value=1, max_value=3650)
    unit = serializers.ChoiceField(Period.choices, label=_("Unit"), default=Period.MONTH)
    kind = serializers.ChoiceField(PLANNED_KINDS, label=_("Kind"), default=WorkKind.INSPECTION)


class FmecaOrderSerializer(Input):
    equipment = CodeField(label=_("Machine"), queryset=Equipment.objects.all())


@registry.register
class FmecaRows(Kind[FmecaRow]):
    name = "fmeca-rows"
    model = FmecaRow
    service = fmeca.rows
    parent = "equipment_type"
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "shield-alert"
    intro = _("List how this type can fail, or start from its failures under More. Then rate each row.")
    sections = [
        Section("", ("equipment_type", "component", "mode", "effect", "severity", "occurrence", "detection")),
        Section(_("Action"), ("action", "severity_after", "occurrence_after", "detection_after")),
    ]
    columns = ["failure", "equipment_type", "severity", "occurrence", "detection", "risk", "action", "taken"]
    filters = ["equipment_type", "component"]
    actions = [
        Action(
            name="plan",
            label=_("Make a plan"),
            run=fmeca.make_plan,
            input=FmecaPlanSerializer,
            roles=PLANNERS,
            done=_("The plan is made."),
            offered=fmeca.is_untaken,
            icon="repeat",
        ),
        Action(
            name="order",
            label=_("Make an order"),
            run=fmeca.make_order,
            input=FmecaOrderSerializer,
            roles=PLANNERS,
            done=_("The work order is made."),
            offered=fmeca.is_untaken,
            icon="clipboard-plus",
        ),
    ]
    table = FmecaTable
    serializer = FmecaRowSerializer

    def home(self, record: FmecaRow) -> str:
        return registry.kind_of(EquipmentType).url("fmeca", record.equipment_type_id)


def _worksheet(request: SignedInRequest, kind: EquipmentType) -> dict[str, Any]:
    context, seen = lines_context(request, registry.kind_of(FmecaRow), kind), fmeca.SeenRates(kind)
    for row, _actions in context["rows"]:
        row.record.yearly_rate = seen.of(row.record)
    context["rows"].sort(key=lambda pair: -(pair[0].record.risk or 0))
    return context | {"study_url": card(Fmeca, **{"from": address_of(kind)})["url"]}


types = registry.kind_of(EquipmentType)
types.tabs.append(Panel("fmeca", _("FMECA"), "reliability/fmeca.html", _worksheet, READERS, order=65))
types.actions = [
    *types.actions,
    Action(
        name="propose",
        label=_("Add its failures to the FMECA"),
        run=fmeca.add_seen_modes,
        input=Input,
        roles=PLANNERS,
        done=_("The rows are added. Rate each one."),
        icon="shield-alert",
        is_usual=False,
    ),
]
