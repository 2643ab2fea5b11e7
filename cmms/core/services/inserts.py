"""Inserts many records without the SQL that `bulk_create` compiles value by value.

PostgreSQL takes them by COPY, and SQLite by one prepared statement. The models' own fields say what is stored.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from decimal import Decimal
from operator import attrgetter
from typing import Any
from uuid import uuid4

from django.db import connection, connections, models
from django.db.backends.base.base import BaseDatabaseWrapper

from cmms.core.batches import in_batches

ROWS_AT_ONCE = 2000
# By type of field, the type of value that the database takes as it is.
AS_THEY_ARE = {
    "CharField": str,
    "TextField": str,
    "BooleanField": bool,
    "FloatField": float,
    "DecimalField": Decimal,
    "ForeignKey": int,
    "IntegerField": int,
    "PositiveIntegerField": int,
    "PositiveSmallIntegerField": int,
}
# While a large batch goes in, SQLite keeps this many kibibytes of its indexes in memory.
CACHE_KIB = 12_000


def insert(records: Sequence[Any]) -> None:
    """Store new records, and give them their ids."""
    meta = records[0]._meta
    fields = _columns_of(meta)
    for record in records:
        record._prepare_related_fields_for_save(operation_name="insert")
    if connection.vendor == "postgresql":
        _copy(records, fields)
    else:
        _execute_many(_quoted(meta.db_table), records, fields)
        _take_last_ids(records)


class Staged:
    """New records as rows of a temporary table in SQLite, which is filled without the write lock."""

    def __init__(self, records: Sequence[Any]) -> None:
        self.meta = records[0]._meta
        self.table, self.fields = f"temp.staged_{uuid4().hex}", _columns_of(self.meta)
        with connection.cursor() as cursor:
            cursor.execute(f"CREATE TABLE {self.table} ({_names(self.fields)})")
            # A savepoint takes no lock, unlike `atomic`, and spares a commit for each row.
            cursor.execute("SAVEPOINT staging")
            try:
                _execute_many(self.table, records, self.fields)
            finally:
                if connection.connection.in_transaction:
                    cursor.execute("RELEASE staging")

    def insert(self, records: Sequence[Any], alike: Mapping[str, Any]) -> None:
        """Store the staged records, and give them their ids. `alike` has the values, by field, that all got since."""
        with _larger_cache():
            _insert_from(self.meta, self.fields, alike, f"{self.table} ORDER BY rowid")
        _take_last_ids(records)

    def drop(self) -> None:
        with connection.cursor() as cursor:
            cursor.execute(f"DROP TABLE IF EXISTS {self.table}")


def copy_to_history(model: Any, ids: Sequence[int], entry: Mapping[str, Any]) -> None:
    """Add a history row for each of these stored records. `entry` has the history's own fields."""
    meta, table, pk = model.history.model._meta, _quoted(model._meta.db_table), _quoted(model._meta.pk.column)
    fields = _columns_of(meta)
    if list(ids) == list(range(ids[0], ids[0] + len(ids))):
        with _larger_cache():
            _insert_from(meta, fields, entry, f"{table} WHERE {pk} BETWEEN %s AND %s ORDER BY {pk}", ids[0], ids[-1])
        return
    for batch in in_batches(ids):
        marks = ", ".join(["%s"] * len(batch))
        _insert_from(meta, fields, entry, f"{table} WHERE {pk} IN ({marks}) ORDER BY {pk}", *batch)


def _insert_from(meta: Any, fields: Sequence[Any], alike: Mapping[str, Any], source: str, *bounds: int) -> None:
    selected = ", ".join("%s" if field.attname in alike else _quoted(field.column) for field in fields)
    values = [field.get_db_prep_save(alike[field.attname], connection) for field in fields if field.attname in alike]
    statement = f"INSERT INTO {_quoted(meta.db_table)} ({_names(fields)}) SELECT {selected} FROM {source}"
    with connection.cursor() as cursor:
        cursor.execute(statement, [*values, *bounds])


