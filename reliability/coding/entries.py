"""The failures and work orders of a type as the coding page sees them. An order with a failure is that failure."""

from collections.abc import Collection
from functools import lru_cache
from typing import Any, NamedTuple

from django.db.models import Exists, FloatField, OuterRef, Q, TextField, Value
from django.db.models.functions import Cast, Coalesce, Left, NullIf
from django.utils.translation import gettext_lazy as _

from cmms.core.batches import in_batches, raw_rows
from cmms.core.models import User
from equipment.models import Failure, Remedy
from reliability.engine import action_of
from reliability.engine.texts import LONGEST_TEXT
from workorders.models import WorkOrder
from workorders.models.terms import CORRECTIVE, DONE, DROPPED

FAILURE, ORDER = "failure", "order"
ACTIONS = {"replaced": _("Replaced"), "repaired": _("Repaired"), "adjusted": _("Adjusted"), "inspected": _("Inspected")}
REMEDIES = {
    "replaced": Remedy.NEW_PART,
    "repaired": Remedy.REPAIR,
    "adjusted": Remedy.ADJUSTMENT,
    "inspected": Remedy.INSPECTION,
}

# FAILURE or ORDER, and the record's id.
Key = tuple[str, int]


class Entry(NamedTuple):
    kind: str
    pk: int
    text: str
    cost: float
    component_id: int | None
    coded_by: str
    remedy: str
    # Whether it is planned work that is done, and so renews what it replaced.
    may_renew: bool

    @property
    def key(self) -> Key:
        return self.kind, self.pk

    @property
    def is_open(self) -> bool:
        return self.component_id is None and not self.coded_by


@lru_cache(maxsize=2**16)
def read_action(text: str) -> str:
    return action_of(text)


def failures_of(type_id: int, user: User) -> Any:
    return Failure.objects.visible_to(user).filter(equipment__equipment_type=type_id).order_by("pk")


def orders_of(type_id: int, user: User) -> Any:
    return WorkOrder.objects.visible_to(user).filter(equipment__equipment_type=type_id).order_by("pk")


def lone_orders_of(type_id: int, user: User) -> Any:
    """The orders without a failure, except those dropped and those that already say what they are for."""
    renews = Exists(WorkOrder.renews.through.objects.filter(workorder=OuterRef("pk")))
    is_explained = Q(component=None, coded_by="") & (Q(plan__isnull=False) | Q(renews_machine=True) | renews)
    return orders_of(type_id, user).filter(failure=None).exclude(status__in=DROPPED).exclude(is_explained)


def failure_text() -> Left:
    return Left(
        Coalesce(NullIf("description", Value("")), "order__title", Value(""), output_field=TextField()), LONGEST_TEXT
    )


def load(type_id: int, user: User) -> list[Entry]:
    return [*_failures(failures_of(type_id, user)), *_orders(lone_orders_of(type_id, user))]


def load_chosen(type_id: int, user: User, keys: Collection[Key]) -> list[Entry]:
    found = []
    for kind, read, records in ((FAILURE, _failures, failures_of), (ORDER, _orders, lone_orders_of)):
        for ids in in_batches(sorted({pk for key_kind, pk in keys if key_kind == kind})):
            found += read(records(type_id, user).filter(pk__in=ids))
    return found


def load_coded_as(type_id: int, user: User, component_id: int) -> list[Entry]:
    failures, orders = (of(type_id, user).filter(component=component_id) for of in (failures_of, lone_orders_of))
    return [*_failures(failures), *_orders(orders)]


def _failures(failures: Any) -> list[Entry]:
    rows = failures.values_list("pk", failure_text(), Cast("cost", FloatField()), "component", "coded_by", "remedy")
    return [
        Entry(FAILURE, pk, text, max(cost or 0, 0), component, coded_by, remedy, False)
        for pk, text, cost, component, coded_by, remedy in raw_rows(rows)
    ]


def _orders(orders: Any) -> list[Entry]:
    rows = orders.values_list("pk", "title", Cast("cost", FloatField()), "component", "coded_by", "kind", "status")
    return [
        Entry(ORDER, pk, text, max(cost, 0), component, coded_by, "", status in DONE and kind not in CORRECTIVE)
        for pk, text, cost, component, coded_by, kind, status in raw_rows(rows)
    ]
