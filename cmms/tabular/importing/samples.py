"""The first records of an import in words, so that its user can see how the file was understood."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import islice
from typing import Any

from django.utils.formats import date_format
from django.utils.text import capfirst

from cmms.core import display
from cmms.core.declarations import Kind
from cmms.core.models import CustomField

SHOWN = 5


def samples_of(
    kind: Kind[Any], records: Sequence[Any], fields: Sequence[Any], custom: Sequence[CustomField] = ()
) -> Iterator[dict[str, Any]]:
    """Describe the first new and changed records. Call this before they are saved."""
    fields = [field for field in fields if not field.many_to_many]
    for is_new in (True, False):
        shown = list(islice((record for record in records if (record.pk is None) == is_new), SHOWN))
        stored = kind.model.objects.in_bulk([record.pk for record in shown if record.pk])
        columns = {str(capfirst(f.verbose_name)): [_cell(r, stored.get(r.pk), f) for r in shown] for f in fields}
        for custom_field in custom:
            label = custom_field.path if capfirst(custom_field.name) in columns else capfirst(custom_field.name)
            columns[label] = [_cell(record, stored.get(record.pk), custom_field) for record in shown]
        if filled := {label: cells for label, cells in columns.items() if any(cells)}:
            yield {"is_new": is_new, "header": list(filled), "rows": list(zip(*filled.values(), strict=True))}


def _cell(record: Any, before: Any, field: Any) -> str:
    new, old = _text(record, field), _text(before or record, field)
    return new if new == old else f"{old or display.NOTHING} → {new or display.NOTHING}"


def _text(record: Any, field: Any) -> str:
    if isinstance(field, CustomField):
        return "" if field.value_of(record) is None else display.custom_value(field, record.custom_values)
    value = getattr(record, field.name)
    if value is None:
        return ""
    if field.choices:
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, list):
        return display.plain_value(field, value) if value else ""
    if isinstance(value, bool):
        return "✓" if value else ""
    if isinstance(value, date):
        return display.instant(value) if isinstance(value, datetime) else date_format(value)
    return display.exact(value) if isinstance(value, Decimal | float) else str(value)
