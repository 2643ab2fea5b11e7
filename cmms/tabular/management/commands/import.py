# ruff: noqa: N999  # Django names a command after its module.

import json
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from django.core.management import CommandParser
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.core.management.base import PlantCommand, pair, storable
from cmms.tabular.importing.importer import Importer
from cmms.tabular.importing.job import RECORDS_END, REJECTIONS_SHOWN, ImportOptions, ImportRefused, ImportReport
from cmms.tabular.importing.targets import importable_kinds
from cmms.tabular.readers.dates import DATE_ORDER
from cmms.tabular.readers.numbers import DECIMAL_MARK
from cmms.tabular.reading import read_file
from cmms.tabular.wizard.services import record_command


class Command(PlantCommand):
    help = "Import records from a CSV, TSV, xlsx, xls, ods, HTML or SAP list file. Importing it again changes nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("kind", metavar="KIND", help=", ".join(importable_kinds()))
        parser.add_argument("file", metavar="FILE", type=Path)
        for option, metavar, purpose in (
            ("--map", "FIELD=COLUMN", "fill a field from a column that has another name, or from none"),
            ("--value", "FIELD:VALUE=MEANING", "what one of the file's values stands for, as in kind:PM03=inspection"),
            ("--set", "FIELD=VALUE", "the field's value wherever the file gives none"),
            ("--unit", "FIELD=UNIT", "the unit of a duration, as in downtime=minutes"),
            ("--where", "COLUMN=VALUE", "import only the rows that hold this value"),
        ):
            parser.add_argument(option, metavar=metavar, type=pair, action="append", default=[], help=purpose)
        parser.add_argument("--create-missing", action="store_true", help="create the records that rows name")
        parser.add_argument("--records-end", choices=RECORDS_END, help="until when new machines were observed")
        parser.add_argument("--dates", choices=DATE_ORDER.ways, help="how to read 03/04/2021")
        parser.add_argument("--decimal", choices=DECIMAL_MARK.ways, help="the decimal mark, for 1.234 and 1,234")
        parser.add_argument("--encoding", help="of a text file, such as windows-1250")
        parser.add_argument("--sheet", type=storable, help="of a workbook, by its name")
        parser.add_argument("--header-line", type=int, metavar="N", help="the header's line, or 0 if there is none")
        parser.add_argument("--skip-invalid", action="store_true", help="import the sound rows and list the others")
        parser.add_argument("--dry-run", action="store_true", help="report what would happen, and store nothing")
        parser.add_argument("--json", action="store_true", help="print the report as one JSON object")

    def handle(self, *args: Any, kind: str, file: Path, **given: Any) -> None:
        try:
            report = _run(kind, file, _options(given))
        except RuleBroken as error:
            report = error.report if isinstance(error, ImportRefused) else ImportReport()
            if given["json"]:
                self.stdout.write(json.dumps(_as_json(report, error)))
            elif report.rejected:
                self.stderr.write("\n".join(_remarks(report)))
            raise
        if given["json"]:
            self.stdout.write(json.dumps(_as_json(report)))
        else:
            self.stdout.write("\n".join([*_remarks(report), _summary(report, given["dry_run"], bool(given["where"]))]))


def _options(given: dict[str, Any]) -> ImportOptions:
    where = defaultdict(list)
    for column, value in given["where"]:
        where[column].append(value)
    values: dict[str, dict[str, str]] = defaultdict(dict)
    for named, meaning in given["value"]:
        field, _colon, value = named.partition(":")
        values[field][value] = meaning
    as_given = ("header_line", "encoding", "sheet", "dates", "decimal", "create_missing", "skip_invalid", "dry_run")
    return ImportOptions(
        mapping=dict(given["map"]),
        constants=dict(given["set"]),
        units=dict(given["unit"]),
        records_end=given["records_end"],
        where=where,
        values=values,
        **{n: given[n] for n in as_given},
    )


def _run(kind_name: str, file: Path, options: ImportOptions) -> ImportReport:
    kinds = importable_kinds()
    if kind_name not in kinds:
        words = {"name": kind_name, "kinds": ", ".join(kinds)}
        raise RuleBroken(_("“%(name)s” cannot be imported. These can: %(kinds)s.") % words)
    name = storable(file.name)
    keep = partial(record_command, name, kind_name)
    return Importer(kinds[kind_name], read_file(file), options, name, on_stored=keep).run()


def _as_json(report: ImportReport, refusal: RuleBroken | None = None) -> dict[str, Any]:
    printed = report.summary(most_rejections=None) | {"error": str(refusal) if refusal else None}
    return {
        name: value
        for name, value in printed.items()
        if name not in ("samples", "rejected_count", "silent_machines", "reasons")
    }


def _remarks(report: ImportReport) -> Iterator[str]:
    yield from report.understood
    yield from report.notes
    if report.unused_columns:
        yield _("Columns not used: %s.") % ", ".join(report.unused_columns)
    if report.also_created:
        yield _("Missing records created: %s.") % ", ".join(f"{k} {n}" for k, n in report.also_created.items())
    for rejection in report.rejected[:REJECTIONS_SHOWN]:
        yield rejection.message
    if len(report.rejected) > REJECTIONS_SHOWN:
        yield _("And %d more. --json lists them all.") % (len(report.rejected) - REJECTIONS_SHOWN)


def _summary(report: ImportReport, is_dry_run: bool, is_filtered: bool) -> str:
    counts = vars(report) | {"rejected": len(report.rejected)}
    summary = _("%(created)d created, %(updated)d updated, %(unchanged)d unchanged, %(rejected)d rejected.") % counts
    if report.left_out and is_filtered:
        summary += " " + _("%d left out by --where.") % report.left_out
    return f"{summary} {_('This was a dry run: nothing is stored.')}" if is_dry_run else summary
