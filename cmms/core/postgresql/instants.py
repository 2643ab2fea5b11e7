from datetime import UTC, datetime
from typing import Any

from psycopg import adapters
from psycopg.abc import AdaptContext
from psycopg.adapt import Loader


class InstantLoader(Loader):
    """Reads the instants of a session in UTC with psycopg's compiled loader. Django's parses each one in Python."""

    # Django goes back to its own loader for a connection in any other zone.
    timezone = UTC

    def __init__(self, oid: int, context: AdaptContext | None = None) -> None:
        super().__init__(oid, context)
        compiled: Any = adapters.get_loader(oid, self.format)
        self.compiled = compiled(oid, context)

    def load(self, data: Any) -> datetime:
        return self.compiled.load(data)
