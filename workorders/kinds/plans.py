from django.utils.translation import gettext_lazy as _

from cmms.core import display, registry
from cmms.core.access import PLANNERS, READERS, Access
from cmms.core.declarations import Action, Kind, Panel, Section
from cmms.core.menus import Menu
from cmms.core.panels import related_tab
from cmms.core.tables import Column, RecordTable
from equipment.models import Equipment, EquipmentType
from workorders.api.plans import DoNowInput, PlanSerializer
from workorders.filters import PlanFilterSet
from workorders.models import Plan, WorkOrder
from workorders.plan_form.forms import PlanForm
from workorders.scheduling import panels, wording
from workorders.scheduling.early_orders import do_now
from workorders.services.plans import plans


def _state(plan: Plan) -> str:
    return display.badge(_("Active"), "good") if plan.is_active else display.badge(_("Paused"), "neutral")


class PlanTable(RecordTable):
    often = Column(_("How often"), wording.how_often)
    is_active = Column(_("State"), _state, sort_by="is_active")


@registry.register
class Plans(Kind[Plan]):
    """Work that recurs by the calendar or by use. A plan raises its orders by itself."""

    name = "plans"
    model = Plan
    service = plans
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "repeat"
    menu = Menu.WORK
    intro = _("Say what must be done and how often, and the orders appear when they are due.")
    in_search = True
    sections = [
        Section("", ("code", "name", "equipment", "equipment_type", "location", "is_active")),
        Section(_("By the calendar"), ("every", "unit")),
        Section(_("By use, instead or as well"), ("every_use", "counter", "meter", "ages")),
        Section(_("Counting"), ("starts_on", "timing", "notice_days", "part")),
        Section(
            _("Each order"),
            (
                *("template", "kind", "priority", "assignees", "repair_class", "estimated_hours", "component"),
                *("renews", "stops_machine", "renews_machine", "description"),
            ),
        ),
        Section(_("Season"), ("months",)),
        Section(_("Smaller services and the repair cycle"), ("includes", "repair_cycle")),
    ]
    columns = ["code", "name", "equipment", "equipment_type", "location", "often", "is_active"]
    filters = ["equipment", "equipment_type", "is_active", "kind", "timing", "template", "component", "part"]
    actions = [
        Action(
            "do-now",
            _("Do it now"),
            do_now,
            DoNowInput,
            PLANNERS,
            _("The order is ready to be done."),
            offered=lambda plan: plan.is_active,
            icon="fast-forward",
        )
    ]
    related = ["meter"]
    table = PlanTable
    filterset = PlanFilterSet
    form = PlanForm
    form_template = "workorders/plan_form/form.html"
    serializer = PlanSerializer

    def status(self, record: Plan) -> str:
        return _state(record)


registry.kind_of(Plan).cards.append(Panel("schedule", "", "workorders/plan.html", panels.schedule, order=10))
registry.kind_of(Plan).tabs.append(related_tab(WorkOrder, "plan", _("Orders"), order=10))
registry.kind_of(Equipment).tabs.append(
    Panel("plans", _("Plans"), "workorders/plans.html", panels.plans_of, roles=READERS, order=16)
)
registry.kind_of(EquipmentType).tabs.append(related_tab(Plan, "equipment_type", order=16))
