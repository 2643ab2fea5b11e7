import json
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser
from rich.console import Console
from rich.table import Table
from rich.text import Text

from cmms.core.forms.serializers import sentences
from cmms.core.management.base import PlantCommand
from reliability.analyses import ANALYSES, Analysis
from reliability.reports import Report


class Command(PlantCommand):
    help = "Run an analysis on a JSON input or on a table. Nothing is stored."
    needs_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", choices=list(ANALYSES))
        parser.add_argument("file", type=Path, help="a JSON input, or a table of lives")
        parser.add_argument("--map", action="append", default=[], metavar="FIELD=COLUMN", help="name a field's column")
        parser.add_argument("--encoding", help="of a text file, such as cp1250")
        parser.add_argument("--sheet", help="of a workbook")
        parser.add_argument("--json", action="store_true", help="print the result as the API gives it")

    def handle(self, *args: Any, name: str, file: Path, **options: Any) -> None:
        analysis = ANALYSES[name]
        lines, data = self.read(analysis, file, options)
        given = analysis.input(data=data)
        if not given.is_valid():
            raise CommandError("\n".join(list(sentences(given.errors))[:10]))
        outcome = analysis.run(given.validated_data, lines)
        if options["json"]:
            self.stdout.write(json.dumps(analysis.result(outcome).data, indent=2))
        else:
            self.show(analysis.present(outcome))

    def read(self, analysis: Analysis, file: Path, options: dict[str, Any]) -> tuple[list[int], Any]:
        try:
            with file.open("rb") as source:
                content = source.read(settings.MAX_UPLOAD_BYTES + 1)
        except OSError as error:
            raise CommandError(f"Cannot read {file}: {error.strerror}.") from error
        if len(content) > settings.MAX_UPLOAD_BYTES:
            raise CommandError(f"{file} is over {settings.MAX_UPLOAD_BYTES // 2**20} MB.")
        looks_like_json = content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
        if looks_like_json or file.suffix.lower() == ".json" or analysis.table_field is None:
            try:
                return [], json.loads(content)
            except (ValueError, RecursionError) as error:
                raise CommandError(f"{file} is not a JSON input: {error}.") from error
        if malformed := [pair for pair in options["map"] if "=" not in pair]:
            raise CommandError(f"--map takes FIELD=COLUMN, not {malformed[0]!r}.")
        mapping = dict(pair.split("=", 1) for pair in options["map"])
        lines, rows = analysis.read_rows(
            content, name=file.name, mapping=mapping, encoding=options["encoding"], sheet=options["sheet"]
        )
        return lines, {analysis.table_field: rows}

    def show(self, report: Report) -> None:
        figures = Table(show_header=False, box=None)
        for figure in report.figures:
            figures.add_row(*(Text(str(cell)) for cell in (figure.label, figure.value, figure.note)))
        console = Console()
        with console.capture() as output:
            console.print(Text(report.headline, style="bold"), figures, sep="\n")
            for warning in report.warnings:
                console.print(Text(str(warning), style="yellow"))
        self.stdout.write(output.get(), ending="")
