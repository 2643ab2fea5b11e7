"""A failure as it is reported from the floor: with its photos, and with work to follow."""

from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from cmms.core.models import User
from cmms.core.services import attachments
from equipment.models import Equipment, Failure
from equipment.services.failures import failures
from equipment.signals import failure_reported

MOST_OPEN = 100


@transaction.atomic
def report(failure: Failure, photos: list[UploadedFile], *, by: User) -> Failure:
    failures.save(failure, by=by)
    if photos:
        attachments.attach(failure, photos, by=by)
    failure_reported.send(Failure, failure=failure, by=by)
    return failure


def open_reports(user: User, machine: Equipment | None = None) -> list[Failure]:
    """The latest failures that are still down or still under repair, with those of `machine` among them."""
    visible: Any = Failure.objects.visible_to(user)
    # Apart, each condition has an index. Asked for the latest, PostgreSQL would walk back through all failures.
    conditions = (visible.filter(ongoing=True), visible.filter(order__isnull=False, order__completed_at=None))
    found = [sorted(rows.order_by().values_list("occurred_at", "pk", "equipment"), reverse=True) for rows in conditions]
    if machine:
        found += [[row for row in rows if row[2] == machine.pk] for rows in found]
    ids = dict.fromkeys(pk for rows in found for _at, pk, _machine in rows[:MOST_OPEN])
    failures = visible.select_related("equipment", "order").order_by().in_bulk(ids)
    return [failures[pk] for pk in ids if pk in failures]
