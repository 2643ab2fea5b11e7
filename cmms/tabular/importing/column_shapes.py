"""Tells from a column's values what it seems to hold."""

import re
from collections.abc import Callable
from enum import Enum, auto
from itertools import islice

from cmms.tabular.cells import Cell, as_text
from cmms.tabular.missing_values import MARKERS
from cmms.tabular.readers.conventions import Reader
from cmms.tabular.readers.dates import DATE_ORDER, DayReader, clock_of
from cmms.tabular.readers.numbers import DECIMAL_MARK, HoursReader, MoneyReader
from cmms.tabular.readers.statuses import status_of
from cmms.tabular.table import Table
from cmms.tabular.units import possible_currencies, signs_in, unit_in_header, words_of

SAMPLED = 200
# The share of a column's values that must fit, so that a few bad cells do not hide what it is.
MOST = 0.8
DURATION_WORDS = {"duration", "dur", "downtime", "elapsed", "ttr", "mttr", "durata", "dauer", "duracion", "duracao"}
STATUS_WORDS = {"status", "state", "stat", "stare", "estado", "statut", "stato"}
MONEY_WORDS = {"cost", "costs", "price", "amount", "kosten", "costo", "coste", "custo", "cout", "koszt", "pret"}
TIME_WORDS = {"time", "hour", "hours", "minute", "ora"}
_CENTS = re.compile(r"[.,]\d\d$")


class Shape(Enum):
    DATE = auto()
    CLOCK = auto()
    DURATION = auto()
    MONEY = auto()
    NUMBER = auto()
    STATUS = auto()
    # Short values that repeat, as the codes of machines do.
    CODE = auto()
    TEXT = auto()
    OTHER = auto()


def sample_of(table: Table, index: int) -> list[Cell]:
    """A column's first filled cells."""
    cells = (row.cells[index] for row in table.rows)
    return list(islice((cell for cell in cells if cell != "" and cell not in MARKERS), SAMPLED))


def mostly(cells: list[Cell], fits: Callable[[Cell], object]) -> bool:
    return bool(cells) and sum(1 for cell in cells if fits(cell)) >= MOST * len(cells)


def holds_clocks(table: Table, index: int) -> bool:
    return mostly(sample_of(table, index), clock_of)


def shape_of(table: Table, index: int) -> Shape:
    header, cells = table.headers[index], sample_of(table, index)
    words = set(words_of(header))
    if not cells:
        return Shape.OTHER
    if mostly(cells, clock_of):
        is_duration = words & (DURATION_WORDS | {"hours", "hrs"})
        return Shape.DURATION if is_duration else Shape.CLOCK
    if mostly(cells, lambda cell: _reads(MoneyReader(), cell, DECIMAL_MARK.ways)):
        return _shape_of_numbers(header, words, cells)
    if mostly(cells, lambda cell: _reads(DayReader(), cell, DATE_ORDER.ways)):
        return Shape.DATE
    if mostly(cells, lambda cell: _reads(HoursReader(), cell, DECIMAL_MARK.ways)):
        return Shape.DURATION
    if words & STATUS_WORDS or mostly(cells, status_of):
        return Shape.STATUS
    texts = [as_text(cell) for cell in cells]
    if sum(len(text.split()) for text in texts) > 2 * len(texts) or sum(map(len, texts)) > 14 * len(texts):
        return Shape.TEXT
    return Shape.CODE if len(set(texts)) < len(texts) else Shape.OTHER


def _shape_of_numbers(header: str, words: set[str], cells: list[Cell]) -> Shape:
    if words & MONEY_WORDS or possible_currencies([*signs_in(cells), *words - {"r"}, *set(header) & set("$€£")]):
        return Shape.MONEY
    if words & STATUS_WORDS:
        return Shape.STATUS
    if "date" in words or words in ({"year"}, {"month"}, {"day"}):
        return Shape.DATE
    if words & (DURATION_WORDS | TIME_WORDS) or (unit_in_header(header) and words.isdisjoint({"stock", "qty", "tag"})):
        return Shape.DURATION
    if possible_currencies(signs_in(cells)) is not None or mostly(cells, lambda cell: _CENTS.search(as_text(cell))):
        return Shape.MONEY
    return Shape.NUMBER


def _reads(reader: Reader, cell: Cell, ways: tuple[str, ...]) -> bool:
    return any(reader.try_read(cell, way) is not None for way in ways)
