"""Recognises rows that have no code among the stored records, by content and by place among identical rows."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import models

from cmms.core.models import ReferencedRecord
from cmms.tabular.cells import tidy
from cmms.tabular.importing.targets import is_required

Content = tuple[str, ...]

# Instants are compared to the second.
SECOND = timedelta(seconds=1)


def comparable(value: Any) -> str:
    """Normalise a value, dropping what a spreadsheet may change. Stored fingerprints depend on this."""
    if value is None:
        return ""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, datetime):
        return str((value.timestamp() + 0.5) // 1)
    return f"{value.normalize():f}" if isinstance(value, Decimal) else str(value)


def content_of(record: Any, fields: Sequence[Any]) -> Content:
    return tuple([comparable(getattr(record, field.attname)) for field in fields])


def unrecognised(records: Sequence[Any], fields: Sequence[Any], stored: Any, claimed: Set[int]) -> list[Any]:
    """The unsaved records that match no stored one, each with its fingerprint.

    `fields` are the file's, and `claimed` are the stored records that its other rows stand for. A stored record matches
    one row only: by its present content if it can, else by the row that it was imported from.
    """
    if not records:
        return []
    contents = [content_of(record, fields) for record in records]
    pending, marks = _Pending(contents, claimed), _Fingerprints(fields)
    origin = {marks.of(content, place): content for content, rows in pending.rows.items() for place in range(rows)}
    equal = [found for found in _stored_contents(records, fields, stored) if found[0] in pending.rows]
    for content, pk, _mark in sorted(equal, key=lambda found: origin.get(found[2]) != found[0]):
        pending.match(content, pk)
    if isinstance(records[0], ReferencedRecord) and pending.rows.total():
        for pk, mark in stored.exclude(fingerprint="").values_list("pk", "fingerprint").iterator():
            if mark in origin:
                pending.match(origin.pop(mark), pk)

    unused = defaultdict(list)
    for mark, content in reversed(origin.items()):
        unused[content].append(mark)
    new = []
    for record, content in zip(records, contents, strict=True):
        if pending.rows[content]:
            pending.rows[content] -= 1
            record.fingerprint = unused[content].pop() if unused[content] else ""
            new.append(record)
    return new


class _Pending:
    """Counts, by content, the rows that no stored record has matched yet."""

    def __init__(self, contents: Iterable[Content], claimed: Set[int]) -> None:
        self.rows, self.claimed = Counter(contents), set(claimed)

    def match(self, content: Content, pk: int) -> None:
        if self.rows[content] and pk not in self.claimed:
            self.rows[content] -= 1
            self.claimed.add(pk)


class _Fingerprints:
    """Hashes rows, ignoring the order of the columns and any column that holds only the field's default."""

    def __init__(self, fields: Sequence[Any]) -> None:
        self.parts = sorted((field.name, index, comparable(field.get_default())) for index, field in enumerate(fields))

    def of(self, content: Content, place: int) -> str:
        parts = [f"{name}={content[index]}" for name, index, default in self.parts if content[index] != default]
        return hashlib.blake2b("\0".join([*parts, str(place)]).encode(), digest_size=16).hexdigest()


def _stored_contents(records: Sequence[Any], fields: Sequence[Any], stored: Any) -> Iterator[tuple[Content, int, str]]:
    for field in fields:
        if isinstance(field, models.DateTimeField) and is_required(field):
            stored = stored.filter(**{f"{field.name}__range": _span(getattr(r, field.name) for r in records)})
    mark = "fingerprint" if isinstance(records[0], ReferencedRecord) else models.Value("")
    for pk, fingerprint, *values in stored.values_list("pk", mark, *(field.attname for field in fields)).iterator():
        yield tuple(map(comparable, values)), pk, fingerprint


def _span(instants: Iterable[datetime]) -> tuple[datetime, datetime]:
    ordered = sorted(instants)
    return ordered[0] - SECOND, ordered[-1] + SECOND
