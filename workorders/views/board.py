from typing import Any

from django.utils.translation import gettext_lazy as _

from cmms.core import registry
from cmms.core.access import READERS
from workorders.models import Status, WorkOrder
from workorders.models.procedure import FlowStep
from workorders.models.terms import OPEN
from workorders.views.cards import BY_URGENCY, WorkPage, list_url

SHOWN = 12
FILTERS = ("location", "assignees", "kind")
COLUMNS = [
    *((status, status.label, BY_URGENCY) for status in OPEN),
    (Status.COMPLETED, _("To accept"), ("-completed_at", "-pk")),
]


class BoardPage(WorkPage):
    """All the work that is under way, a column for each status."""

    template_name = "workorders/board.html"
    roles = READERS

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        chosen = {name: value for name in FILTERS if (value := self.request.GET.get(name))}
        filterset = registry.kind_of(WorkOrder).filterset_class(chosen, self.orders, user=self.request.user)
        orders = filterset.rows
        piles = [
            self.pile(title, orders.filter(status=status).order_by(*ordering), list_url(status=status, **chosen), SHOWN)
            for status, title, ordering in COLUMNS
        ]
        return {
            **context,
            **self.pile_context(piles),
            "filter_fields": [filterset.form[name] for name in FILTERS],
            "is_narrowed": bool(chosen),
            "may_ask": FlowStep.REQUEST in self.allowed_steps,
        }
