"""Reads a table as the input rows of an analysis."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import fields as api

from cmms.core.errors import RuleBroken
from cmms.tabular.cells import Cell
from cmms.tabular.readers.conventions import Column, Reader, read_columns
from cmms.tabular.readers.numbers import HoursReader, NumberReader
from cmms.tabular.readers.words import BooleanReader, ChoiceReader, TextReader
from cmms.tabular.table import Rejection, Table


def rows_for(
    table: Table,
    serializer_fields: Mapping[str, api.Field],
    mapping: Mapping[str, str] | None = None,
    *,
    decimal: str | None = None,
) -> list[tuple[int, dict[str, Any]]]:
    """Each row with its line, as plain values by field. `mapping` names a field's column. Empty cells are left out."""
    columns = {}
    for name, index in _column_indexes(table, serializer_fields, mapping or {}).items():
        cells = table.column(index)
        columns[name] = Column(table.headers[index], _reader(serializer_fields[name], cells), cells)
    if table.misshapen:
        raise RuleBroken(table.misshapen[0].message)
    values = read_columns(table, columns, {"decimal": decimal})
    rows = []
    for position, (line, _cells) in enumerate(table.rows):
        row = {}
        for name, column in columns.items():
            value, field = values[name][position], serializer_fields[name]
            if value is None and field.required:
                value = Rejection(line, _("This cell must be filled."), column.header)
            if isinstance(value, Rejection):
                raise RuleBroken(value.message)
            if value is not None:
                row[name] = _as_number(field, value)
        rows.append((line, row))
    return rows


def _column_indexes(table: Table, fields: Mapping[str, api.Field], mapping: Mapping[str, str]) -> dict[str, int]:
    if unknown := sorted(mapping.keys() - fields.keys()):
        words = {"name": unknown[0], "fields": ", ".join(fields)}
        raise RuleBroken(_("There is no field “%(name)s”. The fields are: %(fields)s.") % words)
    places = {name: table.index(column) for name, column in mapping.items()}
    if table.header_line is None and not mapping:
        if len(table.headers) > len(fields):
            raise RuleBroken(_("The table has more columns than these: %s. Add a header row.") % ", ".join(fields))
        places = dict(zip(fields, range(len(table.headers)), strict=False))
    for name, field in fields.items():
        found = table.find([name, str(field.label or name)])
        if name not in places and found is not None and found not in places.values():
            places[name] = found
        if name not in places and field.required:
            message = _("No column is named “%(name)s”. Rename one, or give --map %(name)s=COLUMN: %(headers)s.")
            raise RuleBroken(message % {"name": name, "headers": ", ".join(table.headers)})
    return places


def _reader(field: api.Field, cells: Sequence[Cell]) -> Reader:
    if isinstance(field, api.BooleanField):
        return BooleanReader(cells)
    if isinstance(field, api.ChoiceField):
        return ChoiceReader(field.choices)
    if isinstance(field, api.IntegerField):
        return NumberReader(places=0)
    if isinstance(field, api.DecimalField):
        return NumberReader(field.decimal_places)
    return HoursReader() if isinstance(field, api.FloatField) else TextReader()


def _as_number(field: api.Field, value: Any) -> Any:
    if isinstance(field, api.IntegerField):
        return int(value)
    return float(value) if isinstance(field, api.FloatField | api.DecimalField) else value
