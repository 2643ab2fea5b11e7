import io
import os
import sys
from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.errors import RuleBroken
from cmms.core.management.base import PlantCommand
from cmms.tabular.exporting import export_all
from cmms.tabular.writing import UTF8_MARK, Rows, csv_chunks, write_xlsx

OTHER_FORMATS = (".xls", ".ods", ".tsv")


class Command(PlantCommand):
    help = "Export every record of a kind, as CSV or xlsx."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", metavar="KIND", help=", ".join(registry.kinds))
        parser.add_argument("--output", metavar="FILE", type=Path, help="a .csv or .xlsx file, else standard output")

    def handle(self, *args: Any, kind: str, output: Path | None, **options: Any) -> None:
        if kind not in registry.kinds:
            words = {"name": kind, "kinds": ", ".join(registry.kinds)}
            raise RuleBroken(_("“%(name)s” cannot be exported. These can: %(kinds)s.") % words)
        rows = export_all(registry.kinds[kind])
        if output is None:
            self._print(rows)
        else:
            _save(rows, output)

    def _print(self, rows: Rows) -> None:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        try:
            for chunk in csv_chunks(rows):
                self.stdout.write(chunk, ending="")
            self.stdout.flush()
        except BrokenPipeError:
            # The reader, such as `head`, has had enough. Python would complain again when it flushes on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _save(rows: Rows, path: Path) -> None:
    if path.suffix.lower() in OTHER_FORMATS:
        raise RuleBroken(_("An export is CSV or xlsx. End the file's name with .csv or .xlsx."))
    try:
        with path.open("wb") as file:
            if path.suffix.lower() == ".xlsx":
                write_xlsx(rows, file)
            else:
                file.write(UTF8_MARK.encode())
                file.writelines(chunk.encode() for chunk in csv_chunks(rows))
    except OSError as error:
        raise RuleBroken(_("%(path)s cannot be written: %(why)s.") % {"path": path, "why": error.strerror}) from error
