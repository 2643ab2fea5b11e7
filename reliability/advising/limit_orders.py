"""The work orders that deal with a measurement point that is nearing its limit."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from django.db.models import Q

from equipment.models import MeasurementPoint
from reliability.keys import PopulationKey, Question, SubjectKind, Topic
from reliability.models import Decision
from workorders.models import Status, WorkKind, WorkOrder
from workorders.models.terms import OPEN, patching

# A decision that does not name its order was stored within this time of it.
MOMENT = timedelta(seconds=5)


def limit_topic(point: MeasurementPoint) -> Topic:
    return PopulationKey(SubjectKind.POINT.of(point.pk)).topic(Question.LIMIT)


def advised_orders(topics: Sequence[str]) -> dict[str, list[int]]:
    """By topic, the ids of the orders that applying its advice has planned."""
    found: dict[str, list[int]] = defaultdict(list)
    for decision in Decision.objects.filter(topic__in=topics, is_applied=True):
        found[decision.topic] += [decision.basis["order"]] if "order" in decision.basis else _made_with(decision)
    return found


def _made_with(decision: Decision) -> list[int]:
    made = WorkOrder.objects.filter(
        equipment=decision.equipment_id or 0,
        kind=WorkKind.CONDITION_BASED,
        created_by=decision.created_by_id,
        created_at__range=(decision.created_at - MOMENT, decision.created_at),
    )
    return list(made.order_by("-pk").values_list("pk", flat=True)[:1])


def is_dealt_with(point: MeasurementPoint, limit_on: date, today: date) -> bool:
    """Whether an open order is in time for the limit: the advice's own, the alert's, or one that renews the thing."""
    topic = limit_topic(point)
    addresses = Q(pk__in=advised_orders([topic])[topic]) | Q(alerts__point=point) | Q(renews_machine=True)
    if point.component_id:
        addresses |= Q(renews=point.component_id) | Q(failure__component=point.component_id)
    # Once the limit has passed, an order that is overdue and not begun has slipped past it.
    is_due = Q(due_on__lte=limit_on) if today <= limit_on else Q(due_on=today)
    orders = WorkOrder.objects.filter(addresses, equipment=point.equipment_id, status__in=OPEN).exclude(patching())
    return orders.filter(is_due | Q(status=Status.IN_PROGRESS)).exists()
