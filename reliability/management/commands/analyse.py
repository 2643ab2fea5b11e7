import json
from pathlib import Path
from typing import Any

from django.core.management import CommandError, CommandParser
from rest_framework.serializers import Serializer, ValidationError
from rich.console import Console
from rich.table import Table
from rich.text import Text

from cmms.core.errors import RuleBroken
from cmms.core.forms.serializers import sentences
from cmms.core.management.base import PlantCommand, pair
from cmms.core.models import User
from cmms.tabular.readers.numbers import DECIMAL_MARK
from cmms.tabular.reading import read_file
from reliability.reports import Report
from reliability.workbench.analyses import ANALYSES, Analysis
from reliability.workbench.analyses.table_inputs import Pasted
from reliability.workbench.analyses.waveforms import Waveform
from reliability.workbench.runs import Run
from reliability.workbench.sources import find_origin


class Command(PlantCommand):
    help = "Run an analysis on a JSON input, a table or the plant's records. Nothing is stored."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name", choices=list(ANALYSES), metavar="NAME", help=", ".join(ANALYSES))
        parser.add_argument("file", type=Path, nargs="?", metavar="FILE", help="a JSON input, or a table")
        parser.add_argument("--from", dest="source", metavar="KIND/ID", help="draw on a record, such as assessments/12")
        parser.add_argument(
            "--map", type=pair, action="append", default=[], metavar="FIELD=COLUMN", help="name a field's column"
        )
        parser.add_argument(
            "--set",
            type=pair,
            action="append",
            default=[],
            metavar="FIELD=VALUE",
            help="such as family=lognormal, or bearing.elements=9 for a part of a field",
        )
        parser.add_argument("--decimal", choices=DECIMAL_MARK.ways, help="where the table leaves it open")
        parser.add_argument("--encoding", help="of a text file, such as cp1250")
        parser.add_argument("--sheet", help="of a workbook")
        parser.add_argument("--json", action="store_true", help="print the result as the API gives it")

    def execute(self, *args: Any, **options: Any) -> Any:
        self.needs_database = bool(options.get("source"))
        return super().execute(*args, **options)

    def handle(self, *args: Any, name: str, file: Path | None, source: str | None, **options: Any) -> None:
        if not (file or source or options["set"]):
            raise CommandError("Give a FILE, or --from with a record.")
        analysis = ANALYSES[name]
        lines, data = self.read(analysis, file, options) if file else ([], {})
        origin = find_origin(name, source, User.overseer()) if source else None
        run = Run(
            analysis, _with_settings(analysis, data, options["set"]), origin, lines, on_progress=lambda share: None
        )
        try:
            if options["json"]:
                self.stdout.write(json.dumps(run.outcome.answer(), indent=2))
            else:
                self.show(run.report)
        except ValidationError as refusal:
            raise CommandError("\n".join(list(sentences(refusal.detail))[:10])) from refusal

    def read(self, analysis: type[Analysis[Any]], file: Path, options: dict[str, Any]) -> tuple[list[int], Any]:
        content = read_file(file)
        tables = {name: field for name, field in analysis.typed_fields().items() if field.takes_file}
        looks_like_json = content.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")
        if looks_like_json or file.suffix.lower() == ".json" or not tables:
            try:
                return [], {**json.loads(content)}
            except (ValueError, TypeError, RecursionError) as error:
                raise CommandError(f"{file} is not a JSON input: {error}.") from error
        reading = {name: options[name] for name in ("decimal", "encoding", "sheet")}
        pasted = Pasted(content, file.name, dict(options["map"]), **reading)
        *others, last = tables
        for name in others:
            try:
                if tables[name].recognises(pasted):
                    lines, rows = tables[name].read(pasted)
                    return lines, {name: rows}
            except RuleBroken:
                # Other tables are known only by reading them.
                if isinstance(tables[name], Waveform):
                    raise
        name = "observations" if "observations" in tables else last
        lines, rows = tables[name].read(pasted)
        return lines, {name: rows}

    def show(self, report: Report) -> None:
        figures = Table(show_header=False, box=None)
        for figure in report.figures:
            figures.add_row(*(Text(str(cell)) for cell in (figure.label, figure.value, figure.note)))
        console = Console()
        with console.capture() as output:
            console.print(Text(report.headline, style="bold"), figures, sep="\n")
            for warning in report.warnings:
                console.print(Text(str(warning), style="yellow"))
            for table in report.tables:
                grid = Table(title=Text(str(table.title)), title_justify="left")
                for index, heading in enumerate(table.header):
                    grid.add_column(Text(str(heading)), justify="left" if index < table.text_columns else "right")
                for row in table.rows:
                    grid.add_row(*(Text(str(cell)) for cell in row))
                console.print(grid)
        self.stdout.write(output.get(), ending="")


def _with_settings(
    analysis: type[Analysis[Any]], data: dict[str, Any], settings: list[tuple[str, str]]
) -> dict[str, Any]:
    """A field with parts, such as a bearing, is set part by part, as JSON, or as its parts in order."""
    fields, data = analysis.input().fields, dict(data)
    for path, value in settings:
        name, _dot, part = path.partition(".")
        if not isinstance(field := fields.get(name), Serializer):
            data[path] = value
            continue
        try:
            if part or value.lstrip().startswith("{"):
                parts = {part: value} if part else json.loads(value)
            else:
                values = value.split(",")
                parts = dict(zip(list(field.fields)[: len(values)], values, strict=True))
        except (ValueError, RecursionError) as error:
            raise CommandError(f"Give {name} as {','.join(field.fields)}.") from error
        if unknown := sorted(parts.keys() - field.fields.keys()):
            raise CommandError(f"{name} has no {unknown[0]}. It has: {', '.join(field.fields)}.")
        data[name] = (data[name] if isinstance(data.get(name), dict) else {}) | parts
    return data
