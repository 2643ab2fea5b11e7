from celery import shared_task

from inventory import summaries
from workorders.annual import views  # noqa: F401  A worker must know its tally.
from workorders.counter import queues  # noqa: F401  A worker must know its tally.
from workorders.lubrication import outlooks
from workorders.scheduling import due_orders
from workorders.warranty import endings


@shared_task
def raise_due() -> None:
    """Raise the orders that have come due with time, and renew the sums that pages read. Beat sends this as a sweep."""
    due_orders.raise_due()
    outlooks.count_missing()
    summaries.sum_up_outdated()


@shared_task
def tell_of_warranties() -> None:
    """Tell managers of the warranties that are about to end. Beat sends this as a sweep."""
    endings.tell_managers()
