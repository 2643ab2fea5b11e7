"""Guesses from the values which field a column fills, where its header is unknown. Only a page proposes these."""

from collections.abc import Mapping

from cmms.tabular.cells import as_text
from cmms.tabular.importing.column_shapes import Shape, sample_of, shape_of
from cmms.tabular.importing.rules import ImportRules
from cmms.tabular.importing.sources import Source, taken
from cmms.tabular.table import Table


def guess_by_values(table: Table, rules: ImportRules, known: Mapping[str, Source]) -> dict[int, str]:
    """By column, the field that it seems to fill. Nothing where the headers already give a machine and a date."""
    dated = {name for span in rules.spans for name in span} | {"date"}
    has_date = not dated.isdisjoint(known)
    has_machine = not known.keys().isdisjoint({"equipment", *rules.stands_in_for})
    if not rules.guesses or (has_date and has_machine):
        return {}
    used = taken(known)
    shapes = {index: shape_of(table, index) for index in range(len(table.headers)) if index not in used}
    numbers = [index for index, shape in shapes.items() if shape == Shape.NUMBER and not _counts_up(table, index)]
    if len(numbers) == 1 and Shape.DURATION not in shapes.values():
        shapes[numbers[0]] = Shape.DURATION
    guesses: dict[int, str] = {}
    for shape_name, fields in rules.guesses.items():
        shape = Shape[shape_name]
        columns = [index for index in shapes if shapes[index] == shape]
        if (has_date and shape in (Shape.DATE, Shape.CLOCK, Shape.DURATION)) or (has_machine and shape == Shape.CODE):
            continue
        if shape == Shape.CODE:
            # A machine's code usually has a digit, where a shift or a kind of work has none.
            columns.sort(key=lambda index: not any(map(str.isdigit, as_text(sample_of(table, index)[0]))))
        guesses |= {index: name for index, name in zip(columns, fields, strict=False) if name not in known}
    return guesses


def _counts_up(table: Table, index: int) -> bool:
    """Whether a column numbers its rows."""
    texts = [as_text(cell) for cell in sample_of(table, index)]
    return all(map(str.isdecimal, texts)) and len(texts) > 2 and texts == sorted(set(texts), key=lambda t: (len(t), t))
