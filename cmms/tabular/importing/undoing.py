"""Takes back what an import stored, as long as nothing has been built on it."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.db import router
from django.db.models import Exists, OuterRef, ProtectedError
from django.db.models.deletion import Collector
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.batches import in_batches
from cmms.core.declarations import Kind
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import Record, User
from cmms.core.services import attachments
from cmms.core.services.journal import Entry
from cmms.core.text import code_key
from cmms.tabular.importing.references import with_keys
from cmms.tabular.importing.rules import rules_for
from cmms.tabular.importing.targets import fields_of


def undo(entries: Sequence[Entry], finished_at: datetime, *, by: User, reason: str) -> None:
    """Undo the journal's entries. Call this in a transaction. Raises Conflict for the first record that must stay."""
    steps = [(registry.kinds[entry.kind], entry) for entry in reversed(entries)]
    # What a ledger holds is reversed, and the records that it names then have to stay.
    if ledgers := [(kind, entry, reverse) for kind, entry in steps if (reverse := rules_for(kind.model).reverse)]:
        for kind, entry, reverse in ledgers:
            for record in _latest_first(kind, entry.created):
                reverse(record, reason=reason, by=by)
        return
    for kind, entry in steps:
        _check_untouched(kind, [*entry.created, *entry.changed], finished_at, by)
    for kind, entry in steps:
        try:
            _restore(kind, entry, by, reason)
            records = _latest_first(kind, entry.created)
            _check_nothing_attached(records)
            kind.service.delete_all(records, by=by, reason=reason)
        except RuleBroken as error:
            raise Conflict(str(error)) from error


def _latest_first(kind: Kind[Any], ids: Sequence[int]) -> list[Any]:
    stored = kind.model.objects.order_by("-pk")
    return [record for batch in in_batches(sorted(ids, reverse=True)) for record in stored.filter(pk__in=batch)]


def _check_untouched(kind: Kind[Any], ids: Sequence[int], since: datetime, by: User) -> None:
    for batch in in_batches(ids):
        imported = kind.model.objects.filter(pk__in=batch)
        if by.location_ids is not None and imported.visible_to(by).count() < imported.count():
            raise Conflict(_("Some of its records are outside your locations."))
        changed = imported.filter(updated_at__gt=since)
        if not kind.model.has_running_figures:
            # The stamp also moves with what a record shows of others, such as whether a machine is down.
            changed = changed.filter(Exists(kind.model.history.filter(id=OuterRef("pk"), history_date__gt=since)))
        if edited := changed.first():
            raise Conflict(_("%s has been changed since the import.") % edited)


def _check_nothing_attached(records: Sequence[Record]) -> None:
    """Raise if the records have files or lines, which are somebody's work and would be deleted with them."""
    if not records:
        return
    model = type(records[0])
    if attachments.on_any(records):
        raise Conflict(_("Files have been added to these %s since the import.") % model._meta.verbose_name_plural)
    collector = Collector(router.db_for_write(model))
    try:
        collector.collect(records)
    except ProtectedError:
        return  # The deletion itself names what refers to them.
    for other, rows in collector.data.items():
        if other is not model and issubclass(other, Record) and rows:
            words = {"own": model._meta.verbose_name_plural, "others": other._meta.verbose_name_plural}
            raise Conflict(_("These %(own)s now have %(others)s.") % words)


def _restore(kind: Kind[Any], entry: Entry, by: User, reason: str) -> None:
    earlier = kind.model.history.filter(history_date__lt=datetime.fromisoformat(entry.at)).order_by("history_id")
    for ids in in_batches(entry.changed):
        versions = {version.id: version for version in earlier.filter(id__in=ids)}
        records = _latest_first(kind, list(versions))
        for record in records:
            record.is_correction = True
            for field in fields_of(kind):
                _take_from(versions[record.pk], record, field)
            if custom := kind.custom_fields:
                record.set_custom({custom_field: custom_field.value_of(versions[record.pk]) for custom_field in custom})
        kind.service.save_all(records, by=by, reason=reason)


def _take_from(version: Any, record: Record, field: Any) -> None:
    if field.many_to_many:
        keys = {code_key(code) for code in version.links.get(field.name, ())}
        record.pending_links[field.name] = list(with_keys(field.related_model.objects, keys).values())
    elif hasattr(version, field.attname):
        setattr(record, field.attname, getattr(version, field.attname))
