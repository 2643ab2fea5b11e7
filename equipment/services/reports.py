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
    visible: Any = Failure.objects.visible_to(user).select_related("equipment", "order")
    # Apart, each condition has an index.
    found = [visible.filter(ongoing=True), visible.filter(order__isnull=False, order__completed_at=None)]
    if machine:
        found += [rows.filter(equipment=machine) for rows in found]
    return list(dict.fromkeys(failure for rows in found for failure in rows[:MOST_OPEN]))