def _execute_many(table: str, records: Sequence[Any], fields: Sequence[Any]) -> None:
    with connection.cursor() as cursor:
        for batch in in_batches(records, ROWS_AT_ONCE):
            columns = [_prepared(field, batch) for field in fields]
            # Most columns of a history are empty, and None is the slowest value to bind.
            filled = [column.count(None) < len(column) for column in columns]
            marks = ", ".join("%s" if is_filled else "NULL" for is_filled in filled)
            rows = zip(*(column for column, is_filled in zip(columns, filled, strict=True) if is_filled), strict=True)
            cursor.executemany(f"INSERT INTO {table} ({_names(fields)}) VALUES ({marks})", list(rows))


def _take_last_ids(records: Sequence[Any]) -> None:
    """SQLite has one writer, so the rows that were just inserted have the last ids, in their order."""
    with connection.cursor() as cursor:
        [last] = cursor.execute("SELECT last_insert_rowid()").fetchone()
    _mark_stored(records, range(last - len(records) + 1, last + 1))


def _copy(records: Sequence[Any], fields: Sequence[Any]) -> None:
    meta = records[0]._meta
    table, fields = _quoted(meta.db_table), [meta.pk, *fields]
    with connection.cursor() as cursor, connection.wrap_database_errors:
        reserving = "SELECT nextval((SELECT pg_get_serial_sequence(%s, %s)::regclass)) FROM generate_series(1, %s)"
        cursor.execute(reserving, [table, meta.pk.column, len(records)])
        ids = sorted(pk for (pk,) in cursor.fetchall())
        with cursor.copy(f"COPY {table} ({_names(fields)}) FROM STDIN") as copy:
            for start in range(0, len(records), ROWS_AT_ONCE):
                batch = slice(start, start + ROWS_AT_ONCE)
                for row in zip(ids[batch], *(_prepared(field, records[batch]) for field in fields[1:]), strict=True):
                    copy.write_row(row)
    _mark_stored(records, ids)


def _mark_stored(records: Sequence[Any], ids: Sequence[int]) -> None:
    name, alias = records[0]._meta.pk.attname, connection.alias
    for record, pk in zip(records, ids, strict=True):
        setattr(record, name, pk)
        record._state.adding, record._state.db = False, alias


def _prepared(field: Any, records: Sequence[Any]) -> list[Any]:
    """A field's values as the database takes them."""
    database = connections[connection.alias]
    if (
        isinstance(field, models.FileField)
        or getattr(field, "auto_now", False)
        or getattr(field, "auto_now_add", False)
    ):
        values = [field.pre_save(record, add=True) for record in records]
    else:
        values = list(map(attrgetter(field.attname), records))
    types = set(map(type, values)) - {type(None)}
    if types <= {AS_THEY_ARE.get(field.get_internal_type())}:
        return values
    prepare = _preparer(field, database)
    if all(value is values[0] for value in values):
        return [prepare(values[0])] * len(values)
    return list(map(prepare, values))


def _preparer(field: Any, database: BaseDatabaseWrapper) -> Callable[[Any], Any]:
    has_instants, wants_text = type(field) is models.DateTimeField, database.vendor == "sqlite"

    def prepare(value: Any) -> Any:
        if has_instants and type(value) is datetime and value.tzinfo:
            return value.astimezone(UTC).isoformat(" ").removesuffix("+00:00") if wants_text else value
        return field.get_db_prep_save(value, database)

    return prepare


@contextmanager
def _larger_cache() -> Iterator[None]:
    if connection.vendor != "sqlite":
        yield
        return
    database = connection.connection
    [usual] = database.execute("PRAGMA cache_size").fetchone()
    database.execute(f"PRAGMA cache_size = -{CACHE_KIB}")
    try:
        yield
    finally:
        database.execute(f"PRAGMA cache_size = {usual}")


def _columns_of(meta: Any) -> list[Any]:
    return [field for field in meta.concrete_fields if not field.primary_key and not field.generated]


def _names(fields: Sequence[Any]) -> str:
    return ", ".join(_quoted(field.column) for field in fields)


def _quoted(name: str) -> str:
    return connection.ops.quote_name(name)
