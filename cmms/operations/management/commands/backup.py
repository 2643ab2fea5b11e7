import signal
import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from django.db import connection

from cmms.core.management.base import PlantCommand
from cmms.operations.backups.saving import back_up


class Command(PlantCommand):
    help = "Write the database and the attachments to one zip file. The server may go on running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def _prepare_database(self) -> None:
        # A backup taken before an upgrade must not be what upgrades the database.
        if not connection.introspection.table_names():
            super()._prepare_database()

    def run_from_argv(self, argv: list[str]) -> None:
        # Leaving by an exception removes the unfinished file.
        signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped. No backup was made."))
        super().run_from_argv(argv)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            manifest, lost = back_up(file)
        except OSError as error:
            raise CommandError(f"Cannot back up to {file}: {error}") from error
        for name in sorted(lost):
            self.stderr.write(f"The attachment {name} is missing from the data folder, and so from the backup.")
        self.stdout.write(f"Backed up to {file}. Rows: {manifest.rows:,}. Files: {len(manifest.files):,}.")
