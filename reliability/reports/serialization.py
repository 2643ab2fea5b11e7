"""A report as JSON for a saved study, and as a sheet to print."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.printing import Block, Drawing, Facts, Grid, Plot, Text
from reliability.reports.elements import Figure, Report, Table


def _texts(values: Any) -> list[str]:
    return [str(value) for value in values]


def to_json(report: Report) -> dict[str, Any]:
    """The report as JSON, with its text in the active language."""
    return {
        "headline": report.headline,
        "figures": [_texts(figure) for figure in report.figures],
        "warnings": _texts(report.warnings),
        "charts": [Plot(chart).to_json() for chart in report.charts],
        "tables": [
            table._asdict()
            | {"title": str(table.title), "header": _texts(table.header), "rows": list(map(_texts, table.rows))}
            for table in report.tables
        ],
        "method": _texts(report.method),
        "drawings": [drawing.to_json() for drawing in report.drawings],
        "evidence": [_texts(figure) for figure in report.evidence],
    }


def from_json(data: dict[str, Any]) -> Report:
    return Report(
        data["headline"],
        [Figure(*figure) for figure in data["figures"]],
        data["warnings"],
        [Plot.from_json(chart).chart for chart in data["charts"]],
        [Table(**table) for table in data["tables"]],
        data["method"],
        [Drawing.from_json(drawing) for drawing in data["drawings"]],
        [Figure(*figure) for figure in data["evidence"]],
    )


def facts(title: str, figures: Any) -> Facts:
    return Facts(title, [(f.label, f"{f.value} ({f.note})" if f.note else f.value) for f in figures])


def blocks(report: Report) -> Iterator[Block]:
    yield Text("", "\n".join([report.headline, *_texts(report.warnings)]))
    if report.evidence:
        yield facts(_("From the records"), report.evidence)
    if report.figures:
        yield facts(_("Result"), report.figures)
    yield from report.drawings
    yield from map(Plot, report.charts)
    for table in report.tables:
        yield Grid(table.title, table.header, table.rows, numeric=range(table.text_columns, len(table.header)))
    if report.method:
        yield Text(_("Method"), "\n".join(_texts(report.method)))
