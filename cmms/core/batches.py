"""Database helpers for many rows: batches, raw reads and upserts."""

from collections.abc import Collection, Iterable, Iterator
from itertools import islice
from operator import attrgetter
from typing import Any, TypeVar, cast

import psycopg
from django.db import DEFAULT_DB_ALIAS, connections, router
from django.db.models import Max, Model

from cmms.core.postgresql import sessions

T = TypeVar("T")

# Looking one key up by an `IN` clause takes as long as reading about this many.
KEYS_READ_FOR_A_LOOKUP = 5
MANY_KEYS = 5000
# Values that need no conversion, by the type of their field.
PLAIN_TYPES = {"FloatField": float, "CharField": str, "BooleanField": bool}


def in_batches(items: Iterable[T], size: int = 900) -> Iterator[list[T]]:
    """Lists short enough for an `IN` clause on every database."""
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def lock_rows(model: Any, ids: Iterable[int]) -> None:
    """Lock rows until the transaction ends. All callers lock in the order of the ids, so that none deadlock."""
    for batch in in_batches(sorted(set(ids))):
        list(model.objects.select_for_update(no_key=True).filter(pk__in=batch).order_by("pk").values("pk"))


def keys_in_use(model: Any, keys: Collection[str]) -> set[str]:
    """Those of the keys that stored records have."""
    stored = model.objects.order_by().values_list("key", flat=True)
    if len(keys) > MANY_KEYS and (stored.aggregate(last=Max("pk"))["last"] or 0) < len(keys) * KEYS_READ_FOR_A_LOOKUP:
        return set(stored.exclude(key=None)).intersection(keys)
    return {key for batch in in_batches(keys) for key in stored.filter(key__in=batch)}


def raw_rows(numbers: Any) -> list[tuple[Any, ...]]:
    """A `values_list` of plain numbers, without the conversions that take Django longer than the query."""
    with connections[numbers.db].cursor() as cursor:
        cursor.execute(*numbers.query.sql_with_params())
        return cursor.fetchall()


def plain_values(statement: str, *parameters: Any) -> list[Any]:
    """A statement's one column of numbers or texts.

    For the few queries that every request makes: Django takes five times longer to build one than to run it.
    """
    with connections[DEFAULT_DB_ALIAS].cursor() as cursor:
        cursor.execute(statement, parameters)
        return [value for (value,) in cursor.fetchall()]


def upsert(model: type[Model], rows: Iterable[Model], key: str) -> None:
    """Like `bulk_create` with `update_conflicts`, which spends most of its time compiling each wide row's SQL."""
    connection = connections[router.db_for_write(model)]
    fields: list[Any] = [field for field in model._meta.fields if not field.primary_key]
    columns, unique = (
        [connection.ops.quote_name(field.column) for field in fields],
        cast(Any, model._meta.get_field(key)),
    )
    statement = (
        f"INSERT INTO {model._meta.db_table} ({', '.join(columns)}) VALUES ({', '.join(['%s'] * len(columns))}) "
        f"ON CONFLICT ({unique.column}) DO UPDATE SET {', '.join(f'{name} = EXCLUDED.{name}' for name in columns)}"
    )
    if not (rows := list(rows)):
        return
    values = list(zip(*(_prepared(field, rows, connection) for field in fields), strict=True))
    with connection.cursor() as cursor:
        if connection.vendor != "postgresql":
            cursor.executemany(statement, values)
            return
        with connection.wrap_database_errors:
            _execute_prepared(connection.connection, statement, values)


def _prepared(field: Any, rows: Iterable[Model], connection: Any) -> list[Any]:
    """A field's values, as the database takes them."""
    plain = PLAIN_TYPES.get(field.get_internal_type())
    values = map(attrgetter(field.attname), rows)
    return [
        value if value is None or type(value) is plain else field.get_db_prep_save(value, connection)
        for value in values
    ]


def _execute_prepared(connection: psycopg.Connection[Any], statement: str, rows: list[tuple[Any, ...]]) -> None:
    """Run `executemany` as a prepared statement.

    Django's cursor would spell binary values out in hexadecimal, and have the statement planned for each row.
    """
    usual = connection.prepare_threshold
    # Behind a pooler, the statement would stay in a session that is then lent to others.
    connection.prepare_threshold = None if sessions.is_shared(connection) else 0
    try:
        with psycopg.Cursor(connection) as cursor:
            cursor.executemany(statement, rows)
    finally:
        connection.prepare_threshold = usual
