"""Who opens a job and who works on it. An assignee does so wherever its machine stands."""

from typing import Any

from django.db.models import Q

from cmms.core.access import MAINTAINERS, READERS
from cmms.core.models import Attachment, Record, User
from workorders.models import WorkOrder
from workorders.models.procedure import FlowStep


def assigned_to(user: User) -> Any:
    return WorkOrder.objects.filter(assignees=user)


def jobs_of(user: User) -> Any:
    """The orders whose job screen the user may open."""
    assigned = Q(pk__in=assigned_to(user).values("pk"))
    if user.role not in READERS:
        return WorkOrder.objects.filter(assigned)
    visible = WorkOrder.visibility(user)
    return WorkOrder.objects.filter(visible | assigned) if visible else WorkOrder.objects.all()


def may_record(user: User, allowed_steps: set[FlowStep], order: WorkOrder) -> bool:
    """Whether the user records the work: a maintainer, or an assignee whom the procedure lets complete it."""
    if user.role in MAINTAINERS:
        return True
    return FlowStep.COMPLETE in allowed_steps and order.assignees.filter(pk=user.pk).exists()


def files_of(order: WorkOrder) -> Any:
    """The files that a job needs: its own, and those of its template, its machine and the machine's type."""
    owners: list[Record | None] = [order.template, order.equipment, order.equipment.equipment_type]
    needed = Q(**Attachment.owner(order))
    for owner in filter(None, owners):
        needed |= Q(**Attachment.owner(owner))
    return Attachment.objects.filter(needed)
