"""Reads the stored versions of records as a list of who changed what."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import OuterRef, Subquery
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core import display
from cmms.core.models import Attachment, CodedRecord, CustomField, Merge, Record, User

EVENTS = {"+": "created", "~": "changed", "-": "deleted"}
EVENT_LABELS = {"created": _("Created"), "changed": _("Changed"), "deleted": _("Deleted")}


class FieldChange(NamedTuple):
    field: str
    label: StrOrPromise
    old: str
    new: str


@dataclass(frozen=True)
class Entry:
    record_id: int
    code: str
    at: datetime
    by: User | None
    event: str
    reason: str
    changes: list[FieldChange]
    # For a merge: what moved, and how clashes were settled.
    account: Sequence[str] = ()

    @property
    def event_label(self) -> StrOrPromise:
        return EVENT_LABELS[self.event]

    @property
    def reason_label(self) -> StrOrPromise:
        """The reason for a change, translated if it is a fixed note stored in English, as a worker's may be."""
        return _(self.reason) if self.reason else ""


def versions(model: type[Record], **filters: Any) -> Any:
    """Stored versions, newest first, each with the id of the one before it."""
    earlier = model.history.filter(id=OuterRef("id"), history_id__lt=OuterRef("history_id")).order_by("-history_id")
    return (
        model.history.filter(**filters)
        .annotate(previous_id=Subquery(earlier.values("history_id")[:1]))
        .select_related("history_user")
        .order_by("-history_id")
    )


def entries(model: type[Record], rows: Sequence[Any]) -> list[Entry]:
    """What each of a page of `versions` changed."""
    previous = model.history.model.objects.in_bulk([row.previous_id for row in rows if row.previous_id])
    fields = [f for f in model.history.model.tracked_fields if f.editable and not f.primary_key]
    related = {
        field.name: _named(field.related_model, {getattr(r, field.attname) for r in (*rows, *previous.values())})
        for field in fields
        if field.is_relation
    }
    custom = _custom_fields([*rows, *previous.values()])

    def readable(row: Any) -> dict[str, str]:
        if row is None:
            return {}
        shown = {name: ", ".join(codes) or display.NOTHING for name, codes in row.links.items()}
        for field in fields:
            value = getattr(row, field.attname)
            if field.is_relation and value is not None:
                shown[field.name] = str(related[field.name].get(value, _("a deleted record")))
            else:
                shown[field.name] = display.plain_value(field, value)
        return shown | {field.slot: display.custom_value(field, row.custom_values) for field in custom}

    def differences(row: Any) -> Iterator[FieldChange]:
        before = previous.get(row.previous_id)
        old, new = (readable(row), {}) if row.history_type == "-" else (readable(before), readable(row))
        for field in (*fields, *model._meta.many_to_many):
            was, now = old.get(field.name, display.NOTHING), new.get(field.name, display.NOTHING)
            if was != now:
                yield FieldChange(field.name, capfirst(field.verbose_name), was, now)
        for own in custom:
            was, now = old.get(own.slot, display.NOTHING), new.get(own.slot, display.NOTHING)
            if was != now:
                yield FieldChange(own.path, capfirst(own.name), was, now)

    return [_entry(row, getattr(row, model.code_field, ""), row.history_type, list(differences(row))) for row in rows]


def _named(model: Any, ids: set[int | None]) -> dict[int, Any]:
    """The records with these ids. One that was merged into another is given as it last was."""
    if not (ids := ids - {None}):
        return {}
    found = model.objects.names_only().order_by().in_bulk(ids)
    if (missing := ids - found.keys()) and issubclass(model, CodedRecord):
        merged = Merge.of(model).filter(former_id__in=missing).values("former_id")
        last = model.history.filter(id__in=merged, history_type="-").values("id", "code", "name")
        found |= {version["id"]: model(**version) for version in last}
    return found


def _custom_fields(rows: Sequence[Any]) -> list[CustomField]:
    """The site's own fields that these versions have values in, each as it last was: some may have been deleted."""
    slots = {slot for row in rows for slot in getattr(row, "custom_values", None) or ()}
    if not slots:
        return []
    defined = CustomField.history.order_by("history_id").values("id", "code", "name", "type")
    latest = {version["id"]: CustomField(**version) for version in defined}
    return [field for field in latest.values() if field.slot in slots]


def file_entries(record: Record) -> list[Entry]:
    """Files added to and removed from a record."""
    found = []
    for row in Attachment.history.filter(**Attachment.owner(record)).select_related("history_user"):
        was, now = (row.name, display.NOTHING) if row.history_type == "-" else (display.NOTHING, row.name)
        found.append(_entry(row, record.natural_code, "~", [FieldChange("file", _("File"), was, now)], record.pk))
    return found


def history_of(record: Record, limit: int = 200) -> list[Entry]:
    """A record's latest changes, newest first, with those of the records that were merged into it."""
    merges = list(Merge.of(record).filter(record_id=record.pk))
    accounts = {merge.history_id: merge.account for merge in merges}
    rows = list(versions(type(record), id__in=[record.pk, *(merge.former_id for merge in merges)])[:limit])
    found = zip(entries(type(record), rows), rows, strict=True)
    edits = [replace(entry, account=accounts.get(row.history_id, ())) for entry, row in found]
    return sorted([*edits, *file_entries(record)], key=lambda entry: entry.at, reverse=True)[:limit]


def _entry(row: Any, code: str, mark: str, changes: list[FieldChange], record_id: int | None = None) -> Entry:
    reason = row.history_change_reason or ""
    return Entry(record_id or row.id, code, row.history_date, row.history_user, EVENTS[mark], reason, changes)
