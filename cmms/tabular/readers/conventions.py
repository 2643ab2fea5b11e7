"""Reads whole columns. Date order and decimal mark are settled once for each, and never guessed."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken, Unreadable
from cmms.tabular.cells import Cell
from cmms.tabular.hints import hinted
from cmms.tabular.readers.screening import Screening
from cmms.tabular.table import Rejection, Table

# The most different texts of one column whose values are kept while it is read.
REMEMBERED = 10_000


@dataclass(frozen=True)
class Convention:
    """A format that varies between files, such as date order, and the option by which a user states it."""

    option: str
    ways: tuple[str, ...]
    # Matches the start of every text whose meaning may depend on the way.
    affects: re.Pattern[str]


class Unsettled(RuleBroken):
    """A column can be read in several ways. The message names the command's option, and a page asks in its own way."""

    def __init__(self, problem: str, option: str, ways: Sequence[str]) -> None:
        command = _("Give %s.") % _(" or ").join(f"--{option} {way}" for way in ways)
        super().__init__(hinted(problem, command=command, page=_("Choose how the file writes it.")))
        self.problem, self.option = problem, option


class Reader(Screening, ABC):
    """Turns the filled cells of a column into values, or raises Unreadable."""

    convention: ClassVar[Convention | None] = None

    # What some systems write for an empty cell.
    blanks: ClassVar[Set[str]] = frozenset({""})

    @abstractmethod
    def read(self, cell: Cell, way: str) -> Any: ...

    def try_read(self, cell: Cell, way: str = "") -> Any:
        try:
            return self.read(cell, way)
        except Unreadable:
            return None

    def finish(self, value: Any) -> Any:
        """Checks and conversions that say nothing about the way in which a column is written."""
        return value

    def presumed_way(self, table: Table, cells: Sequence[Cell]) -> str | None:
        """The format that follows from the kind of file, where no value shows it."""
        return None


class Column(NamedTuple):
    header: str
    reader: Reader
    # One for each row of the table.
    cells: Sequence[Cell]


class _Evidence(NamedTuple):
    possible: set[str]
    # The first cell that has several meanings, and the first that contradicts those above it.
    doubtful: Cell | None
    contrary: Cell | None


def read_columns(table: Table, columns: Mapping[str, Column], chosen: Mapping[str, str | None]) -> dict[str, list[Any]]:
    """Each column's values: None for an empty cell, and a Rejection for a bad one. `chosen` holds ways by option."""
    evidence = {
        name: _weigh(column, convention)
        for name, column in columns.items()
        if (convention := column.reader.convention) and not chosen.get(convention.option)
    }
    values = {}
    for name, column in columns.items():
        convention = column.reader.convention
        if convention and name in evidence:
            alike = [found for other, found in evidence.items() if columns[other].reader.convention == convention]
            way = _settle(table, column, convention, evidence[name], alike)
        else:
            way = (convention and chosen[convention.option]) or ""
        values[name] = _values(table, column, way)
    return values


def settled_way(table: Table, columns: Mapping[str, Column], convention: Convention) -> str | None:
    """The table's date order or decimal mark: empty if it does not matter or varies by column, None if ambiguous."""
    alike = [column for column in columns.values() if column.reader.convention == convention]
    evidence = [_weigh(column, convention) for column in alike]
    try:
        ways = {
            _settle(table, column, convention, column_evidence, evidence)
            for column, column_evidence in zip(alike, evidence, strict=True)
            if column_evidence.doubtful is not None or len(column_evidence.possible) < len(convention.ways)
        }
    except Unsettled:
        return None
    return ways.pop() if len(ways) == 1 else ""


def _values(table: Table, column: Column, way: str) -> list[Any]:
    """Read a column. A text that repeats is read once."""
    known: dict[Cell, Any] = dict.fromkeys(column.reader.blanks)
    values = []
    for row, cell in zip(table.rows, column.cells, strict=True):
        if cell in known:
            values.append(known[cell])
            continue
        values.append(value := _value(column, cell, way, row.line))
        if isinstance(cell, str) and len(known) < REMEMBERED and not isinstance(value, Rejection | list):
            known[cell] = value
    return values


def _value(column: Column, cell: Cell, way: str, line: int) -> Any:
    try:
        meant = column.reader.meant(cell)
        return None if meant is None else column.reader.finish(column.reader.read(meant, way))
    except Unreadable as error:
        return Rejection(line, str(error), column.header, cell)


def _weigh(column: Column, convention: Convention) -> _Evidence:
    possible, unclear = set(convention.ways), []
    for cell in dict.fromkeys(column.cells):
        if not isinstance(cell, str) or not convention.affects.match(cell):
            continue
        # Once the way is settled, only a cell that does not fit it can tell anything more.
        if len(possible) == 1 and column.reader.try_read(cell, next(iter(possible))) is not None:
            continue
        meanings = {}
        for way in convention.ways:
            with suppress(Unreadable):
                meanings[way] = column.reader.read(cell, way)
        if meanings and possible.isdisjoint(meanings):
            return _Evidence(possible, None, cell)
        if meanings:
            possible &= meanings.keys()
        if len(set(meanings.values())) > 1:
            unclear.append((cell, meanings))
    doubtful = next((cell for cell, meanings in unclear if len({meanings[way] for way in possible}) > 1), None)
    return _Evidence(possible, doubtful, None)


def _settle(
    table: Table, column: Column, convention: Convention, column_evidence: _Evidence, alike: Sequence[_Evidence]
) -> str:
    ways = [way for way in convention.ways if way in column_evidence.possible]
    if column_evidence.contrary is not None:
        cell, ways = column_evidence.contrary, list(convention.ways[:2])
        reason = _("This is written in another way than the values above it.")
    elif column_evidence.doubtful is not None:
        shared = set.intersection(*(found.possible for found in alike))
        if len(shared) == 1:
            return shared.pop()
        if shared and (presumed := column.reader.presumed_way(table, column.cells)):
            return presumed
        cell = column_evidence.doubtful
        reason = _("This can be read in more than one way, and nothing in the table settles which.")
    else:
        return ways[0]
    line = table.rows[column.cells.index(cell)].line
    raise Unsettled(Rejection(line, reason, column.header, cell).message, convention.option, ways)
