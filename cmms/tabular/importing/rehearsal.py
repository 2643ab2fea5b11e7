"""Tries changes out without keeping them, and without making other writers wait."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.db import connection, transaction


@contextmanager
def rehearsal() -> Iterator[None]:
    """A transaction that is always rolled back."""
    with _private_copy(), transaction.atomic():
        yield
        transaction.set_rollback(True)


@contextmanager
def _private_copy() -> Iterator[None]:
    """On SQLite, which has one writer at a time, point this thread at a copy of the database."""
    if connection.vendor != "sqlite" or connection.in_atomic_block:
        yield
        return
    connection.ensure_connection()
    shared = connection.connection
    # A database without a name is a temporary file that the system removes, even if the process is killed.
    with closing(connection.get_new_connection(connection.get_connection_params() | {"database": ""})) as copy:
        copy.isolation_level = None
        try:
            shared.backup(copy)
        except sqlite3.OperationalError:
            pass  # There is no room for a copy, so the others have to wait after all.
        else:
            connection.connection = copy
        try:
            yield
        finally:
            connection.connection = shared
