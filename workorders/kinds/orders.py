from functools import partial
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core import registry
from cmms.core.access import EVERYONE, MAINTAINERS, MANAGERS, PLANNERS, READERS, REPORTERS, Access, Roles
from cmms.core.declarations import Action, Kind, Panel, Section, Tool
from cmms.core.http import SignedInRequest
from cmms.core.menus import Menu
from cmms.core.panels import FILES, lines_card, related_tab
from cmms.core.serializers import Input
from equipment.models import Equipment, Failure
from workorders import forms, panels, tables
from workorders.api import orders as api
from workorders.documents import required
from workorders.filters import OrderFilterSet
from workorders.job.access import jobs_of
from workorders.models import Comment, Labour, Status, Step, WorkOrder
from workorders.models.procedure import FlowStep
from workorders.services import flow, labour, procedure, sheets, steps
from workorders.services.orders import orders
from workorders.step_form import StepForm
from workorders.warranty import cards as warranty_cards


def flow_action(step: FlowStep, input: type[Input], done: StrOrPromise, icon: str, *, is_usual: bool = True) -> Action:
    _usual, widest = procedure.CIRCLES[step]
    run, offered = getattr(flow, step.value), partial(flow.is_possible, step)
    return Action(
        name=step.value,
        label=step.label,
        run=run,
        input=input,
        roles=widest.roles,
        done=done,
        offered=offered,
        icon=icon,
        is_usual=is_usual,
        obstacles=partial(required.obstacles, step),
        cautions=warranty_cards.cautions if step == FlowStep.PLAN else None,
    )


def job_screen(request: SignedInRequest, order: WorkOrder | None) -> str:
    is_offered = order and order.is_open and jobs_of(request.user).filter(pk=order.pk).exists()
    return reverse("job", args=[order.pk]) if order and is_offered else ""


@registry.register
class WorkOrders(Kind[WorkOrder]):
    """Requests, and the orders that they become."""

    name = "work-orders"
    model = WorkOrder
    service = orders
    access = Access(view=EVERYONE, add=REPORTERS, change=MAINTAINERS, delete=PLANNERS)
    icon = "clipboard-list"
    menu = Menu.WORK
    intro = _("Ask for work on a machine, or let a plan raise it.")
    in_search = True
    sections = [
        Section("", ("title", "equipment", "kind", "priority", "component", "status", "description")),
        Section(
            _("Planning"),
            (
                *("due_on", "template", "assignees", "repair_class", "estimated_hours"),
                *("planned_on", "stops_machine", "renews_machine", "renews"),
            ),
        ),
        Section(_("Repair method"), ("method", "contractor", "spare_unit", "standby", "standby_from")),
        Section(_("Times"), ("stopped_at", "restarted_at", "started_at", "completed_at")),
        Section(_("Result"), ("report", "material_cost", "contractor_cost", "other_cost", "reference")),
    ]
    columns = ["reference", "title", "equipment", "status", "priority", "due_on", "planned_on", "assignees"]
    filters = [
        *("status", "equipment", "kind", "priority", "assignees", "repair_class", "plan"),
        *("component", "coded_by", "template", "method"),
    ]
    actions = [
        flow_action(FlowStep.PLAN, api.PlanningSerializer, _("The work is planned."), "calendar-check"),
        flow_action(FlowStep.START, Input, _("The work has started."), "play"),
        flow_action(FlowStep.COMPLETE, api.CompletionSerializer, _("The work is completed."), "check"),
        flow_action(FlowStep.ACCEPT, Input, _("The work is accepted."), "check-check"),
        flow_action(FlowStep.HOLD, api.HoldSerializer, _("The work is on hold."), "pause", is_usual=False),
        flow_action(FlowStep.REOPEN, api.ReopeningSerializer, _("It is open again."), "undo-2", is_usual=False),
        flow_action(FlowStep.REJECT, api.ReasonSerializer, _("The request is rejected."), "x", is_usual=False),
        flow_action(FlowStep.CANCEL, api.ReasonSerializer, _("The order is cancelled."), "ban", is_usual=False),
    ]
    tools = [Tool(_("Job screen"), "smartphone", job_screen)]
    table = tables.OrderTable
    filterset = OrderFilterSet
    form = forms.OrderForm
    serializer = api.OrderSerializer

    def status(self, record: WorkOrder) -> str:
        return tables.badge(Status, record.status)

    def action_roles(self) -> dict[str, Roles]:
        return super().action_roles() | {step.value: circle.roles for step, circle in procedure.actors().items()}


class OrderLines(Kind[Any]):
    parent = "order"
    access = Access.of(view=READERS, edit=MAINTAINERS)
    filters = ["order"]
    form = forms.WorkForm


@registry.register
class Steps(OrderLines):
    """An order's checklist, and the rows of its repair sheet."""

    name = "work-steps"
    model = Step
    service = steps.steps
    icon = "list-checks"
    intro = _("List the operations in their order, or choose a job template for the order.")
    sections = [
        Section("", ("order", "position", "operation", "trade", "tools", "standard_hours", "actual_hours", "after")),
        Section(_("Measurement"), ("unit", "lower_limit", "upper_limit", "value")),
    ]
    columns = ["operation", "order", "trade", "standard_hours", "actual_hours", "state"]
    actions = [
        Action(
            name="tick",
            label=_("Done"),
            run=steps.tick,
            input=Input,
            roles=MAINTAINERS,
            done=_("The step is done."),
            offered=lambda s: not s.done_at,
        ),
        Action(
            name="untick",
            label=_("Not done"),
            run=steps.untick,
            input=Input,
            roles=MAINTAINERS,
            done=_("The step is open again."),
            offered=lambda step: bool(step.done_at),
            icon="undo-2",
            is_usual=False,
        ),
    ]
    named = ["done_by"]
    table = tables.StepTable
    form = StepForm
    serializer = api.StepSerializer


@registry.register
class LabourEntries(OrderLines):
    """Hours worked, each at its trade's rate of that day."""

    name = "labour"
    model = Labour
    service = labour.labour
    icon = "clock"
    intro = _("Book the hours worked. The actual hours of a step with a trade appear here by themselves.")
    sections = [Section("", ("order", "worked_on", "trade", "worker", "hours"))]
    columns = ["worked_on", "order", "trade", "worker", "hours", "cost"]
    filters = ["order", "trade", "worker"]
    table = tables.LabourTable
    serializer = api.LabourSerializer


@registry.register
class Comments(OrderLines):
    name = "comments"
    model = Comment
    service = sheets.comments
    access = Access(view=EVERYONE, add=REPORTERS, delete=MANAGERS)
    icon = "message-square"
    sections = [Section("", ("order", "text"))]
    columns = ["created_at", "order", "text"]


registry.kind_of(WorkOrder).cards += [
    Panel("summary", "", "workorders/summary.html", panels.summary, order=10),
    lines_card(Step, order=20),
    lines_card(Labour, order=40),
    Panel("comments", _("Comments"), "workorders/comments.html", panels.comments, order=70),
    FILES,
]
registry.kind_of(Equipment).tabs.append(related_tab(WorkOrder, "equipment", _("Work"), order=15))
registry.kind_of(Failure).cards.append(Panel("repair", "", "workorders/repair.html", panels.repair, order=10))
registry.kind_of(Failure).actions = [
    *registry.kind_of(Failure).actions,
    Action(
        name="order",
        label=_("Make a work order"),
        run=flow.order_repair,
        input=Input,
        roles=REPORTERS,
        done=_("The work order is made."),
        offered=lambda failure: not hasattr(failure, "order"),
        icon="clipboard-plus",
    ),
]
