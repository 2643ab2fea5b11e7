"""Gives orders a day and people, or returns them to the backlog."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.access import STAFF, Roles
from cmms.core.errors import BatchRefused, Conflict, RuleBroken
from cmms.core.models import User
from workorders.models import Status, WorkOrder
from workorders.models.procedure import FlowStep
from workorders.services import procedure
from workorders.services.orders import orders


class Placement(NamedTuple):
    order: WorkOrder
    # None returns the order to the backlog.
    day: date | None
    # None leaves its people as they are.
    people: Sequence[User] | None = None


def placing_roles() -> Roles:
    """Those to whom the operating procedure gives the planning of orders."""
    return procedure.actors()[FlowStep.PLAN].roles


def place(placements: Sequence[Placement], *, by: User | None, reason: str = "") -> None:
    """Store all the placements or none. A request that gets a day becomes planned work.

    Overload, absence and a missing trade are the planner's to judge: the board warns of them, and nothing refuses them.
    """
    if by is not None and by.role not in placing_roles():
        raise PermissionDenied(procedure.not_yours(FlowStep.PLAN))
    _check(placements)
    for order, day, people in placements:
        order.planned_on = day
        if people is not None:
            order.pending_links["assignees"] = list(people)
        if day and order.status == Status.REQUESTED:
            order.status, order.status_reason, order.is_stepping = Status.PLANNED, "", True
    try:
        orders.save_all([placement.order for placement in placements], by=by, reason=reason)
    except BatchRefused as refusal:
        raise refusal.problems[0].error from None
    finally:
        for placement in placements:
            placement.order.is_stepping = False


def takes_work(person: User) -> bool:
    return person.is_active and person.role in STAFF


def check_people(people: Sequence[User]) -> None:
    for person in people:
        if not takes_work(person):
            raise RuleBroken(_("%s cannot be given work: only active staff can.") % person, field="people")


def _check(placements: Sequence[Placement]) -> None:
    today, seen = timezone.localdate(), set()
    for order, day, people in placements:
        if order.pk in seen:
            raise RuleBroken(_("%s is named twice.") % order.reference, field="order")
        seen.add(order.pk)
        if not order.is_open:
            raise Conflict(_("%s is closed, so it cannot be planned.") % order.reference)
        if day and day < today and day != order.planned_on:
            raise RuleBroken(_("Work cannot be planned for a day that has passed."), field="day")
        check_people(people or ())
