from celery import shared_task

from workorders.lubrication import outlooks
from workorders.scheduling import due_orders


@shared_task
def raise_due() -> None:
    """Beat's sweep, for what the mere passing of time has made due."""
    due_orders.raise_due()
    outlooks.count_missing()
