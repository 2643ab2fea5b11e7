"""What the API shows of other records on this app's."""

from collections.abc import Iterator
from typing import Any

from cmms.core.services.touches import shown_elsewhere
from reliability.models import Countermeasure
from workorders.models import WorkOrder


@shown_elsewhere(WorkOrder, "status", "completed_at", when_new=False)
def countermeasures_done(orders: list[WorkOrder]) -> Iterator[Any]:
    yield Countermeasure.objects.filter(order__in=[order for order in orders if not order.is_open])
