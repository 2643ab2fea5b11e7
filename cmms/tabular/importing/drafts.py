"""From a table's rows to values by field. Nothing here touches the database."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.declarations import Kind
from cmms.core.errors import RuleBroken
from cmms.core.text import code_key
from cmms.tabular.cells import Cell, Row, as_text, tidy
from cmms.tabular.conventions import Column, read_columns
from cmms.tabular.hints import how_to_give, named
from cmms.tabular.importing.job import Draft, ImportOptions, ImportReport
from cmms.tabular.importing.layout import find_sources, unused_columns
from cmms.tabular.importing.rules import rules_for
from cmms.tabular.importing.targets import targets_of
from cmms.tabular.table import Rejection, Table

SHIFTS_NAMED = 10


class Drafter:
    def __init__(self, kind: Kind[Any], table: Table, options: ImportOptions) -> None:
        self.kind, self.table, self.options = kind, table, options
        self.rules, self.targets = rules_for(kind.model), targets_of(kind)
        self.sources = find_sources(table, self.targets, options)
        self.constants = {name: text for name, text in options.constants.items() if text}
        self.wanted: dict[int, set[str]] = {}
        for column, values in options.where.items():
            self.wanted.setdefault(table.index(column), set()).update(map(code_key, values))

    def drafts(self, report: ImportReport) -> list[Draft]:
        """The rows that can be read. All the others are added to the report."""
        self._check_required()
        report.notes += self.table.notes
        report.unused_columns = unused_columns(self.table, self.sources, self.options)
        report.rejected += self.table.misshapen
        columns = self._read()
        drafts = []
        for row, *read in zip(self.table.rows, *columns.values(), strict=True):
            if not all(_key(row.cells[index]) in values for index, values in self.wanted.items()):
                report.left_out += 1
            elif bad := next((value for value in read if isinstance(value, Rejection)), None):
                report.rejected.append(bad)
            else:
                draft = Draft(row, dict(zip(columns, read, strict=True)))
                try:
                    self.rules.derive(draft.values)
                except RuleBroken as error:
                    report.rejected.append(self.rejection(row, error))
                else:
                    drafts.append(draft)
        report.notes += self._possible_shifts()
        return drafts

    def rejection(self, row: Row, error: RuleBroken) -> Rejection:
        """Turn a broken rule into a row's rejection, pointing at the cell that it is about."""
        if source := self.sources.get(error.field or ""):
            return Rejection(row.line, str(error), source.header(self.table), source.cell(row.cells))
        if target := self.targets.get(error.field or ""):
            return Rejection(row.line, f"{named(target.name, target.label)}: {error}")
        return Rejection(row.line, str(error))

    def _check_required(self) -> None:
        given = self.sources.keys() | self.constants.keys()
        # Rows with a code may only change stored records, and then need nothing else.
        if self.kind.model.code_field in given:
            return
        given |= {field for extra, field in self.rules.stands_in_for.items() if extra in given}
        for name, target in self.targets.items():
            if target.is_required and name not in given:
                columns = _("The columns are: %s.") % ", ".join(self.table.headers)
                raise RuleBroken(f"{how_to_give(_('No column gives %s.') % named(name, target.label), name)} {columns}")

    @cached_property
    def columns(self) -> dict[str, Column]:
        columns = {}
        for name, source in self.sources.items():
            cells = [source.cell(row.cells) for row in self.table.rows]
            if meanings := {code_key(given): meant for given, meant in self.options.values.get(name, {}).items()}:
                cells = [meanings.get(_key(cell), cell) for cell in cells]
            columns[name] = self._column(name, source.header(self.table), cells)
        return columns

    def _read(self) -> dict[str, list[Any]]:
        """Read the values by field. Filtered-out rows are read too: they may settle a date order or a decimal mark."""
        values = read_columns(self.table, self.columns, self._ways())
        for name, text in self.constants.items():
            constant = self._constant(name, text)
            given = values.get(name, [None] * len(self.table.rows))
            values[name] = [constant if value is None else value for value in given]
        return values

    def _constant(self, name: str, text: str) -> Any:
        # As if it stood in a CSV file of one cell.
        alone = replace(self.table, rows=[Row(0, [])], delimiter=",")
        try:
            [value] = read_columns(alone, {name: self._column(name, name, [tidy(text)])}, self._ways())[name]
        except RuleBroken:
            value = Rejection(0, _("This can be read in more than one way. Write it as 2021-04-25 or 1234.5."))
        if isinstance(value, Rejection):
            raise RuleBroken(f"{named(f'--set {name}', self.targets[name].label)}={text}: {value.reason}")
        return value

    def _column(self, name: str, header: str, cells: list[Cell]) -> Column:
        return Column(header, self.targets[name].reader(self.rules, cells), cells)

    def _ways(self) -> Mapping[str, str | None]:
        return {"dates": self.options.dates, "decimal": self.options.decimal}

    def _possible_shifts(self) -> list[str]:
        """Notes on rows that may be filtered out only because the wanted value has slipped into the next column."""
        notes = []
        for index, values in self.wanted.items():
            for beside in {index - 1, index + 1} & set(range(len(self.table.headers))):
                holding = [row for row in self.table.rows if _key(row.cells[beside]) in values]
                # A column that often holds the value, or holds it in wanted rows too, is no sign of a slip.
                if len(holding) > SHIFTS_NAMED or any(_key(row.cells[index]) in values for row in holding):
                    continue
                for row in holding:
                    reason = _("The row is left out, but may be shifted: “%(value)s” stands under “%(column)s”.")
                    words = {"value": as_text(row.cells[beside]), "column": self.table.headers[beside]}
                    notes.append(Rejection(row.line, reason % words, self.table.headers[index], row.cells[index]))
        return [note.message for note in notes]


def _key(cell: Cell) -> str:
    return code_key(as_text(cell))
