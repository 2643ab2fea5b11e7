"""Maps a table's columns to fields."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular.cells import as_text, name_key
from cmms.tabular.importing import time_columns
from cmms.tabular.importing.column_shapes import STATUS_WORDS, mostly, sample_of
from cmms.tabular.importing.job import ImportOptions
from cmms.tabular.importing.remarks import mixed_currencies
from cmms.tabular.importing.rules import ImportRules, Layout
from cmms.tabular.importing.sources import Source, taken
from cmms.tabular.importing.targets import Target
from cmms.tabular.readers.statuses import StatusReader, status_of
from cmms.tabular.table import Table
from cmms.tabular.units import SECONDS_IN, TIME_UNITS, unit_in_header, without_unit, words_of

# Headers that, right after a date's column, hold its time of day.
TIME_HEADERS = ("time", "ora")
UNIT_WORDS = {"unit", "units", "uom", "un", "um", "unitate"}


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
    durations = [name for name, target in targets.items() if target.stored_in]
    for name, unit in options.units.items():
        if name not in durations:
            words = {"name": name, "fields": ", ".join(durations) or "—"}
            raise RuleBroken(_("“%(name)s” is not a duration. These are: %(fields)s.") % words)
        if unit not in SECONDS_IN:
            words = {"name": unit, "fields": ", ".join(SECONDS_IN)}
            raise RuleBroken(_("“%(name)s” is not a unit of time. These are: %(fields)s.") % words)


def find_sources(
    table: Table, targets: Mapping[str, Target], options: ImportOptions, rules: ImportRules | None = None
) -> dict[str, Source]:
    """Find each field's column.

    A column goes where it is mapped, else to the field that it names, else to the one whose label it bears.
    """
    rules = rules or ImportRules()
    sources = {name: _mapped(table, targets[name], column) for name, column in options.mapping.items() if column}
    if options.guess_columns:
        _add_by_header(table, targets, options, rules, sources)
    time_columns.lend_days(table, targets, rules, sources)
    return sources


def layout_of(table: Table, rules: ImportRules) -> Layout | None:
    fitting = (layout for layout in rules.layouts if all(table.find([mark]) is not None for mark in layout.marks))
    return next(fitting, None)


def _add_by_header(
    table: Table, targets: Mapping[str, Target], options: ImportOptions, rules: ImportRules, sources: dict[str, Source]
) -> None:
    offered = {
        name: target
        for name, target in targets.items()
        if name not in options.mapping and (options.create_missing or not target.is_borrowed)
    }
    if layout := layout_of(table, rules):
        _add_layout(table, layout, offered, sources)
    table = _with_main_description_first(table, targets)
    for names_of in (
        lambda target: target.headers[:1],
        lambda target: [header for header in target.headers if target.custom and header in table.headers],
        lambda target: target.headers if target.custom else [],
        _all_headers,
        lambda target: _with_unit(table, target),
    ):
        for target in offered.values():
            if target.name not in sources and (found := _free_column(table, names_of(target), sources)) is not None:
                sources[target.name] = Source(found)
    for name, reader in rules.readers.items():
        is_lacking = isinstance(reader, StatusReader) and name in offered and name not in sources
        if is_lacking and (statuses := _status_columns(table, sources)):
            sources[name] = Source(statuses[0])
    time_columns.add_date_parts(table, offered, sources)
    _add_companions(table, targets, offered, sources)
    # A field that is mapped to a date may still have its time of day elsewhere.
    time_columns.add_clocks(table, offered | {name: targets[name] for name in sources}, rules, sources)


def _add_layout(table: Table, layout: Layout, offered: dict[str, Target], sources: dict[str, Source]) -> None:
    for name, header in layout.mapping.items():
        if not header:
            offered.pop(name, None)
        elif name in offered and (found := _free_column(table, [header], sources)) is not None:
            sources[name] = Source(found)


def _add_companions(
    table: Table, targets: Mapping[str, Target], offered: Mapping[str, Target], sources: dict[str, Source]
) -> None:
    """Add each date's time and each duration's unit, and pass over money that is in several currencies."""
    for name, source in list(sources.items()):
        if targets[name].is_instant and source.time_column is None:
            sources[name] = source._replace(time_column=_time_column(table, targets[name], sources))
        elif targets[name].stored_in and source.unit_column is None:
            sources[name] = source._replace(unit_column=_unit_column(table, source.column, sources))
        elif targets[name].is_money and name in offered and mixed_currencies(table, source.column):
            del sources[name]


def unused_columns(table: Table, sources: Mapping[str, Source], options: ImportOptions) -> list[str]:
    used = taken(sources) | {table.index(column) for column in options.where}
    return [header for index, header in enumerate(table.headers) if index not in used]


def _all_headers(target: Target) -> list[str]:
    endings = ("date", "date time", "time") if target.is_instant else ()
    # "Stopped time" is as likely a duration.
    whole = [f"{h} {end}" for end in endings for h in target.headers if end != "time" or h in ("start", "end", "date")]
    return [*target.headers, *whole]


def _with_unit(table: Table, target: Target) -> list[str]:
    """The table's headers that name a duration with a unit: "Downtime (min)"."""
    known = set(map(without_unit, target.headers)) - {""} if target.stored_in else set()
    return [header for header in table.headers if known and unit_in_header(header) and without_unit(header) in known]


def _status_columns(table: Table, sources: Mapping[str, Source]) -> list[int]:
    """The free columns that are called some sort of status, and hold the words of one."""
    named = (index for index, header in enumerate(table.headers) if STATUS_WORDS.intersection(words_of(header)))
    return [index for index in named if index not in taken(sources) and mostly(sample_of(table, index), status_of)]


def _unit_column(table: Table, column: int, sources: Mapping[str, Source]) -> int | None:
    """The column that holds a duration's unit: the next one, or one that is called a unit."""
    named = [index for index, header in enumerate(table.headers) if UNIT_WORDS.intersection(words_of(header))]
    if unit_in_header(table.headers[column]):
        return None
    for index in (column + 1, *sorted(named, key=lambda index: abs(index - column))):
        if index < len(table.headers) and index not in taken(sources) and _holds_units(table, index, index in named):
            return index
    return None


def _holds_units(table: Table, index: int, is_called_unit: bool = True) -> bool:
    # Elsewhere, D may be the day shift and H a high priority.
    shortest = 1 if is_called_unit else 3
    words = [as_text(cell).lower().rstrip(".") for cell in sample_of(table, index)]
    return mostly(list(words), TIME_UNITS.__contains__) and max(map(len, words)) >= shortest


def _mapped(table: Table, target: Target, column: str) -> Source:
    names = column.split("+")
    if column in table.headers or not 1 < len(names) <= target.most_columns:
        return Source(table.index(column))
    columns = [table.index(name) for name in names]
    if target.is_instant:
        return time_columns.joined(table, columns)
    number, unit = reversed(columns) if _holds_units(table, columns[0]) else columns
    if not _holds_units(table, unit):
        words = {"column": table.headers[unit], "other": table.headers[number]}
        raise RuleBroken(_("“%(column)s” holds no units of time, so it cannot go with “%(other)s”.") % words)
    return Source(number, unit_column=unit)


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
    return next((index for index in found if index is not None and index not in taken(sources)), None)
