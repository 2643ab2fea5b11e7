"""Tells storekeepers, once each, of a new request, a late delivery and a part below its minimum."""

from collections.abc import Collection

from celery import shared_task
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.core.access import Role
from cmms.core.batches import in_batches, lock_rows
from cmms.core.languages import filled_for_each_reader
from cmms.core.models import User
from cmms.core.services.notifications import users_with
from inventory.models import StockNotice
from inventory.reordering import shortfalls
from workorders.counter import queues
from workorders.models import MaterialLine
from workorders.notices import News, send_news

STOREKEEPERS = frozenset({Role.STOREKEEPER})


def tell_of_requests(line_ids: Collection[int], by: User | None) -> None:
    """Past work, and parts that have been taken already, are no news."""
    if not line_ids or not (keepers := list(users_with(STOREKEEPERS))):
        return
    text = _("Requested for %(order)s: %(part)s")
    waiting = MaterialLine.objects.filter(queues.TO_ISSUE).select_related("order", "part")
    lines = (line for ids in in_batches(line_ids) for line in waiting.filter(pk__in=ids))
    news = (
        News(keepers, filled_for_each_reader(text, order=line.order.reference, part=line.part), line) for line in lines
    )
    send_news(news, by)


@shared_task
def tell_storekeepers() -> None:
    """Tell of the deliveries that have become late and the parts that have run low. Beat sends this as a sweep."""
    for keeper in users_with(STOREKEEPERS):
        late, low = _late_deliveries(keeper), _low_parts(keeper)
        told = StockNotice.objects.filter(user=keeper)
        if {*late, *low} == set(told.values_list("subject", flat=True)):
            continue
        with transaction.atomic():
            lock_rows(User, [keeper.pk])
            known = set(told.values_list("subject", flat=True))
            for subjects in in_batches(known - {*late, *low}):
                told.filter(subject__in=subjects).delete()
            for present in (late, low):
                fresh = {subject: news for subject, news in present.items() if subject not in known}
                StockNotice.objects.bulk_create([StockNotice(user=keeper, subject=subject) for subject in fresh], 500)
                send_news(fresh.values(), None)


def _late_deliveries(keeper: User) -> dict[str, News]:
    """An order that misses a new promise is late again."""
    text = _("The delivery of %(order)s is late.")
    return {
        f"late {line.purchase_id} {line.promised_on}": News(
            [keeper], filled_for_each_reader(text, order=line.purchase), line.purchase
        )
        for line in queues.awaited_lines(keeper).filter(promised_on__lt=timezone.localdate())
    }


def _low_parts(keeper: User) -> dict[str, News]:
    text = _("%(part)s is below its minimum.")
    parts = (row.part for row in shortfalls(keeper))
    return {f"low {part.pk}": News([keeper], filled_for_each_reader(text, part=part), part) for part in parts}
