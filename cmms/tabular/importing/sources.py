"""The columns that together give one field's value."""

from collections.abc import Mapping
from typing import NamedTuple

from cmms.tabular.cells import Cell, as_text, is_figure
from cmms.tabular.missing_values import EMPTY_WORDS
from cmms.tabular.readers.dates import day_alone, join_date_parts, join_day_and_time
from cmms.tabular.readers.screening import joinable
from cmms.tabular.table import Table


class Source(NamedTuple):
    column: int
    # Where the time of day stands apart from the date.
    time_column: int | None = None
    # Where `column` is only the year: the columns of the month and the day.
    month_and_day: tuple[int, ...] = ()
    # Where each row names the unit of its duration.
    unit_column: int | None = None
    # Whether the date is another field's, and only the time of day is this one's.
    borrows_day: bool = False

    @property
    def columns(self) -> list[int]:
        """The columns that are this field's own."""
        day = () if self.borrows_day else (self.column, *self.month_and_day)
        return [index for index in (*day, self.time_column, self.unit_column) if index is not None]

    def header(self, table: Table) -> str:
        return " + ".join(table.headers[index] for index in self.columns)

    def cell(self, cells: list[Cell]) -> Cell:
        cell = cells[self.column]
        if self.unit_column is not None and cell != "" and is_figure(cell) and ":" not in as_text(cell):
            return f"{as_text(cell)} {as_text(cells[self.unit_column])}".strip()
        if self.month_and_day:
            parts = (cells[index] for index in (self.column, *self.month_and_day))
            cell = join_date_parts(*("" if part in EMPTY_WORDS else part for part in parts))
        if self.time_column is None:
            return cell
        cell, clock = joinable(cell), cells[self.time_column]
        clock = "" if clock in EMPTY_WORDS else clock
        if self.borrows_day:
            return "" if clock == "" else join_day_and_time(day_alone(cell), clock)
        return join_day_and_time(cell, clock)

    def cells(self, table: Table) -> list[Cell]:
        if self == Source(self.column):
            return table.column(self.column)
        return [self.cell(row.cells) for row in table.rows]


def taken(sources: Mapping[str, Source]) -> set[int]:
    return {index for source in sources.values() for index in source.columns}
