"""What a backup needs of a database beyond the ORM, for SQLite and for PostgreSQL."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, transaction


@contextmanager
def snapshot() -> Iterator[None]:
    """A read-only snapshot: every query sees the database as the first one did, and no writer waits."""
    if connection.vendor == "postgresql":
        with transaction.atomic():
            _run("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        _run("BEGIN DEFERRED")  # Our atomic() begins IMMEDIATE, which takes the write lock.
        try:
            yield
        finally:
            connection.rollback()


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """A transaction in which tables may be dropped, made and altered."""
    # SQLite's schema editor needs the keys off, which cannot be done inside a transaction. It checks them as it ends.
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def lock(tables: Collection[str]) -> None:
    """Lock the tables on PostgreSQL. A SQLite transaction already holds the whole database."""
    if tables and connection.vendor == "postgresql":
        _run(f"LOCK TABLE {', '.join(map(connection.ops.quote_name, tables))}")


def has_rows(table: str) -> bool:
    return _run(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1") is not None


def empty(table: str) -> None:
    _run(f"DELETE FROM {connection.ops.quote_name(table)}")


def drop(table: str) -> None:
    _run(connection.SchemaEditorClass.sql_delete_table % {"table": connection.ops.quote_name(table)})


def last_id(model: Any) -> int:
    if not model._meta.auto_field:
        return 0
    if connection.vendor == "postgresql":
        return _run("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", *_id_column(model)) or 0
    return _run("SELECT seq FROM sqlite_sequence WHERE name = %s", model._meta.db_table) or 0


def continue_ids_after(model: Any, last: int) -> None:
    if not last:
        return
    if connection.vendor == "postgresql":
        _run("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", *_id_column(model), last)
    else:
        _run("DELETE FROM sqlite_sequence WHERE name = %s", model._meta.db_table)
        _run("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", model._meta.db_table, last)


def gather_statistics(tables: Collection[str]) -> None:
    """Analyze the tables. Without statistics PostgreSQL plans badly until its autovacuum comes round."""
    if connection.vendor == "postgresql":
        _run(f"ANALYZE {', '.join(map(connection.ops.quote_name, tables))}")


def _id_column(model: Any) -> tuple[str, str]:
    return connection.ops.quote_name(model._meta.db_table), model._meta.auto_field.column


def _run(sql: str, *values: Any) -> Any:
    """Execute SQL, and return the first value of the result, if there is one."""
    with connection.cursor() as cursor:
        cursor.execute(sql, values or None)
        row = cursor.fetchone() if cursor.description else None
    return row[0] if row else None
