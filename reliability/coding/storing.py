"""Changes the coding of many failures and orders at once, with their history and their services' signals."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from copy import copy
from typing import Any, NamedTuple

from django.db.models import F
from django.utils import timezone

from cmms.core.batches import in_batches
from cmms.core.models import User
from cmms.core.models.base import REASON_LENGTH
from cmms.core.services import Change
from cmms.core.services.inserts import copy_to_history
from equipment.services import failures
from reliability.coding.entries import FAILURE, ORDER, Key, failures_of, orders_of
from workorders.models import WorkOrder
from workorders.services.orders import orders

Renewal: Any = WorkOrder.renews.through


class Coding(NamedTuple):
    component_id: int | None
    coded_by: str
    # A failure has the one, and an order the other: the ids of what it renews, in order.
    remedy: str
    renews: list[int]


class Edit(NamedTuple):
    kind: str
    pk: int
    before: Coding
    after: Coding


# From a record's key and its present coding, its new coding. None leaves it alone.
Recoding = Callable[[Key, Coding], Coding | None]


def recode(type_id: int, keys: Collection[Key], recoding: Recoding, *, by: User, reason: str) -> list[Edit]:
    """Call this in a transaction, with components that the type lists. Only records that the user sees are changed."""
    edits: list[Edit] = []
    for kind, store in ((FAILURE, _recode_failures), (ORDER, _recode_orders)):
        for ids in in_batches(sorted({pk for key_kind, pk in keys if key_kind == kind})):
            edits += store(type_id, ids, recoding, by, reason)
    return edits


def _recode_failures(type_id: int, ids: list[int], recoding: Recoding, by: User, reason: str) -> list[Edit]:
    edits, changes = [], {}
    for failure in _locked(failures_of(type_id, by).filter(pk__in=ids)):
        before = Coding(failure.component_id, failure.coded_by, failure.remedy, [])
        if (after := recoding((FAILURE, failure.pk), before)) and after != before:
            edits.append(Edit(FAILURE, failure.pk, before, after))
            changes[failure.pk] = _changed(failure, after, by)
            failure.remedy = after.remedy
    codings = {edit.pk: edit.after for edit in edits}
    linked = [_changed(o, codings[o.failure_id], by) for o in _locked(WorkOrder.objects.filter(failure__in=codings))]
    _write(list(changes.values()), ("component_id", "coded_by", "remedy"), reason)
    _write(linked, ("component_id", "coded_by"), reason)
    if changes:
        failures.announce(list(changes.values()))
    if linked:
        orders.announce(linked)
    return edits


def _recode_orders(type_id: int, ids: list[int], recoding: Recoding, by: User, reason: str) -> list[Edit]:
    locked = _locked(orders_of(type_id, by).filter(pk__in=ids, failure=None))
    renewals = Renewal.objects.filter(workorder__in=ids).order_by("component_id")
    edits, changes, renews = [], [], defaultdict(list)
    for pk, component_id in renewals.values_list("workorder", "component"):
        renews[pk].append(component_id)
    for order in locked:
        before = Coding(order.component_id, order.coded_by, "", renews[order.pk])
        if (after := recoding((ORDER, order.pk), before)) and after != before:
            edits.append(Edit(ORDER, order.pk, before, after))
            changes.append(_changed(order, after, by))
    relinked = [edit for edit in edits if edit.before.renews != edit.after.renews]
    Renewal.objects.filter(workorder__in=[edit.pk for edit in relinked]).delete()
    Renewal.objects.bulk_create(Renewal(workorder_id=e.pk, component_id=pk) for e in relinked for pk in e.after.renews)
    _write(changes, ("component_id", "coded_by"), reason)
    if changes:
        orders.announce(changes)
    return edits


def _locked(records: Any) -> list[Any]:
    return list(records.select_for_update(of=["self"], no_key=True).order_by("pk"))


def _changed(record: Any, coding: Coding, by: User) -> Change[Any]:
    change = Change(record, copy(record), by)
    record.component_id, record.coded_by = coding.component_id, coding.coded_by
    return change


def _write(changes: Sequence[Change[Any]], fields: tuple[str, ...], reason: str) -> None:
    if not changes:
        return
    records, now = [change.record for change in changes], timezone.now()
    model, by, alike = type(records[0]), changes[0].by, defaultdict(list)
    for record in records:
        record.version, record.updated_at = record.version + 1, now
        alike[tuple(getattr(record, name) for name in fields)].append(record.pk)
    for values, ids in alike.items():
        written = dict(zip(fields, values, strict=True))
        model.objects.filter(pk__in=ids).update(**written, version=F("version") + 1, updated_at=now)
    entry = {"history_date": now, "history_type": "~", "history_change_reason": reason[:REASON_LENGTH]}
    for links, ids in _by_links(records).items():
        copy_to_history(model, ids, entry | {"history_user_id": by and by.pk, "links": json.loads(links)})


def _by_links(records: Sequence[Any]) -> dict[str, list[int]]:
    """The records' ids by the JSON of their many-to-many links, which each version in the history holds."""
    model, groups = type(records[0]), defaultdict(list)
    fields = model._meta.many_to_many
    links: dict[int, dict[str, list[str]]] = {record.pk: {field.name: [] for field in fields} for record in records}
    for field in fields:
        path = f"{field.name}__{field.related_model.code_field}"
        for pk, code in model.objects.filter(pk__in=links, **{f"{path}__isnull": False}).values_list("pk", path):
            links[pk][field.name] = sorted([*links[pk][field.name], code])
    for record in records:
        groups[json.dumps(links[record.pk])].append(record.pk)
    return groups
