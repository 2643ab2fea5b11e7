"""The order that makes a temporary fix good. A fix is a failure with that remedy, a palliative order, or both."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from cmms.core.batches import lock_rows
from cmms.core.errors import Conflict
from cmms.core.languages import site_language
from cmms.core.models import User
from equipment.models import Equipment, Failure, Remedy
from workorders.models import Priority, WorkKind, WorkOrder
from workorders.models.terms import DROPPED, patching
from workorders.services.orders import orders

DUE_AFTER = timedelta(days=14)
# A component that is patched again owes one permanent repair, which its latest fix stands for.
SUPERSEDING = (Remedy.NEW_PART, Remedy.REFURBISHED_PART, Remedy.REPAIR, Remedy.TEMPORARY_FIX)


@dataclass(frozen=True)
class Fix:
    """A repair, as its failure and its order record it. It has one of them at least."""

    failure: Failure | None
    order: WorkOrder | None

    @classmethod
    def of(cls, record: Failure | WorkOrder) -> "Fix":
        return (
            cls(record.failure, record)
            if isinstance(record, WorkOrder)
            else cls(record, getattr(record, "order", None))
        )

    @property
    def record(self) -> Any:
        return self.failure or self.order

    @property
    def is_temporary(self) -> bool:
        if self.failure and self.failure.remedy == Remedy.TEMPORARY_FIX:
            return True
        return bool(self.order and self.order.kind == WorkKind.PALLIATIVE and self.order.status not in DROPPED)

    @property
    def made_at(self) -> datetime:
        if self.failure:
            return self.failure.restored_at or self.failure.occurred_at
        return self.record.completed_at or self.record.created_at

    @property
    def what(self) -> str:
        return self.order.title if self.order else self.record.description.strip().partition("\n")[0]

    def follow_up(self) -> WorkOrder | None:
        """Its follow-up order, unless that was cancelled or rejected."""
        linked = Q(follows_failure=self.failure) if self.failure else Q()
        linked |= Q(follows_order=self.order) if self.order else Q()
        return WorkOrder.objects.filter(linked).exclude(status__in=DROPPED).first()


def is_owed(record: Failure | WorkOrder) -> bool:
    fix = Fix.of(record)
    return fix.is_temporary and not fix.follow_up()


@transaction.atomic
def order_follow_up(record: Failure | WorkOrder, *, by: User | None) -> WorkOrder:
    """The follow-up order of a temporary fix: the one that it has, or else a new one. A technician's is a request."""
    fix, machine = Fix.of(record), record.equipment
    if not fix.is_temporary:
        raise Conflict(_("Only a temporary fix gets a follow-up order."))
    # Two people who ask at once wait for each other here, and get the same order.
    lock_rows(Equipment, [machine.pk])
    if made := fix.follow_up():
        return made
    with site_language():
        title = _("Permanent repair: %s") % (fix.what or (record.component or machine).name)
        description = _("It follows the temporary fix %s.") % (fix.order or fix.failure)
    is_listed = machine.equipment_type.components.filter(pk=record.component_id or 0).exists()
    order = WorkOrder(
        title=Truncator(title).chars(200),
        description=f"{description}\n{fix.order.report if fix.order else ''}".strip(),
        equipment=machine,
        component=record.component if is_listed else None,
        # Stopping the machine for a corrective order would record a failure that never happened.
        kind=WorkKind.CONDITION_BASED,
        priority=Priority.HIGH,
        due_on=timezone.localdate() + DUE_AFTER,
        follows_failure=fix.failure,
        follows_order=fix.order,
    )
    return orders.save(order, by=by)


def unfollowed(user: User, days: int) -> list[Fix]:
    """The fixes of the last days that have no follow-up and are still in place, the oldest first."""
    now, live = timezone.now(), WorkOrder.objects.exclude(status__in=DROPPED)
    since = now - timedelta(days=days)
    palliative = Q(order__kind=WorkKind.PALLIATIVE) & ~Q(order__status__in=DROPPED)
    failures = (
        Failure.objects.visible_to(user)
        .filter(Q(remedy=Remedy.TEMPORARY_FIX) | palliative, ~_superseded("occurred_at"), occurred_at__gte=since)
        .exclude(Exists(live.filter(follows_failure=OuterRef("pk"))))
        .exclude(Exists(live.filter(follows_order=OuterRef("order"))))
        .exclude(equipment__retired_at__lte=now)
        .select_related("equipment", "component", "order")
    )
    patches = (
        WorkOrder.objects.visible_to(user)
        .filter(~_superseded("completed_at"), kind=WorkKind.PALLIATIVE, failure=None, completed_at__gte=since)
        .exclude(Exists(live.filter(follows_order=OuterRef("pk"))))
        .exclude(equipment__retired_at__lte=now)
        .select_related("equipment", "component")
    )
    return sorted([*map(Fix.of, failures), *map(Fix.of, patches)], key=lambda fix: fix.made_at)


def _superseded(field: str) -> Q:
    machine, component, at = OuterRef("equipment"), OuterRef("component"), OuterRef(field)
    replaced = Failure.objects.filter(
        equipment=machine,
        component=component,
        occurred_at__gt=at,
        remedy__in=SUPERSEDING,
    )
    renewing = WorkOrder.objects.filter(
        Q(renews=component) | Q(renews_machine=True), equipment=machine, completed_at__gt=at
    )
    return Q(Exists(replaced)) | Q(Exists(renewing.exclude(patching())))
