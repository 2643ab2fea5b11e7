"""The bulk actions on work orders, each for one order. The docstrings describe the API's routes."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from cmms.core.errors import Conflict
from cmms.core.languages import for_each_reader
from cmms.core.models import User
from workorders.documents import required
from workorders.models import Status, WorkOrder
from workorders.models.procedure import FlowStep
from workorders.notices import News, send_news
from workorders.services import flow
from workorders.services.orders import orders
from workorders.week.placing import Placement, place

REASON = gettext_noop("Changed in bulk")


def move_due_date(order: WorkOrder, *, by: User, on: date | None = None, days: int = 0) -> None:
    """Set the due date of open orders, or shift each one's by some days."""
    _check_open(order)
    order.due_on = day = on or _shifted(order.due_on, days, _("It has no due date to shift."))
    _save(order, by)
    text = for_each_reader(lambda: _("Now due on %(day)s: %(order)s") % {"day": date_format(day), "order": order})
    send_news([News(order.assignees.all(), text, order)], by)


def move_planned_day(order: WorkOrder, *, by: User, on: date | None = None, days: int = 0) -> None:
    """Set the planned day of open orders, or shift each one's by some days. A request becomes planned work."""
    _check_open(order)
    day = on or _shifted(order.planned_on, days, _("It has no planned day to shift."))
    place([Placement(order, day)], by=by, reason=REASON)


def return_to_backlog(order: WorkOrder, *, by: User) -> None:
    """Clear the planned day of open orders."""
    _check_open(order)
    place([Placement(order, None)], by=by, reason=REASON)


def assign(order: WorkOrder, *, assignees: Collection[User], by: User, reason: str = REASON) -> None:
    """Replace the people of open orders. An empty list leaves them to nobody."""
    removed = set(order.assignees.all()) - set(assignees)
    order.pending_links["assignees"] = list(assignees)
    _save(order, by, reason)
    send_news([News(removed, for_each_reader(lambda: _("No longer yours: %s") % order), order)], by)


def add_people(order: WorkOrder, *, assignees: Sequence[User], by: User) -> None:
    """Add people to open orders, beside those that they have."""
    assign(order, assignees={*order.assignees.all(), *assignees}, by=by)


def remove_people(order: WorkOrder, *, assignees: Sequence[User], by: User) -> None:
    """Take people off open orders."""
    assign(order, assignees=set(order.assignees.all()) - set(assignees), by=by)


def set_priority(order: WorkOrder, *, priority: str, by: User) -> None:
    """Set the priority of open orders."""
    order.priority = priority
    _save(order, by)
    text = for_each_reader(
        lambda: (
            _("Priority is now “%(priority)s”: %(order)s") % {"priority": order.get_priority_display(), "order": order}
        )
    )
    send_news([News(order.assignees.all(), text, order)], by)


def approve(order: WorkOrder, *, by: User) -> None:
    """Turn requests into planned work."""
    _check_open(order)
    if order.status == Status.REQUESTED:
        flow.plan(order, by=by)


def accept(order: WorkOrder, *, by: User) -> None:
    """Confirm that completed work is good."""
    if flow.is_possible(FlowStep.ACCEPT, order):
        required.refuse_outgrown(FlowStep.ACCEPT, order, by)
    flow.accept(order, by=by)


def _shifted(day: date | None, days: int, if_none: str) -> date:
    if day is None:
        raise Conflict(if_none)
    return day + timedelta(days=days)


def _check_open(order: WorkOrder) -> None:
    if not order.is_open:
        raise Conflict(_("It is closed: %s.") % order.get_status_display())


def _save(order: WorkOrder, by: User, reason: str = REASON) -> None:
    _check_open(order)
    orders.save(order, by=by, reason=reason)
