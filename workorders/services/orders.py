from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from cmms.core.access import PLANNERS
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.records import values_of
from equipment.services.component_lists import listed_components, unlisted_component
from equipment.signals import history_changed
from workorders.leavers.rules import refuse_leavers
from workorders.methods import rules as method_rules
from workorders.models import Status, WorkOrder
from workorders.models.orders import TOTALS
from workorders.models.procedure import FlowStep
from workorders.models.terms import CORRECTIVE, DONE
from workorders.services import breakdowns, priorities, procedure, steps
from workorders.signals import order_deleted, orders_changed

# The planning fields, which a request may not set yet.
PLANNING = (
    *("assignees", "renews", "renews_machine", "repair_class", "estimated_hours", "started_at"),
    *("material_cost", "contractor_cost", "other_cost", "planned_on", "spare_unit_id", "standby_id"),
)


class OrderService(RecordService[WorkOrder]):
    def complete(self, change: Change[WorkOrder]) -> None:
        order, before = change.record, change.before
        if before is None:
            order.status = order.status or _first_status(order, change.by)
        else:
            order.status = order.status or before.status
            for name in TOTALS:
                setattr(order, name, getattr(before, name))
            _move_downtime_with_dates(order, before)
        if order.template and change.touches("template_id"):
            order.repair_class = order.repair_class or order.template.repair_class
            order.description = order.description or order.template.description
        if order.failure and change.touches("failure_id"):
            breakdowns.adopt(order, order.failure)
        if order.stopped_at and not order.restarted_at and order.kind not in CORRECTIVE:
            order.restarted_at = order.completed_at
        method_rules.complete(change)
        order.add_up()

    def check(self, change: Change[WorkOrder]) -> None:
        order, before = change.record, change.before
        if before and order.status != before.status and not order.is_stepping:
            raise Conflict(_("The status changes only through the order's steps, such as start."), field="status")
        if (order.status in DONE) != bool(order.completed_at):
            raise RuleBroken(_("Only a completed order has a completion time, and it needs one."), field="completed_at")
        if order.started_at and order.completed_at and order.completed_at < order.started_at:
            raise RuleBroken(_("The work cannot be completed before it started."), field="completed_at")
        if order.restarted_at and not order.stopped_at:
            raise RuleBroken(_("Say when the machine stopped."), field="stopped_at")
        if order.restarted_at and order.restarted_at < order.stopped_at:
            raise RuleBroken(_("The machine cannot restart before it stopped."), field="restarted_at")
        if order.failure_id and not order.is_breakdown:
            message = _("This order repairs a failure. Delete that failure if the machine never broke down.")
            raise RuleBroken(message, field="kind" if order.stopped_at else "stopped_at")
        if order.is_open:
            refuse_leavers(change.added.get("assignees", ()), "assignees")
        if before and before.repair_class and change.touches("repair_class") and not _is_planner(change.by):
            # The class decides which signatures the order needs.
            raise RuleBroken(_("Only a planner may change the repair class."), field="repair_class")
        method_rules.check(change)

    def check_together(self, changes: Sequence[Change[WorkOrder]]) -> Iterator[Problem]:
        yield from _unlisted_components(changes)
        yield from breakdowns.taken_failures(changes)
        yield from method_rules.unavailable_standbys(changes)
        new, by = [change.record for change in changes if change.before is None], changes[0].by
        if not new or by is None:
            return
        allowed = procedure.allowed_steps(by)
        for order in new:
            if FlowStep.REQUEST not in allowed:
                yield Problem(order, RuleBroken(procedure.not_yours(FlowStep.REQUEST)))
            elif not _is_planner(by) and (field := _beyond_a_request(order)):
                yield Problem(order, RuleBroken(_("Only a planner may enter more than a request."), field=field))

    def check_delete(self, record: WorkOrder, by: User | None) -> None:
        if record.labour.exists():
            raise Conflict(_("Labour has been booked on this order. Cancel it instead."))

    def prepare(self, changes: Sequence[Change[WorkOrder]]) -> None:
        priorities.fill_unchosen(changes)
        breakdowns.record_failures(changes)

    def announce(self, changes: Sequence[Change[WorkOrder]]) -> None:
        if not changes[0].is_deletion:
            steps.copy_templates([c.record for c in changes if c.touches("template_id")], by=changes[0].by)
            breakdowns.update_failures(changes)
            orders_changed.send(WorkOrder, changes=changes)
        past = [c for c in changes if any(o and (o.stopped_at or o.completed_at) for o in (c.record, c.before))]
        history_changed.send(WorkOrder, equipment_ids=values_of(past, "equipment_id"))

    def deleted(self, record: WorkOrder, by: User | None) -> None:
        order_deleted.send(WorkOrder, order=record, by=by)


def _is_planner(user: User | None) -> bool:
    return user is None or user.role in PLANNERS


def _beyond_a_request(order: WorkOrder) -> str | None:
    if order.status != Status.REQUESTED:
        return "status"
    given = (name for name in PLANNING if order.pending_links.get(name, vars(order).get(name)))
    return next((name.removesuffix("_id") for name in given), None)


def _first_status(order: WorkOrder, by: User | None) -> str:
    if order.completed_at:
        return Status.COMPLETED
    return Status.PLANNED if _is_planner(by) else Status.REQUESTED


def _move_downtime_with_dates(order: WorkOrder, before: WorkOrder) -> None:
    """Move a downtime that was taken from the work's start or end, when those are corrected."""
    for downtime, work in (("stopped_at", "started_at"), ("restarted_at", "completed_at")):
        was_taken = getattr(order, downtime) == getattr(before, downtime) == getattr(before, work)
        if was_taken and getattr(before, work) and getattr(order, work):
            setattr(order, downtime, getattr(order, work))


def _unlisted_components(changes: Sequence[Change[WorkOrder]]) -> Iterator[Problem]:
    named = [(c.record, "renews", component) for c in changes for component in c.added.get("renews", ())]
    moved = (c.record for c in changes if c.record.component_id and c.touches("component_id", "equipment_id"))
    named += [(order, "component", order.component) for order in moved]
    listed = listed_components(order.equipment_id for order, _field, _component in named)
    for order, field, component in named:
        if (order.equipment_id, component.pk) not in listed:
            yield Problem(order, unlisted_component(order.equipment, component, field))


orders = OrderService()
