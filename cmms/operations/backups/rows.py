"""A table as lines of JSON that mean the same to both databases. Rows are streamed in either direction."""

import json
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from io import BufferedReader, TextIOWrapper
from itertools import islice
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.db import DEFAULT_DB_ALIAS, connection, connections, models
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

from cmms.operations.backups.archive import Damaged, reading

BATCH_ROWS = 500
# Their values pass from JSON to either database as they are. A JSONField travels as its text.
PLAIN_FIELDS = (
    models.BooleanField,
    models.CharField,
    models.FileField,
    models.FloatField,
    models.IntegerField,
    models.JSONField,
    models.TextField,
)


def stored_fields(model: Any) -> dict[str, Any]:
    return {field.column: field for field in model._meta.local_concrete_fields if not field.generated}


def dump(model: Any, output: IO[bytes]) -> int:
    """Write the rows, and return their number."""
    # As text, JSON's null stays apart from SQL's.
    columns = [
        Cast(field.attname, models.TextField()) if isinstance(field, models.JSONField) else field.attname
        for field in stored_fields(model).values()
    ]
    rows: Any = models.QuerySet(model).order_by("pk").values_list(*columns)
    encode, count = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode, 0
    with TextIOWrapper(output, "ascii", newline="\n") as text:
        for row in rows.iterator(chunk_size=BATCH_ROWS):
            text.write(encode(row) + "\n")
            count += 1
    return count


def load(model: Any, columns: list[str], lines: Any) -> int:
    """Insert the rows as they are, past every default and signal, and return their number."""
    fields = stored_fields(model)
    if sorted(columns) != sorted(fields):
        raise Damaged(model._meta.db_table)
    rows = _parsed([fields[column] for column in columns], BufferedReader(lines))
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as wrapper, connection.wrap_database_errors:
        cursor = wrapper.cursor
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            # Django's executemany keeps every row that it is given, even by a generator.
            while batch := list(islice(rows, BATCH_ROWS)):
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(columns))})", batch)
    return models.QuerySet(model).count()


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, timedelta) else str(value)


def _parsed(fields: list[Any], lines: Iterable[bytes]) -> Iterator[list[Any]]:
    readers = [(index, reader) for index, field in enumerate(fields) if (reader := _reader(field))]
    with reading():
        for line in lines:
            row = json.loads(line)
            if len(row) != len(fields):
                raise Damaged(fields[0].model._meta.db_table)
            for index, reader in readers:
                if row[index] is not None:
                    row[index] = reader(row[index])
            yield row


def _reader(field: Any) -> Callable[[Any], Any] | None:
    while field.is_relation:
        field = field.target_field
    if isinstance(field, PLAIN_FIELDS):
        return None
    if isinstance(field, models.BinaryField):
        return b64decode
    database = connections[DEFAULT_DB_ALIAS]  # The `connection` proxy is slow for a call per value.

    def read(text: str) -> Any:
        try:
            return field.get_db_prep_save(field.to_python(text), database)
        except ValidationError as error:
            raise Damaged(field) from error

    return read
