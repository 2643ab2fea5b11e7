from typing import Any

from django.db.backends.postgresql import base
from psycopg import OperationalError

from cmms.core.postgresql import sessions


class DatabaseWrapper(base.DatabaseWrapper):
    """Django's PostgreSQL backend, changed to recover from a restart at once, and to work behind a pooler."""

    pool: Any  # A property, which the stubs lack.

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
        """Check the whole pool when one connection is broken.

        A restart breaks them all. With CONN_HEALTH_CHECKS the pool finds that out one by one, and sleeps 1, 2, 4 and
        8 s in between, so a request can time out on a database that is up.
        """
        connection, pool = super().get_new_connection(conn_params), self.pool
        if not pool:
            return connection
        try:
            pool.check_connection(connection)
        except OperationalError:
            pool.putconn(connection)
            pool.check()
            return super().get_new_connection(conn_params)
        return connection

    def init_connection_state(self) -> None:
        super().init_connection_state()
        sessions.prepare(self.connection)

    def chunked_cursor(self) -> Any:
        """Behind a pooler a server-side cursor is lost with its transaction, so outside one the rows come at once."""
        if self.get_autocommit() and sessions.is_shared(self.connection):
            return self.cursor()
        return super().chunked_cursor()
