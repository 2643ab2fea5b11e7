"""The records of a kind as rows, with the header first."""

import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from rest_framework import serializers

from cmms.core.batches import in_batches
from cmms.core.declarations import Kind
from cmms.core.models import CustomField, User
from cmms.tabular.cells import LiteralText, is_marker
from cmms.tabular.readers.words import join_codes

CHUNK_ROWS = 900


def export_rows(kind: Kind[Any], records: Any, *, by: User) -> Iterator[list[Any]]:
    """`records` is a queryset of the kind, already narrowed to what the user may see."""
    return _entered_rows(kind, records) if kind.is_entered else _computed_rows(kind, records, by)


def export_all(kind: Kind[Any]) -> Iterator[list[Any]]:
    """Every record, for a command, which has no user."""
    overseer = User.overseer()
    return export_rows(kind, kind.model.objects.all() if kind.is_entered else kind.queryset(overseer), by=overseer)


def _entered_rows(kind: Kind[Any], records: Any) -> Iterator[list[Any]]:
    """The fields that an import takes, with other records by their codes."""
    fields = [kind.model._meta.get_field(name) for name in kind.fields]
    paths = {f.name: f"{f.name}__{f.related_model.code_field}" if f.is_relation else f.name for f in fields}
    links = {field.name: paths.pop(field.name) for field in fields if field.many_to_many}
    custom = kind.custom_fields
    yield [*kind.fields, *(field.path for field in custom)]
    stored = records.prefetch_related(None).values("pk", *paths.values(), *(["custom_values"] if custom else []))
    for chunk in in_batches(stored.iterator(CHUNK_ROWS), CHUNK_ROWS):
        owners = kind.model.objects.filter(pk__in=[row["pk"] for row in chunk])
        linked = {name: _codes_by_owner(owners, path) for name, path in links.items()}
        for row in chunk:
            values = (join_codes(linked[n][row["pk"]]) if n in links else row[paths[n]] for n in kind.fields)
            custom_cells = (_custom_cell(field, row["custom_values"] or {}) for field in custom)
            yield list(map(_as_cell, (*values, *custom_cells)))


def _custom_cell(field: CustomField, values: Mapping[str, Any]) -> Any:
    value = field.loaded(values.get(field.slot))
    return Decimal(str(value)) if isinstance(value, float) else value


def _as_cell(value: Any) -> Any:
    if isinstance(value, list):
        return "; ".join(map(str, value))
    return LiteralText(value) if isinstance(value, str) and is_marker(value) else value


def _codes_by_owner(owners: Any, path: str) -> dict[int, list[str]]:
    codes = defaultdict(list)
    for owner, code in owners.order_by(path).values_list("pk", path):
        if code:
            codes[owner].append(code)
    return codes


def _computed_rows(kind: Kind[Any], records: Any, by: User) -> Iterator[list[Any]]:
    """The fields that the API shows. A nested value gets a column for each of its parts, such as life.shape."""
    serializer = kind.serializer_class(context={"user": by})
    fields = {name: field for name, field in serializer.fields.items() if not field.write_only}
    decimals = {name for name, field in fields.items() if isinstance(field, serializers.DecimalField)}
    parts: dict[str, dict[str, None]] = {name: {} for name in fields}
    # The columns are known only after the last row, so the rows wait on disk.
    with tempfile.TemporaryFile("w+") as waiting:
        for record in records.iterator(CHUNK_ROWS):
            row: dict[str, Any] = {}
            for name, value in serializer.to_representation(record).items():
                flat = dict(_flatten(name, value))
                parts[name] |= dict.fromkeys(flat)
                row |= flat
            waiting.write(json.dumps(row, default=str) + "\n")
        headers = [header for name, found in parts.items() for header in found or [name]]
        yield headers
        waiting.seek(0)
        for row in map(json.loads, waiting):
            yield [Decimal(row[h]) if h in decimals and h in row else row.get(h) for h in headers]


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        for key, part in value.items():
            yield from _flatten(f"{name}.{key}", part)
    elif isinstance(value, list | tuple):
        texts = (item if isinstance(item, str) else json.dumps(item, default=str, ensure_ascii=False) for item in value)
        yield name, "; ".join(texts)
    elif value is not None:
        yield name, value
