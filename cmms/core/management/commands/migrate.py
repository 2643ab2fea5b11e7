from typing import Any

from django.apps import apps
from django.core.management.commands import migrate
from django.db import connections
from django.db.migrations.executor import MigrationExecutor

# With any of these, the user wants something other than the latest schema.
STEPWISE_OPTIONS = ("app_label", "fake", "fake_initial", "plan", "check_unapplied", "prune")


class Command(migrate.Command):
    """Builds an empty database straight from the models: replaying the migrations takes ten times as long."""

    def handle(self, *args: Any, **options: Any) -> Any:
        connection = connections[options["database"]]
        if not any(options[name] for name in STEPWISE_OPTIONS) and not connection.introspection.table_names():
            _create_latest_schema(connection)
            if options["verbosity"]:
                self.stdout.write("Created the database.")
        return super().handle(*args, **options)


def _create_latest_schema(connection: Any) -> None:
    executor = MigrationExecutor(connection)
    plan = [migration for migration, _backwards in executor.migration_plan(executor.loader.graph.leaf_nodes())]
    models: list[Any] = [executor.recorder.Migration, *apps.get_models()]
    with connection.schema_editor() as editor:
        for model in models:
            if model._meta.managed and not model._meta.proxy:
                editor.create_model(model)
        # PostgreSQL adds no index to a table that has had rows in the same transaction.
        while editor.deferred_sql:
            editor.execute(editor.deferred_sql.pop(0), None)
        for migration in plan:
            executor.record_migration(migration)
            # A migration that adds rows which every installation needs names its function as `seed`.
            if seed := getattr(type(migration), "seed", None):
                seed(apps, editor)
