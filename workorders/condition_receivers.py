"""Signal receivers that turn condition alerts into work requests."""

from collections.abc import Sequence
from typing import Any

from django.dispatch import receiver
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.core.access import PLANNERS
from cmms.core.display import instant, number
from cmms.core.languages import filled_for_each_reader, site_language
from cmms.core.services import Change
from cmms.core.services.notifications import notify, users_with
from equipment.models import Alert, Level
from equipment.signals import alerts_changed
from workorders.models import Priority, Status, WorkKind, WorkOrder
from workorders.models.terms import OPEN
from workorders.services.orders import orders


@receiver(alerts_changed)
def request_work(changes: Sequence[Change[Alert]], **kwargs: Any) -> None:
    """Create a work request for an alert. A point has one open request at most: a further excursion joins it."""
    requests: dict[int, WorkOrder] = {}
    for change in (change for change in changes if change.touches("level")):
        alert = change.record
        if alert.point_id not in requests:
            standing = WorkOrder.objects.filter(alerts__point=alert.point_id, status__in=OPEN).first()
            with site_language():
                requests[alert.point_id] = standing or orders.save(_request_for(alert), by=None)
        request = requests[alert.point_id]
        Alert.objects.filter(pk=alert.pk).update(request=request)
        if alert.level == Level.LIMIT and request.priority != Priority.URGENT:
            request.priority = Priority.URGENT
            orders.save(request, by=None, reason=_("The limit was reached"))
            text = filled_for_each_reader(gettext_lazy("The limit was reached: %(point)s"), point=alert.point)
            notify([*users_with(PLANNERS), *request.assignees.all()], text, request)


def _request_for(alert: Alert) -> WorkOrder:
    point = alert.point
    words = {
        "alert": alert.reference,
        "value": f"{number(alert.peak, 6)} {point.unit}".strip(),
        "when": instant(alert.raised_at),
    }
    return WorkOrder(
        title=((_("Too high: %s") if alert.is_high else _("Too low: %s")) % point.name)[:200],
        description=_("%(alert)s, raised on %(when)s. The worst reading so far is %(value)s.") % words,
        equipment=point.equipment,
        component=point.equipment.equipment_type.components.filter(pk=point.component_id or 0).first(),
        kind=WorkKind.CONDITION_BASED,
        priority=Priority.URGENT if alert.level == Level.LIMIT else Priority.HIGH,
        status=Status.REQUESTED,
    )
