"""Stores checked records with their links and their history, new ones in bulk."""

import json
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import CharField, Value
from django.db.models.functions import Cast, Concat
from django.utils import timezone

from cmms.core.batches import in_batches
from cmms.core.models import NumberedRecord, Record, User
from cmms.core.text import code_key


def write(records: Sequence[Record], by: User | None) -> None:
    now, new = timezone.now(), []
    for record in records:
        record.version, record.updated_at = record.version + 1, now
        if record.pk is None:
            record.created_by, record.created_at = by, now
            new.append(record)
            continue
        while record.pending_links:
            name, linked = record.pending_links.popitem()
            getattr(record, name).set(linked)
        record.save()
    if not new:
        return
    model = type(new[0])
    model.objects.bulk_create(new, batch_size=500)
    for unnumbered in in_batches(r for r in new if isinstance(r, NumberedRecord) and not r.reference):
        _number(unnumbered)
    for links, alike in _link(new).items():
        for batch in in_batches(alike):
            extra = {"links": json.loads(links)}
            model.history.bulk_history_create(batch, default_date=now, custom_historical_attrs=extra)


def _number(records: Sequence[Any]) -> None:
    stored, prefix = type(records[0]).objects, records[0].number_prefix
    taken = set(stored.filter(key__in=[code_key(f"{prefix}{r.pk}") for r in records]).values_list("key", flat=True))
    plain = []
    for record in records:
        record.reference = f"{prefix}{record.pk}"
        record.refresh_lookups()
        if record.key not in taken:
            plain.append(record.pk)
            continue
        # An imported record brought this very number.
        while stored.with_code(record.reference).exists():
            record.reference += "A"
        record.refresh_lookups()
        stored.filter(pk=record.pk).update(reference=record.reference, key=record.key, search_text=record.search_text)
    number = Cast("pk", CharField())
    key = Concat(Value(code_key(prefix)), number)
    searched = Concat("search_text", Value(" "), key, output_field=CharField())
    stored.filter(pk__in=plain).update(reference=Concat(Value(prefix), number), key=key, search_text=searched)


def _link(new: Sequence[Record]) -> dict[str, list[Record]]:
    """Store the records' many-to-many links, and group the records by the JSON of those links."""
    fields: Sequence[Any] = new[0]._meta.many_to_many
    if not fields:
        return {"{}": list(new)}
    for field in fields:
        through, source, other = field.remote_field.through, field.m2m_field_name(), field.m2m_reverse_field_name()
        pairs = ((record, linked) for record in new for linked in set(record.pending_links.get(field.name, ())))
        through.objects.bulk_create((through(**{source: record, other: linked}) for record, linked in pairs), 500)
    groups = defaultdict(list)
    for record in new:
        codes = {f.name: sorted({other.natural_code for other in record.pending_links.pop(f.name, ())}) for f in fields}
        groups[json.dumps(codes)].append(record)
    return groups
