from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from celery import shared_task
from celery.signals import worker_init
from django.db import DatabaseError, connections, transaction
from django.utils import timezone
from kombu.exceptions import OperationalError as BrokerError

from cmms.core.dispatch import wake_after_commit
from reliability import refreshing
from reliability.models import Assessment, StaleMark
from reliability.subjects import by_family

# Shorter than a day, so that the nightly run takes in everything from the night before.
AGED_AFTER = timedelta(hours=12)


@shared_task
def refresh() -> None:
    """Recompute whatever is marked stale. Beat also sends this as a sweep, for messages that were lost."""
    refreshing.refresh_stale()


@shared_task
@transaction.atomic
def age() -> None:
    """What is still in service grows older without any record being made."""
    aged = Assessment.objects.filter(is_ageing=True, computed_at__lt=timezone.now() - AGED_AFTER)
    if subjects := set(aged.order_by().values_list("subject", flat=True)):
        mark_stale(by_family(sorted(subjects)), is_routine=True)


@shared_task
def run_studies() -> None:
    """Beat also sends this, for lost messages and for runs whose worker died."""
    from reliability import long_runs  # It imports the analyses, whose sources mark things stale.

    long_runs.run_waiting()


def mark_stale(subjects: Iterable[str], *, is_routine: bool = False) -> None:
    """Call this in the transaction that changes the records."""
    if StaleMark.objects.bulk_create((StaleMark(subject=s, is_routine=is_routine) for s in subjects), batch_size=500):
        wake_after_commit(refresh)


@worker_init.connect
def resume(**kwargs: Any) -> None:
    """A worker that starts takes up what a dead one held, and any night that was missed."""
    try:
        refreshing.release_claims()
        age.delay()
        refresh.delay()
    except (DatabaseError, BrokerError):
        pass  # Not migrated or not up yet. The sweep and the nightly run do the same later.
    finally:
        # A forking worker must not hand its connections to its children.
        for connection in connections.all():
            connection.close()
            if hasattr(connection, "close_pool"):
                connection.close_pool()
