"""One run of an analysis: what it drew from the records, what the user entered, and what came of both."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from django.utils.text import Truncator, capfirst
from django.utils.translation import gettext as _
from rest_framework import serializers

from cmms.core.printing import Block, Facts, Grid, Sheet, Signatures, Text
from reliability.reports import Report
from reliability.reports.serialization import blocks
from reliability.workbench.analyses import Analysis
from reliability.workbench.analyses.table_inputs import Rows, Typed, cell_text
from reliability.workbench.sources import Origin

MOST_PRINTED_ROWS = 200


@dataclass(frozen=True)
class Run:
    analysis: type[Analysis[Any]]
    # The user's input, as the API would receive it. It overrides what is drawn, and null removes a drawn value.
    entered: Mapping[str, Any]
    origin: Origin | None = None
    lines: list[int] | None = None
    # The progress callback, given where the run may take as long as it needs.
    on_progress: Callable[[float], None] | None = None

    @cached_property
    def input(self) -> dict[str, Any]:
        merged = {**(self.origin.drawn.input if self.origin else {}), **self.entered}
        return {name: value for name, value in merged.items() if value is not None}

    @cached_property
    def outcome(self) -> Analysis[Any]:
        outcome = self.analysis.of(self.input, self.lines)
        outcome.watcher = self.on_progress
        return outcome

    @cached_property
    def report(self) -> Report:
        return replace(self.outcome.report, evidence=self.origin.drawn.evidence if self.origin else ())

    def data_blocks(self) -> Iterator[Block]:
        """The input, to print."""
        plain: list[tuple[Any, str]] = []
        for name, field in self.analysis.input().fields.items():
            if (value := self.input.get(name)) is None:
                continue
            if isinstance(field, Rows):
                header, *rows = ([cell_text(cell) for cell in row] for row in field.cells(value))
                shown = _("the first %(shown)d rows of %(all)d") % {"shown": MOST_PRINTED_ROWS, "all": len(rows)}
                title = f"{field.label}: {shown}" if len(rows) > MOST_PRINTED_ROWS else str(field.label)
                yield Grid(title, header, rows[:MOST_PRINTED_ROWS])
            elif isinstance(field, Typed) and not field.takes_file:
                yield Text(field.label or "", Truncator(field.write(value)).chars(3000))
            elif isinstance(field, Typed):
                plain.append((field.label, _("Rows: %d") % len(field.cells(value))))
            elif isinstance(field, serializers.Serializer):
                plain += [(field.fields[key].label, cell_text(item)) for key, item in value.items()]
            else:
                plain.append((capfirst(field.label), cell_text(value)[:2000]))
        if plain:
            yield Facts(_("Input"), plain)


def study_sheet(
    title: str, subtitle: str, report: Report, data: Any, conclusion: str = "", signed: tuple[str, str] = ("", "")
) -> Sheet:
    ending: list[Block] = [
        Text(_("Conclusion"), conclusion or report.headline),
        Signatures([(_("Prepared by"), *signed)]),
    ]
    return Sheet(title, subtitle=subtitle, blocks=[*blocks(report), *data, *ending])
