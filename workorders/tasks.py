from celery import shared_task

from workorders.lubrication import outlooks
from workorders.scheduling import due_orders


@shared_task
def raise_due() -> None:
    """Raise the orders that have come due with the passing of time. Beat sends this as a sweep."""
    due_orders.raise_due()
    outlooks.count_missing()
