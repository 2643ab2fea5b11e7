from datetime import timedelta
from typing import Any

from celery import shared_task
from celery.signals import worker_init
from django.db import DatabaseError, connections, transaction
from django.utils import timezone
from kombu.exceptions import OperationalError as BrokerError

from cmms.stack_room import with_room
from reliability.budgets import year_costs  # noqa: F401  A worker must know its tasks.
from reliability.causes import opening  # noqa: F401  A worker must know its task.
from reliability.dashboard import snapshots  # noqa: F401  A worker must know its task.
from reliability.health import report  # noqa: F401  A worker must know its tally.
from reliability.mailing import delivery, requesting
from reliability.models import Assessment
from reliability.pipeline import worker
from reliability.pipeline.stale_marks import mark_stale
from reliability.pipeline.subjects import by_family
from reliability.proposing import runs
from reliability.workbench import long_runs

# Shorter than a day, so that the nightly run takes in everything from the night before.
AGED_AFTER = timedelta(hours=12)


@shared_task
def refresh() -> None:
    """Recompute whatever is marked stale. Beat also sends this as a sweep, for messages that were lost."""
    with_room(worker.refresh_stale)


@shared_task
@transaction.atomic
def age() -> None:
    """Mark the results of units in service stale, since those units age without any record being made."""
    aged = Assessment.objects.filter(is_ageing=True, computed_at__lt=timezone.now() - AGED_AFTER)
    if subjects := set(aged.order_by().values_list("subject", flat=True)):
        mark_stale(by_family(sorted(subjects)), is_routine=True)


@shared_task
def run_studies() -> None:
    """Run the queued studies. Beat also sends this, for lost messages and for runs whose worker died."""
    long_runs.run_waiting()


@shared_task
def propose_weeks() -> None:
    """Make the proposals that wait. Beat also sends this, for lost messages and for runs whose worker died."""
    runs.run_waiting()


@shared_task
def mail_reports() -> None:
    """Queue the subscribers' monthly report when it is due, and send whatever waits."""
    requesting.queue_monthly()
    delivery.send_due()


@worker_init.connect
def resume(**kwargs: Any) -> None:
    """When a worker starts, take up the claims of a dead one and any nightly run that was missed."""
    try:
        worker.release_claims()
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
