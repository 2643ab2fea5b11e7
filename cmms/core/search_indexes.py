"""Trigram indexes, which only PostgreSQL has, for searching inside text. They are derived, so in no migration."""

import logging
from typing import Any

from django.apps import apps
from django.db import DatabaseError, connections, transaction

logger = logging.getLogger(__name__)


def create_missing(using: str, **kwargs: Any) -> None:
    connection = connections[using]
    if connection.vendor != "postgresql":
        return
    try:
        with transaction.atomic(using), connection.cursor() as cursor:
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            present = set(connection.introspection.table_names(cursor))
            for table in {m._meta.db_table for m in apps.get_models() if getattr(m, "is_numerous", False)} & present:
                # Every search scans the entries that wait to be merged, so few may wait.
                cursor.execute(
                    f"CREATE INDEX IF NOT EXISTS {table}_trigrams ON {table} "
                    "USING gin (search_text gin_trgm_ops) WITH (gin_pending_list_limit = 256)"
                )
    except DatabaseError as error:
        logger.warning("Search will read whole tables, as the extension pg_trgm cannot be used: %s", error)
