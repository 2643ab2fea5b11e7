"""Follows an order's planned day, whichever way it was changed: keeps the week's commitments, and tells its people."""

from collections.abc import Sequence
from typing import Any

from django.db.models import prefetch_related_objects
from django.dispatch import receiver
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.languages import for_each_reader
from cmms.core.services import Change
from workorders.models import Commitment, WorkOrder
from workorders.models.terms import DROPPED
from workorders.notices import News, send_news
from workorders.signals import orders_changed
from workorders.week.days import monday_of


@receiver(orders_changed)
def keep_commitments(changes: Sequence[Change[WorkOrder]], **kwargs: Any) -> None:
    """Once a week has begun an order stays in its plan, unless it is taken out on the day that it was put in."""
    today = timezone.localdate()
    this_week = monday_of(today)
    for batch in in_batches(c.record for c in changes if _has_new_day(c) or _was_dropped_or_revived(c)):
        commitments = Commitment.objects.filter(order__in=batch)
        (commitments.filter(monday__gt=today) | commitments.filter(monday=this_week, made_on=today)).delete()
        made = [
            Commitment(order=order, monday=monday_of(order.planned_on), planned_on=order.planned_on, made_on=today)
            for order in batch
            if order.is_open and order.planned_on and order.planned_on >= this_week
        ]
        Commitment.objects.bulk_create(
            made, update_conflicts=True, unique_fields=["monday", "order"], update_fields=["planned_on"]
        )


@receiver(orders_changed)
def tell_of_new_days(changes: Sequence[Change[WorkOrder]], **kwargs: Any) -> None:
    moved = [change for change in changes if _has_new_day(change) and change.before and change.record.is_open]
    prefetch_related_objects([change.record for change in moved], "assignees")
    send_news(map(_news_of, moved), changes[0].by)


def _has_new_day(change: Change[WorkOrder]) -> bool:
    return change.record.planned_on != (change.before.planned_on if change.before else None)


def _was_dropped_or_revived(change: Change[WorkOrder]) -> bool:
    order, before = change.record, change.before
    return bool(before and order.planned_on and (order.status in DROPPED) != (before.status in DROPPED))


def _news_of(change: Change[WorkOrder]) -> News:
    order = change.record

    def text() -> str:
        if order.planned_on is None:
            return _("Back in the backlog: %(order)s") % {"order": order}
        return _("Planned for %(day)s: %(order)s") % {"order": order, "day": date_format(order.planned_on, "D j M")}

    # Those who were just added hear that it is assigned to them.
    staying = set(order.assignees.all()) - set(change.added.get("assignees", ()))
    return News(staying, for_each_reader(text), order)
