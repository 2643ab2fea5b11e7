"""Puts together the columns of one instant: its date, or its year, month and day, and its time of day."""

from collections.abc import Mapping, Sequence

from cmms.tabular.cells import as_text, name_key
from cmms.tabular.importing.column_shapes import TIME_WORDS, Shape, holds_clocks, sample_of, shape_of
from cmms.tabular.importing.rules import ImportRules
from cmms.tabular.importing.sources import Source, taken
from cmms.tabular.importing.targets import Target
from cmms.tabular.table import Table
from cmms.tabular.units import words_of

START_WORDS = {"start", "started", "starts", "begin", "began", "beginning", "from", "inceput", "von", "inicio"}
END_WORDS = {"end", "ended", "ends", "finish", "finished", "to", "until", "till", "sfarsit", "bis", "fin", "ende"}
RESTART_WORDS = {"restart", "restarted", "restored", "resumed", "up", "completed", "repaired", "fixed"}
STOP_WORDS = {"stop", "stopped", "down", "failure", "failed", "breakdown", "fault"}
DATE_PARTS = (("year", "yr", "yyyy", "an", "anul"), ("month", "mon", "mm", "luna"), ("day", "dd", "zi", "ziua"))


def joined(table: Table, columns: Sequence[int]) -> Source:
    """The source of an instant that is mapped to two, three or four columns, in whatever order."""
    columns = list(columns)
    clock = None
    if len(columns) % 2 == 0:
        clock = next((index for index in reversed(columns) if holds_clocks(table, index)), columns[-1])
        columns.remove(clock)
    if len(columns) == 3:
        columns = _year_month_day(table, columns)
    return Source(columns[0], clock, tuple(columns[1:]))


def _year_month_day(table: Table, columns: list[int]) -> list[int]:
    def largest(index: int) -> int:
        texts = (as_text(row.cells[index]) for row in table.rows)
        return max((int(text) for text in texts if text.isdecimal() and len(text) < 5), default=0)

    by_header = [index for part in DATE_PARTS for index in columns if set(words_of(table.headers[index])) & set(part)]
    if sorted(by_header) == sorted(columns):
        return by_header
    year = next((index for index in columns if largest(index) > 31), columns[0])
    # Where nothing tells the month from the day, it is the one beside the year.
    others = sorted(set(columns) - {year}, key=lambda i: (largest(i) > 12, abs(columns.index(i) - columns.index(year))))
    return [year, *others]


def add_date_parts(table: Table, offered: Mapping[str, Target], sources: dict[str, Source]) -> None:
    """Find dates in three columns, such as Year, Month, Day or End year, End month, End day."""
    groups: dict[tuple[str, ...], dict[int, int]] = {}
    for index in _free(table, sources):
        words = words_of(table.headers[index])
        for place, names in enumerate(DATE_PARTS):
            if set(words) & set(names):
                groups.setdefault(tuple(word for word in words if word not in names), {}).setdefault(place, index)
    for rest, parts in groups.items():
        keys = {"".join(rest), "".join(rest) + "date"}
        fitting = [t.name for t in offered.values() if t.is_instant and keys & set(map(name_key, t.headers))]
        name = next((name for name in fitting if name not in sources or _is_clock(table, sources[name])), None)
        if name and len(parts) == 3:
            clock = sources[name].column if name in sources else None
            sources[name] = Source(parts[0], clock, (parts[1], parts[2]))


def add_clocks(table: Table, offered: Mapping[str, Target], rules: ImportRules, sources: dict[str, Source]) -> None:
    """Give the free columns that hold times of day to the start or the end that their headers speak of."""
    clocks = [index for index in _free(table, sources) if holds_clocks(table, index)]
    sides = {index: _side(table.headers[index]) for index in clocks if shape_of(table, index) == Shape.CLOCK}
    dated = [name for name in sources if name in offered and offered[name].is_instant]
    span = next((span for span in rules.spans if span[0] in sources), rules.spans[0] if rules.spans else ())
    if len(sides) == 2 and set(sides.values()) == {"start", "stop"}:
        # "Start" and "Stop" of the work, but "Stop" and "Start" of the machine: the first column is the beginning.
        sides = dict(zip(sides, ("start", "end"), strict=True))
    for name, wanted in zip(span, (("start", "stop", "any"), ("end",)), strict=False):
        index = next((index for side in wanted for index in sides if sides[index] == side), None)
        if index is None or not dated or name not in offered or (sides[index] == "any" and name not in sources):
            continue
        if name not in sources:
            sources[name] = Source(index)
        elif _lacks_time(table, sources[name]):
            sources[name] = sources[name]._replace(time_column=index)
    plain = [index for index in _free(table, sources) if sides.get(index) == "any"]
    if len(dated) == len(plain) == 1 and _lacks_time(table, sources[dated[0]]):
        sources[dated[0]] = sources[dated[0]]._replace(time_column=plain[0])


def lend_days(table: Table, targets: Mapping[str, Target], rules: ImportRules, sources: dict[str, Source]) -> None:
    """Give a date to each instant whose column holds only times of day: its start's, else the row's."""
    starts = {end: start for start, end in rules.spans}
    instants = sorted((name for name in sources if targets[name].is_instant), key=lambda name: name in starts)
    for name in (name for name in instants if _is_clock(table, sources[name])):
        clock = sources[name].column
        dated = [other for other in instants if not _is_clock(table, sources[other])]
        lender = next((other for other in (starts.get(name), "date") if other in dated), None)
        if lender:
            sources[name] = sources[lender]._replace(time_column=clock, borrows_day=True)
        elif (day := table.find(["date", "data", "day"])) is not None and day not in taken(sources):
            sources[name] = Source(day, clock)


def _side(header: str) -> str:
    words = set(words_of(header))
    for side, marks in (("end", END_WORDS | RESTART_WORDS), ("start", START_WORDS), ("stop", STOP_WORDS)):
        # "Down time" is a length of time, and so is "Time to repair".
        if words & marks and name_key(header) not in ("downtime", "uptime") and not ("to" in words and len(words) > 2):
            return side
    return "any" if words <= TIME_WORDS | {"of", "day", "clock"} and words else ""


def _free(table: Table, sources: dict[str, Source]) -> list[int]:
    used = taken(sources)
    return [index for index in range(len(table.headers)) if index not in used]


def _is_clock(table: Table, source: Source) -> bool:
    return source == Source(source.column) and holds_clocks(table, source.column)


def _lacks_time(table: Table, source: Source) -> bool:
    if source.time_column is not None or _is_clock(table, source):
        return False
    texts = map(as_text, sample_of(table, source.column))
    return not any(":" in text and not text.endswith((" 00:00", " 0:00", "00:00:00", "12:00:00 AM")) for text in texts)
