"""From a table's rows to values by field. Nothing here touches the database."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from itertools import compress
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.declarations import Kind
from cmms.core.errors import RuleBroken
from cmms.core.text import code_key
from cmms.tabular.cells import Cell, Row, as_text, tidy
from cmms.tabular.hints import how_to_give, named
from cmms.tabular.importing import durations, remarks, repeated_hour
from cmms.tabular.importing.durations import Unit
from cmms.tabular.importing.job import Draft, ImportOptions, ImportReport, LeftOut
from cmms.tabular.importing.layout import find_sources, unused_columns
from cmms.tabular.importing.rules import rules_for
from cmms.tabular.importing.targets import targets_of
from cmms.tabular.readers.conventions import Column, Unsettled, read_columns
from cmms.tabular.readers.dates import DATE_ORDER, FirstPass
from cmms.tabular.readers.numbers import HoursReader, is_bare_number
from cmms.tabular.table import Rejection, Table
from cmms.tabular.units import UNIT_LABELS, unit_in_header

SHIFTS_NAMED = 10


class Drafter:
    """Reads a table's rows into drafts, and reports how it understood each column."""

    def __init__(self, kind: Kind[Any], table: Table, options: ImportOptions) -> None:
        self.kind, self.table, self.options = kind, table, options
        self.rules, self.targets = rules_for(kind.model), targets_of(kind)
        self.sources = find_sources(table, self.targets, options, self.rules)
        self.constants = {name: text for name, text in options.constants.items() if text}
        # By a row's index, what becomes its draft's `once_read_as`.
        self._once_read_as: dict[int, dict[str, Any]] = defaultdict(dict)
        self.wanted: dict[int, set[str]] = {}
        for column, values in options.where.items():
            self.wanted.setdefault(table.index(column), set()).update(map(code_key, values))

    def drafts(self, report: ImportReport) -> list[Draft]:
        """The rows that can be read. All the others are added to the report."""
        self._check_required()
        report.notes += self.table.notes
        report.unused_columns = unused_columns(self.table, self.sources, self.options)
        report.rejected += self.table.misshapen
        self._check_currencies()
        columns = self._read()
        is_wanted = [not self.wanted or self._is_wanted(row) for row in self.table.rows]
        self._settle_passes(columns, is_wanted, report)
        self._compare_durations(columns, report)
        drafts, left_out = [], Counter[str]()
        totals = {name: Decimal(0) for name in self.units}
        for index, (row, *read) in enumerate(zip(self.table.rows, *columns.values(), strict=True)):
            if not is_wanted[index]:
                report.left_out += 1
            elif Rejection in map(type, read):
                report.rejected.append(next(value for value in read if isinstance(value, Rejection)))
            else:
                draft = Draft(row, dict(zip(columns, read, strict=True)), self._once_read_as.get(index))
                lengths = [(name, draft.values[name] or 0) for name in totals]
                try:
                    self.rules.derive(draft.values)
                except LeftOut as reason:
                    left_out[str(reason)] += 1
                except RuleBroken as error:
                    report.rejected.append(self.rejection(row, error))
                else:
                    drafts.append(draft)
                    for name, length in lengths:
                        totals[name] += length
        report.left_out += left_out.total()
        report.understood += [f"{reason}: {count}." for reason, count in left_out.items()]
        self._describe(drafts, totals, report)
        return drafts

    def _is_wanted(self, row: Row) -> bool:
        return all(_key(row.cells[index]) in values for index, values in self.wanted.items())

    def _settle_passes(self, columns: dict[str, list[Any]], is_wanted: list[bool], report: ImportReport) -> None:
        """Decide each time in the repeated hour, and say so."""
        dated = self._instants.keys() | (self.constants.keys() & columns.keys())
        undecided = [name for name in columns if name in dated and FirstPass in map(type, columns[name])]
        for name in undecided:
            before = list(columns[name])
            if (series := self.rules.series) and series.time == name:
                for index, at in repeated_hour.follow_order(columns, series, is_wanted).items():
                    self._once_read_as[index][name] = at
            pairs = compress(zip(before, columns[name], strict=True), is_wanted)
            is_first = [now is was for was, now in pairs if isinstance(was, FirstPass)]
            if is_first and name in self.columns:
                report.understood.append(remarks.about_passes(self.columns[name].header, is_first))
            columns[name] = list(map(repeated_hour.plain, columns[name]))

    def _describe(self, drafts: list[Draft], totals: Mapping[str, Decimal], report: ImportReport) -> None:
        lines = {draft.row.line for draft in drafts}
        is_taken = [row.line in lines for row in self.table.rows]
        for name, values in self._instants.items():
            report.understood += remarks.about_period(self.columns[name].header, compress(values, is_taken))
        for name, unit in self.units.items():
            sentence = durations.describe(self.columns[name].header, unit, totals[name], self.targets[name].stored_in)
            if unit.is_assumed:
                report.notes.append(durations.how_to_state(sentence, name))
            elif totals[name]:
                report.understood.append(sentence)
        self.rules.describe(drafts, report)
        report.notes += remarks.about_signs(self.columns)
        report.notes += remarks.about_unused(self.table, report.unused_columns)
        report.notes += self._possible_shifts()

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

    def _check_currencies(self) -> None:
        for name, source in self.sources.items():
            if self.targets[name].is_money and (problem := remarks.mixed_currencies(self.table, source.column)):
                raise RuleBroken(problem)

    @cached_property
    def columns(self) -> dict[str, Column]:
        columns = {}
        for name, source in self.sources.items():
            cells = source.cells(self.table)
            if meanings := {code_key(given): meant for given, meant in self.options.values.get(name, {}).items()}:
                cells = [meanings.get(_key(cell), cell) for cell in cells]
            columns[name] = self._column(name, source.header(self.table), cells)
        return columns

    @cached_property
    def _instants(self) -> dict[str, list[Any]]:
        """The values of the columns that hold dates. They are read first, since they may show a duration's unit."""
        dated = {name: column for name, column in self.columns.items() if column.reader.convention == DATE_ORDER}
        values = read_columns(self.table, dated, self._ways())
        for start, end in dict.fromkeys([*self.rules.spans, *self.kind.model.spans]):
            if start in values and end in values:
                values[end] = self._ends(end, values[start], values[end])
        return values

    def _ends(self, name: str, starts: list[Any], given: list[Any]) -> list[Any]:
        """Each end after its start, where the repeated hour or a time of day without a date leaves room for that."""
        ends = list(map(repeated_hour.end_after, starts, given))
        if not self.sources[name].borrows_day:
            return ends
        for index, (start, was, end) in enumerate(zip(starts, given, ends, strict=True)):
            if end is not was:
                self._once_read_as[index][name] = durations.past_midnight(start, repeated_hour.plain(was))
        return list(map(durations.past_midnight, starts, ends))

    @cached_property
    def units(self) -> dict[str, Unit]:
        """The unit of each duration."""
        return {name: self._unit(name) for name in self.sources if self.targets[name].stored_in}

    def _unit(self, name: str) -> Unit:
        target, column = self.targets[name], self.columns[name]
        if name in self.options.units:
            return Unit(self.options.units[name], "option")
        if unit := unit_in_header(self.table.headers[self.sources[name].column]):
            return Unit(unit, "header")
        if not any(map(is_bare_number, column.cells)):
            return Unit(target.stored_in, "cells")
        unit = self._unit_by_times(name)
        return Unit(unit, "times") if unit else Unit(target.stored_in, "nothing")

    def _unit_by_times(self, name: str) -> str | None:
        try:
            spans = [span for span in self.rules.measured_by.get(name, ()) if self._is_timed(span)]
        except Unsettled:
            return None  # Reading the columns will ask for the date order.
        if not spans:
            return None
        return durations.unit_by_times(self.columns[name].cells, *(self._instants[side] for side in spans[0]))

    def _is_timed(self, span: tuple[str, str]) -> bool:
        given = [self._instants[side] for side in span if side in self._instants]
        return len(given) == 2 and any(map(durations.has_times, given))

    def _compare_durations(self, values: dict[str, list[Any]], report: ImportReport) -> None:
        """Where a row has a start, an end and a duration, settle which counts, and say where they disagree."""
        for name, (span, *_others) in self.rules.measured_by.items():
            if name not in self.units or not self._instants.keys() >= set(span):
                continue
            lengths, (starts, ends) = values[name], (values[side] for side in span)
            words: dict[str, Any] = {"column": self.columns[name].header, "unit": UNIT_LABELS[self.units[name].name]}
            if not self._is_timed(span):
                # Two dates without times say less about a stop than its length does.
                if name == "downtime":
                    values[span[1]] = [
                        None if length and not isinstance(end, Rejection) else end
                        for length, end in zip(lengths, ends, strict=True)
                    ]
                continue
            shown = self._unit_by_times(name) if self.units[name].shown_by == "header" else None
            is_needed = any(length and not end for length, end in zip(lengths, ends, strict=True))
            if shown and shown != self.units[name].name and is_needed:
                problem = _("The header “%(column)s” says %(unit)s, but the starts and ends show %(shown)s.")
                raise RuleBroken(durations.how_to_state(problem % (words | {"shown": UNIT_LABELS[shown]}), name))
            if count := durations.count_disagreeing(lengths, starts, ends):
                note = _("Rows in which “%(column)s” disagrees with the start and the end, which are kept: %(count)d.")
                report.notes.append(note % (words | {"count": count}))

    def _read(self) -> dict[str, list[Any]]:
        """Read the values by field. Filtered-out rows are read too: they may settle a date order or a decimal mark."""
        others = {name: column for name, column in self.columns.items() if name not in self._instants}
        for name, unit in self.units.items():
            header, reader, cells = others[name]
            if isinstance(reader, HoursReader):
                reader = replace(
                    reader, unit=unit.name, is_stopwatch=unit.name == "minutes" and "mm:ss" in header.lower()
                )
                others[name] = Column(header, reader, cells)
        read = self._instants | read_columns(self.table, others, self._ways())
        values = {name: read[name] for name in self.columns}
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
