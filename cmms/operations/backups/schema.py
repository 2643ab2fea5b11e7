"""The tables as they stood after a given set of migrations, which need not be this release's."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.core.management.sql import emit_post_migrate_signal
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader

from cmms.operations.backups import database


def unknown(migrations: Iterable[tuple[str, str]]) -> set[tuple[str, str]]:
    """The migrations that only a later release has."""
    on_disk = MigrationLoader(None).disk_migrations
    return set(migrations) - set(on_disk) - {key for migration in on_disk.values() for key in migration.replaces}


class Schema:
    """The schema of the migrations that the database records as applied."""

    def __init__(self) -> None:
        self._executor = MigrationExecutor(connection, self._settle)
        loader = self._executor.loader
        self.migrations = sorted(loader.applied_migrations)
        everything = self._executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True)
        self._applied = [step for step, _ in everything if (step.app_label, step.name) in loader.applied_migrations]
        self._state = loader.graph.make_state([(step.app_label, step.name) for step in self._applied])
        models = self._state.apps.get_models(include_auto_created=True)
        self.tables: dict[str, Any] = {m._meta.db_table: m for m in models if m._meta.managed and not m._meta.proxy}

    @contextmanager
    def created(self) -> Iterator[None]:
        """Make empty tables, as `migrate` does for a new database. Indexes and keys follow the rows, for speed."""
        with connection.schema_editor() as editor:
            for model in self.tables.values():
                if not model._meta.auto_created:
                    editor.create_model(model)
            # A seed may do more than add rows. Its rows are in the backup, unless somebody deleted them.
            for migration in self._applied:
                if seed := getattr(type(migration), "seed", None):
                    seed(self._state.apps, editor)
            for table in self.tables:
                database.empty(table)
            indexes_and_keys, editor.deferred_sql = editor.deferred_sql, []
        yield
        # On SQLite the editor checks the keys as it ends, and a fault there would leave a savepoint of its own open.
        with connection.schema_editor(atomic=False) as editor:
            editor.deferred_sql = indexes_and_keys

    def migrate_forward(self) -> None:
        targets = self._executor.loader.graph.leaf_nodes()
        plan = self._executor.migration_plan(targets)
        state = self._executor.migrate(targets, plan, self._state)
        state.clear_delayed_apps_cache()
        emit_post_migrate_signal(0, False, connection.alias, apps=state.apps, plan=plan)

    @staticmethod
    def _settle(event: str, *details: Any) -> None:
        # The migrations share one transaction, and PostgreSQL alters no table that has checks pending.
        if event == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()
