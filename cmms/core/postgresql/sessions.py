"""A session's settings, on a connection of its own and behind a pooler such as PgBouncer."""

from typing import Any
from weakref import WeakKeyDictionary

from psycopg import Connection

from cmms.core.postgresql.instants import InstantLoader

# Compiling a page's query, or trying every order of its joins, takes PostgreSQL longer than running it.
PLANNER_SETTINGS = {"jit": "off", "join_collapse_limit": "4"}

_is_shared: WeakKeyDictionary[Connection[Any], bool] = WeakKeyDictionary()


def prepare(connection: Connection[Any]) -> None:
    """Set a connection up, at its first use. PgBouncer would refuse the settings as start-up `options`."""
    if connection in _is_shared:
        return
    connection.adapters.register_loader("timestamptz", InstantLoader)
    # A pooler has no one server process to name, so it greets each client with a number of its own.
    [(process,)] = connection.execute("SELECT pg_backend_pid()")
    is_pooler = process != connection.info.backend_pid
    if not is_pooler:
        for setting in settings_to_make(connection).items():
            connection.execute("SELECT set_config(%s, %s, false)", setting)
    _is_shared[connection] = is_pooler


def is_shared(connection: Connection[Any]) -> bool:
    """Whether the next transaction may get another session, without this one's cursors, statements and settings."""
    return _is_shared.get(connection, False)


def settings_to_make(connection: Connection[Any]) -> dict[str, str]:
    """The planner's settings that nobody has chosen for this database, role or connection."""
    unchosen = "SELECT name FROM pg_settings WHERE name = ANY(%s) AND source IN ('default', 'configuration file')"
    return {name: PLANNER_SETTINGS[name] for (name,) in connection.execute(unchosen, [list(PLANNER_SETTINGS)])}
