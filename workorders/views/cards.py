"""Order cards with their next step, and the change stamp that refreshes the workshop's screens."""

from collections.abc import Sequence
from datetime import date
from functools import cached_property
from typing import Any, ClassVar, NamedTuple
from urllib.parse import urlencode

from django.db.models import Case, F, When, prefetch_related_objects
from django.utils import timezone
from django_stubs_ext import StrOrPromise

from cmms.core import registry
from cmms.core.declarations import Action
from cmms.core.models import Record
from cmms.core.views.base import Page
from equipment.models import Equipment
from workorders import tables
from workorders.models import Priority, Status, WorkOrder
from workorders.models.procedure import FlowStep
from workorders.services import procedure
from workorders.week.needs import Parts, parts_of

# A card offers the first of these that the user may take.
NEXT_STEPS: dict[str, tuple[FlowStep, ...]] = {
    Status.REQUESTED: (FlowStep.PLAN, FlowStep.START),
    Status.PLANNED: (FlowStep.START,),
    Status.IN_PROGRESS: (FlowStep.COMPLETE,),
    Status.ON_HOLD: (FlowStep.START,),
    Status.COMPLETED: (FlowStep.ACCEPT,),
}
URGENCY = Case(*(When(priority=priority, then=rank) for rank, priority in enumerate(reversed(Priority.values))))
BY_URGENCY = (URGENCY.asc(), F("due_on").asc(nulls_last=True), F("pk").asc())
BY_DATE = (F("due_on").asc(nulls_last=True), URGENCY.asc(), F("pk").asc())

# Several, because a slow transaction may commit its change behind a later one.
CHANGES_IN_A_STAMP = 20


class Card(NamedTuple):
    order: WorkOrder
    next_step: Action | None
    # Whether it leads to the job screen, rather than to the order's page.
    is_job: bool = False
    parts: Parts = Parts.NONE

    @property
    def status(self) -> str:
        return tables.badge(Status, self.order.status)

    @property
    def priority(self) -> str:
        is_pressing = self.order.is_open and self.order.priority in (Priority.HIGH, Priority.URGENT)
        return tables.badge(Priority, self.order.priority) if is_pressing else ""


class Pile(NamedTuple):
    """The first cards of some orders, and the list that holds all of them."""

    title: StrOrPromise
    cards: list[Card]
    total: int
    url: str

    @property
    def rest(self) -> int:
        return self.total - len(self.cards)


def list_url(**filters: object) -> str:
    return f"{registry.kind_of(WorkOrder).url('list')}?{urlencode(filters)}"


class WorkPage(Page):
    # A change to any of these models may change the page, and so may midnight.
    shows: ClassVar[Sequence[type[Record]]] = (WorkOrder, Equipment)

    @cached_property
    def today(self) -> date:
        return timezone.localdate()

    @cached_property
    def orders(self) -> Any:
        return WorkOrder.objects.visible_to(self.request.user).select_related("equipment")

    @cached_property
    def allowed_steps(self) -> set[FlowStep]:
        return procedure.allowed_steps(self.request.user)

    def stamp(self) -> object:
        trails = (model.history.order_by("-pk").values_list("pk", flat=True) for model in self.shows)
        return self.today, [list(trail[:CHANGES_IN_A_STAMP]) for trail in trails]

    def pile(self, title: StrOrPromise, orders: Any, url: str, shown: int) -> Pile:
        first = list(orders[:shown])
        total = orders.count() if len(first) == shown else len(first)
        return Pile(title, [Card(order, self._next_step(order)) for order in first], total, url)

    def pile_context(self, piles: list[Pile]) -> dict[str, Any]:
        orders = [card.order for pile in piles for card in pile.cards]
        prefetch_related_objects(orders, "assignees")
        parts = parts_of(orders)
        piles = [pile._replace(cards=[c._replace(parts=parts[c.order.pk]) for c in pile.cards]) for pile in piles]
        return {"piles": piles, "back": urlencode({"next": self.request.get_full_path()})}

    def _next_step(self, order: WorkOrder) -> Action | None:
        steps = [step for step in NEXT_STEPS.get(order.status, ()) if step in self.allowed_steps]
        actions = registry.kind_of(WorkOrder).actions
        return next(
            (action for step in steps for action in actions if action.name == step and action.offered(order)), None
        )
