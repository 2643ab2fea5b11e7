"""Maps a table's columns to fields."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular.cells import Cell, name_key
from cmms.tabular.dates import join_day_and_time
from cmms.tabular.importing.job import ImportOptions
from cmms.tabular.importing.targets import Target
from cmms.tabular.table import Table

# Headers that, right after a date's column, hold its time of day.
TIME_HEADERS = ("time", "ora")


class Source(NamedTuple):
    column: int
    # Where the time of day stands apart from the date.
    time_column: int | None = None

    @property
    def columns(self) -> list[int]:
        return [index for index in self if index is not None]

    def header(self, table: Table) -> str:
        return " + ".join(table.headers[index] for index in self.columns)

    def cell(self, cells: list[Cell]) -> Cell:
        if self.time_column is None:
            return cells[self.column]
        return join_day_and_time(cells[self.column], cells[self.time_column])


def expected_headers(targets: Mapping[str, Target], options: ImportOptions) -> Iterator[str]:
    for target in targets.values():
        yield from target.headers
    for column in options.mapping.values():
        yield from {column, *column.split("+")}
    yield from options.where


def check_field_names(targets: Mapping[str, Target], options: ImportOptions) -> None:
    for name in (*options.mapping, *options.constants, *options.values):
        if name not in targets:
            words = {"name": name, "fields": ", ".join(targets)}
            raise RuleBroken(_("There is no field “%(name)s”. The fields are: %(fields)s.") % words)


def find_sources(table: Table, targets: Mapping[str, Target], options: ImportOptions) -> dict[str, Source]:
    """Find each field's column.

    A column goes where it is mapped, else to the field that it names, else to the one whose label it bears.
    """
    sources = {name: _mapped(table, targets[name], column) for name, column in options.mapping.items() if column}
    if not options.guess_columns:
        return sources
    unmapped = (target for name, target in targets.items() if name not in options.mapping)
    offered = [target for target in unmapped if options.create_missing or not target.is_borrowed]
    table = _with_main_description_first(table, targets)
    for names_of in (lambda target: target.headers[:1], _all_headers):
        for target in offered:
            if target.name not in sources and (found := _free_column(table, names_of(target), sources)) is not None:
                sources[target.name] = Source(found)
    for name, source in sources.items():
        if targets[name].is_instant and source.time_column is None:
            sources[name] = Source(source.column, _time_column(table, targets[name], sources))
    return sources


def unused_columns(table: Table, sources: Mapping[str, Source], options: ImportOptions) -> list[str]:
    used = _taken(sources) | {table.index(column) for column in options.where}
    return [header for index, header in enumerate(table.headers) if index not in used]


def _all_headers(target: Target) -> list[str]:
    return [*target.headers, *(f"{header} date" for header in target.headers if target.is_instant)]


def _mapped(table: Table, target: Target, column: str) -> Source:
    day, plus, clock = column.partition("+")
    if plus and target.is_instant and column not in table.headers:
        return Source(table.index(day), table.index(clock))
    return Source(table.index(column))


def _with_main_description_first(table: Table, targets: Mapping[str, Target]) -> Table:
    """Give the plain "Description" header to the column that describes the row's record.

    SAP repeats the header after each code. The right column is the one that follows no other record's code.
    """
    repeats = [i for i, header in enumerate(table.headers) if name_key(header).rstrip("0123456789") == "description"]
    others = {name_key(header) for target in targets.values() if target.names_a_record for header in target.headers}
    main_column = next((i for i in repeats if i == 0 or name_key(table.headers[i - 1]) not in others), None)
    if main_column is None or len(repeats) < 2:
        return table
    headers = list(table.headers)
    headers[repeats[0]], headers[main_column] = headers[main_column], headers[repeats[0]]
    return replace(table, headers=headers)


def _time_column(table: Table, target: Target, sources: Mapping[str, Source]) -> int | None:
    name, day = target.name, sources[target.name].column
    key = name_key(table.headers[day])
    names = [
        *target.time_headers,
        f"{key} time",
        f"{key} t",
        key.replace("date", "time"),
        key.replace("data", "ora"),
        f"{name} time",
    ]
    # A header that repeats is numbered: "Time (2)".
    names += [h for h in table.headers[day + 1 : day + 2] if name_key(h).rstrip("0123456789") in TIME_HEADERS]
    return _free_column(table, names, sources)


def _free_column(table: Table, names: list[str], sources: Mapping[str, Source]) -> int | None:
    found = (table.find([name]) for name in names)
    return next((index for index in found if index is not None and index not in _taken(sources)), None)


def _taken(sources: Mapping[str, Source]) -> set[int]:
    return {index for source in sources.values() for index in source.columns}
