"""Caches each lubrication plan's visits by month, in beat's sweep: working them out takes a large plant a second."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from dateutil.rrule import MONTHLY, rrule
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.dispatch import receiver
from django.utils import timezone

from cmms.core.batches import in_batches
from cmms.core.commits import after_commit
from cmms.core.services import Change
from workorders.lubrication.months import due_days, horizon
from workorders.models import LubricationOutlook, LubricationPoint, Plan, WorkOrder
from workorders.signals import orders_changed, plans_scheduled

# Few, because whoever closes an order of these plans waits until they are counted.
LOCKED_AT_ONCE = 50


def count_missing() -> None:
    today, last, key = timezone.localdate(), horizon(), LubricationOutlook.key_of
    first = today.replace(day=1)
    no_visits = {key(month): 0 for month in rrule(MONTHLY, first, until=last)}
    lubricating = Plan.objects.filter(Exists(LubricationPoint.objects.filter(plan=OuterRef("pk"))))
    missing = lubricating.exclude(outlook__counted_on=today).order_by("pk").values_list("pk", flat=True)
    for ids in in_batches(missing, LOCKED_AT_ONCE):
        with transaction.atomic():
            held = _lock(ids)
            due = due_days(held, first, last)
            _forget(held)
            LubricationOutlook.objects.bulk_create(
                LubricationOutlook(plan_id=pk, counted_on=today, visits={**no_visits, **Counter(map(key, due[pk]))})
                for pk in held
            )


def _lock(plan_ids: Collection[int]) -> list[int]:
    """Lock the plans for counting or invalidating, so that no count from before a change is stored after it."""
    plans = Plan.objects.filter(pk__in=plan_ids).select_for_update(no_key=True)
    return list(plans.order_by("pk").values_list("pk", flat=True))


def _forget(plan_ids: Collection[int]) -> None:
    LubricationOutlook.objects.filter(plan__in=plan_ids).delete()


@receiver(plans_scheduled)
def forget_scheduled(plan_ids: Collection[int], **kwargs: Any) -> None:
    _forget(plan_ids)


@receiver(orders_changed)
def forget_moved(changes: Sequence[Change[WorkOrder]], **kwargs: Any) -> None:
    """Invalidate the counts of plans whose order was added or moved.

    That calls no scheduler, yet shifts later dates.
    """
    plan_ids = {change.record.plan_id for change in changes if change.record.plan_id and change.touches("due_on")}
    after_commit(_lock_and_forget, plan_ids)


@transaction.atomic
def _lock_and_forget(plan_ids: Collection[int]) -> None:
    for ids in in_batches(sorted(plan_ids)):
        _forget(_lock(ids))
