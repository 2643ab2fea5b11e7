"""The rows of an order's documents."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from cmms.core import display, registry
from cmms.core.access import BUYERS, MAINTAINERS, READERS, STAFF, Access
from cmms.core.declarations import Action, Kind, Section
from cmms.core.menus import Menu
from cmms.core.panels import FILES, lines_card, related_tab
from cmms.core.serializers import Input
from inventory.models import Movement
from workorders import tables
from workorders.api import orders as api
from workorders.counter.request_form import MaterialForm
from workorders.filters import HandoverFilterSet, MaterialFilterSet
from workorders.kinds.orders import OrderLines
from workorders.models import Check, Finding, Handover, Manufacture, MaterialLine, Measurement, Stage, WorkOrder
from workorders.models.materials import Approval
from workorders.services import manufacturing, sheets, supply


@registry.register
class Handovers(OrderLines):
    """The machines' stays in the workshop. Together they are its register."""

    name = "handovers"
    model = Handover
    service = sheets.handovers
    icon = "warehouse"
    menu = Menu.WORK
    title = _("Workshop register")
    intro = _("Book a machine in when it comes to the workshop, and out when it is handed back.")
    sections = [
        Section(
            _("Going in"),
            ("order", "received_at", "responsible", "workplace", "condition", "missing_parts", "accessories"),
        ),
        Section(_("Coming out"), ("returned_at", "verdict", "warranty_months", "trial", "remarks")),
    ]
    columns = ["machine", "order", "received_at", "returned_at", "state", "responsible"]
    filters = ["order", "responsible"]
    table = tables.HandoverTable
    filterset = HandoverFilterSet
    named = ["order__equipment"]

    def status(self, record: Handover) -> str:
        return tables.stay_state(record)


@registry.register
class Findings(OrderLines):
    name = "findings"
    model = Finding
    service = sheets.findings
    icon = "scan-search"
    intro = _("Note what you find on each component. Open a finding to add its photos.")
    sections = [Section("", ("order", "component", "finding", "severity", "action"))]
    columns = ["finding", "order", "severity", "action", "request"]
    filters = ["order", "component", "severity"]
    actions = [
        Action(
            name="request-work",
            label=_("Request work"),
            run=sheets.request_work,
            input=Input,
            roles=MAINTAINERS,
            done=_("The request is made."),
            offered=sheets.calls_for_work,
            icon="clipboard-plus",
        )
    ]
    table = tables.FindingTable
    serializer = api.FindingSerializer
    facts_first = True


@registry.register
class Checks(OrderLines):
    name = "checks"
    model = Check
    service = sheets.checks
    icon = "badge-check"
    intro = _("List what the machine must meet, how it was tested, and the result.")
    sections = [Section("", ("order", "requirement", "method", "result", "outcome"))]
    columns = ["requirement", "order", "method", "result", "outcome"]
    table = tables.CheckTable


@registry.register
class Measurements(OrderLines):
    name = "measurements"
    model = Measurement
    service = sheets.measurements
    icon = "ruler"
    intro = _("Enter each size with its tolerance. The verdicts follow from what you measure.")
    sections = [
        Section("", ("order", "feature", "unit", "nominal", "lower_deviation", "upper_deviation", "wear_limit")),
        Section(_("Measured"), ("before", "after", "point")),
    ]
    columns = ["feature", "order", "nominal", "before", "verdict_before", "after", "verdict_after"]
    table = tables.MeasurementTable
    serializer = api.MeasurementSerializer


def is_undecided(line: MaterialLine) -> bool:
    return line.approval == Approval.REQUESTED


@registry.register
class Materials(OrderLines):
    name = "material-requests"
    model = MaterialLine
    service = sheets.materials
    access = Access.of(view=READERS, edit=STAFF)
    icon = "package-search"
    menu = Menu.PARTS
    intro = _("Ask for the parts that the work needs.")
    sections = [Section("", ("order", "part", "quantity", "needed_on"))]
    columns = ["part", "order", "quantity", "needed_on", "state"]
    filters = ["order", "part", "approval"]
    actions = [
        Action(
            name="approve",
            label=_("Approve"),
            run=sheets.approve,
            input=Input,
            roles=BUYERS,
            done=_("The parts are approved."),
            offered=is_undecided,
        ),
        Action(
            name="refuse",
            label=_("Refuse"),
            run=sheets.refuse,
            input=Input,
            roles=BUYERS,
            done=_("It is refused."),
            offered=is_undecided,
            icon="x",
            is_usual=False,
        ),
        Action(
            name="issue",
            label=pgettext_lazy("verb", "Issue"),
            run=supply.issue,
            input=api.IssueSerializer,
            roles=STAFF,
            done=_("The parts are issued."),
            offered=supply.is_issuable,
        ),
    ]
    filterset = MaterialFilterSet
    form = MaterialForm
    table = tables.MaterialTable
    serializer = api.MaterialSerializer


@registry.register
class Manufactures(Kind[Manufacture]):
    name = "manufactures"
    model = Manufacture
    service = manufacturing.manufactures
    access = Access.of(view=READERS, edit=MAINTAINERS)
    icon = "anvil"
    menu = Menu.WORK
    intro = _("Add a spare part that the workshop makes, then its stages.")
    in_search = True
    sections = [
        Section("", ("part", "quantity", "order", "drawing", "material", "material_cost", "store", "reference"))
    ]
    columns = ["reference", "part", "quantity", "order", "drawing", "material"]
    filters = ["order", "part"]

    def status(self, record: Manufacture) -> str:
        return display.badge(_("In stock"), "good") if record.receipt_id else ""


@registry.register
class Stages(Kind[Stage]):
    name = "manufacture-stages"
    model = Stage
    service = manufacturing.stages
    parent = "manufacture"
    access = Manufactures.access
    icon = "list-ordered"
    intro = _("List the stages in their order, and record each one's inspection.")
    sections = [Section("", ("manufacture", "operation", "workplace", "trade", "hours", "inspection"))]
    columns = ["operation", "manufacture", "workplace", "trade", "hours", "inspection", "inspected_by"]
    filters = ["manufacture"]
    table = tables.StageTable
    named = ["manufacture__part"]


registry.kind_of(WorkOrder).cards.append(lines_card(MaterialLine, order=30))
registry.kind_of(WorkOrder).tabs.append(related_tab(Movement, "order", _("Parts used"), order=20))
registry.kind_of(Finding).cards.append(FILES)
registry.kind_of(Manufacture).cards.append(lines_card(Stage))
