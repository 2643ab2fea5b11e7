from argparse import ArgumentTypeError
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _
from filelock import FileLock

from cmms.core import site
from cmms.core.errors import RuleBroken
from cmms.core.languages import site_language


class PlantCommand(BaseCommand):
    """The base of user commands: prepares the database itself, and prints a domain error as a message."""

    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
    }
    needs_database = True
    # A shared PostgreSQL database is not migrated implicitly, because workers may be running on it.
    upgrades_shared_database = False

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.needs_database:
                self._prepare_database()
                site.forget()
                site.follow()
            with site_language():
                return super().execute(*args, **options)
        except RuleBroken as error:
            raise CommandError(f"{error.field}: {error}" if error.field else str(error)) from error
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {error}") from error

    def _prepare_database(self) -> None:
        settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(settings.DATA_DIR / "migrate.lock"):
            executor = MigrationExecutor(connection)
            if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
                return
            if executor.loader.applied_migrations:
                if connection.vendor != "sqlite" and not self.upgrades_shared_database:
                    raise CommandError("The database belongs to an earlier release. Run `cmms migrate` first.")
                self.stderr.write("Upgrading the database. This can take a few minutes.", style_func=str)
            call_command("migrate", verbosity=0, interactive=False, skip_checks=True)


def pair(text: str) -> tuple[str, str]:
    name, equals, value = storable(text).partition("=")
    if not equals or not name.strip():
        raise ArgumentTypeError(_("“%s” is not of the form NAME=VALUE.") % storable(text))
    return name.strip(), value.strip()


def storable(argument: str) -> str:
    """An argument as UTF-8, whatever the terminal's locale made of it."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")
