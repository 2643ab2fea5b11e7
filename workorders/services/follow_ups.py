"""The order that makes a temporary fix good. A fix is a failure with that remedy, a palliative order, or both."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches, lock_rows
from cmms.core.errors import Conflict
from cmms.core.languages import site_language
from cmms.core.models import User
from equipment.models import Equipment, Failure, Remedy
from workorders.models import Priority, WorkKind, WorkOrder
from workorders.models.terms import DROPPED, patching
from workorders.services.orders import orders

DUE_AFTER = timedelta(days=14)
# Few enough that PostgreSQL looks up each machine's orders, and does not read them all.
CHECKED_AT_ONCE = 200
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
    since = timezone.now() - timedelta(days=days)
    failures, patches = (fixes.order_by().values_list("pk", flat=True) for fixes in _latest_fixes(user, since))
    keys = [*([pk, None] for pk in failures), *([None, pk] for pk in patches)]
    fixes = [fix for batch in in_batches(keys, CHECKED_AT_ONCE) for fix in still_unfollowed(user, batch, days)]
    return sorted(fixes, key=_age)


def key_of(fix: Fix) -> list[int | None]:
    """The id of its failure, or else that of its order."""
    return [fix.failure.pk, None] if fix.failure else [None, fix.record.pk]


def still_unfollowed(user: User, keys: Sequence[Sequence[int | None]], days: int) -> list[Fix]:
    """Those of a few fixes that `unfollowed` lists."""
    now, live = timezone.now(), WorkOrder.objects.exclude(status__in=DROPPED)
    failures, patches = _latest_fixes(user, now - timedelta(days=days))
    failures = (
        failures.filter(~_renewed("occurred_at"), pk__in=[pk for pk, _order in keys if pk])
        .exclude(Exists(live.filter(follows_failure=OuterRef("pk"))))
        .exclude(Exists(live.filter(follows_order=OuterRef("order"))))
        .exclude(equipment__retired_at__lte=now)
        .select_related("equipment", "component", "order")
    )
    patches = (
        patches.filter(~_renewed("completed_at"), pk__in=[pk for _failure, pk in keys if pk])
        .exclude(Exists(live.filter(follows_order=OuterRef("pk"))))
        .exclude(equipment__retired_at__lte=now)
        .select_related("equipment", "component")
    )
    return sorted([*map(Fix.of, failures), *map(Fix.of, patches)], key=_age)


def _age(fix: Fix) -> tuple[datetime, int]:
    return fix.made_at, fix.record.pk


def _latest_fixes(user: User, since: datetime) -> tuple[Any, Any]:
    """The failures, and the orders without one, that are temporary fixes which no later failure has superseded."""
    palliative = Q(order__kind=WorkKind.PALLIATIVE) & ~Q(order__status__in=DROPPED)
    failures = Failure.objects.visible_to(user).filter(Q(remedy=Remedy.TEMPORARY_FIX) | palliative)
    patches = WorkOrder.objects.visible_to(user).filter(kind=WorkKind.PALLIATIVE, failure=None)
    return (
        failures.filter(~_replaced("occurred_at"), occurred_at__gte=since),
        patches.filter(~_replaced("completed_at"), completed_at__gte=since),
    )


def _replaced(field: str) -> Exists:
    later = Failure.objects.filter(equipment=OuterRef("equipment"), occurred_at__gt=OuterRef(field))
    return Exists(later.filter(component=OuterRef("component"), remedy__in=SUPERSEDING))


def _renewed(field: str) -> Exists:
    later = WorkOrder.objects.filter(equipment=OuterRef("equipment"), completed_at__gt=OuterRef(field))
    return Exists(later.filter(Q(renews=OuterRef("component")) | Q(renews_machine=True)).exclude(patching()))
