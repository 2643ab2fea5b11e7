from typing import Any

from django.db.backends.postgresql import base
from psycopg import OperationalError


class DatabaseWrapper(base.DatabaseWrapper):
    """Django's PostgreSQL backend, changed to check the whole pool when one connection is broken.

    A restart breaks them all. With CONN_HEALTH_CHECKS the pool finds that out one by one, and sleeps 1, 2, 4 and 8 s in
    between, so a request can time out on a database that is up.
    """

    pool: Any  # A property, which the stubs lack.

    def get_new_connection(self, conn_params: dict[str, Any]) -> Any:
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
