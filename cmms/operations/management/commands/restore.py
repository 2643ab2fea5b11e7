from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from filelock import FileLock

from cmms.core.management.base import PlantCommand
from cmms.operations.backups.restoring import restore


class Command(PlantCommand):
    help = "Load a backup into SQLite or PostgreSQL, whichever made it. A failure changes nothing."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.allow_abbrev = False
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="delete the records and files that are there now")

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        try:
            settings.DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
            with FileLock(settings.DATA_DIR / "migrate.lock"):
                manifest = restore(file, replace=replace)
        except OSError as error:
            raise CommandError(f"Cannot restore {file}: {error}") from error
        self.stdout.write(
            f"Restored the backup of {manifest.made_at}. Rows: {manifest.rows:,}. Files: {len(manifest.files):,}."
        )
