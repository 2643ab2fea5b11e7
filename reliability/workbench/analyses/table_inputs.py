"""Inputs that the API takes as lists, and that people paste or upload as tables."""

import csv
import io
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from rest_framework import serializers

from cmms.core.errors import RuleBroken
from cmms.core.serializers import BoundedList, BoundedRows
from cmms.tabular.analysis_input import rows_for
from cmms.tabular.cells import Row, as_text, is_figure, tidy
from cmms.tabular.reading import read_table
from cmms.tabular.table import Table
from reliability.workbench.analyses.inputs import Number


@dataclass(frozen=True)
class Pasted:
    content: bytes
    file_name: str = ""
    mapping: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def table(self, expected: Iterable[str] = ()) -> Table:
        names = [*expected, *self.mapping.values()]
        return read_table(self.content, name=self.file_name, encoding=self.encoding, sheet=self.sheet, expected=names)

    def rows(self, columns: Mapping[str, serializers.Field]) -> tuple[list[int], list[dict[str, Any]]]:
        found = rows_for(self.table(columns), columns, self.mapping, decimal=self.decimal)
        return [line for line, _row in found], [row for _line, row in found]


class Typed(ABC):
    # Whether it is long enough to come from a file.
    takes_file = True
    # The height of its text box, if not the usual.
    rows = 0
    label: Any

    @abstractmethod
    def read(self, pasted: Pasted) -> tuple[list[int], Any]:
        """The line of each item, and the value as the API would receive it."""

    @abstractmethod
    def cells(self, data: Any) -> list[list[Any]]:
        """A value as a table, with its header if it has one."""

    def recognises(self, pasted: Pasted) -> bool:
        """Whether a file may be this input, where the analysis takes another too."""
        return bool(pasted.table().header_line)

    def write(self, data: Any) -> str:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([map(cell_text, row) for row in self.cells(data)])
        return text.getvalue()


def cell_text(value: Any) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


class Rows(Typed, BoundedRows):
    child: Any

    def __init__(
        self, row: type[serializers.Serializer], label: StrOrPromise, help_text: StrOrPromise, most: int, **options: Any
    ) -> None:
        super().__init__(child=row(), label=label, help_text=help_text, allow_empty=False, max_length=most, **options)

    def read(self, pasted: Pasted) -> tuple[list[int], Any]:
        return pasted.rows(self.child.fields)

    def cells(self, data: Any) -> list[list[Any]]:
        used = {name for row in data for name in row}
        names = [name for name in self.child.fields if name in used]
        return [names, *([row.get(name) for name in names] for row in data)]


def read_numbers(table: Table, pasted: Pasted) -> list[tuple[int, list[float]]]:
    columns = {header: Number() for header in table.headers}
    found = rows_for(table, columns, {header: header for header in columns}, decimal=pasted.decimal)
    return [(line, list(row.values())) for line, row in found]


class Numbers(Typed, BoundedList):
    """A column, or a row."""

    takes_file = False

    def __init__(self, label: StrOrPromise, help_text: StrOrPromise, most: int, **options: Any) -> None:
        options = {"child": Number(), "allow_empty": False, **options}
        super().__init__(label=label, help_text=help_text, max_length=most, **options)

    def read(self, pasted: Pasted) -> tuple[list[int], Any]:
        text = tidy(pasted.content.decode(errors="replace"))
        is_row = not re.search(r"[\n;\t]", text)
        by_commas = is_row and (", " in text or " " not in text)
        words = re.split("," if by_commas else r"\s+" if is_row else r"[\n;\t]", text)
        rows = [Row(number, [word.strip()]) for number, word in enumerate(words, 1) if word.strip()]
        found = read_numbers(Table([str(self.label)], rows, None, delimiter="," if by_commas else ""), pasted)
        return [], [values[0] for _line, values in found]

    def cells(self, data: Any) -> list[list[Any]]:
        return [list(data)]

    def write(self, data: Any) -> str:
        return ", ".join(map(cell_text, data))


class Matrix(Typed, BoundedList):
    takes_file = False

    def __init__(self, label: StrOrPromise, help_text: StrOrPromise, most: int, **options: Any) -> None:
        row = BoundedList(child=Number(), allow_empty=False, max_length=most)
        super().__init__(child=row, label=label, help_text=help_text, allow_empty=False, max_length=most, **options)

    def run_validation(self, *args: Any, **kwargs: Any) -> Any:
        rows = super().run_validation(*args, **kwargs)
        if uneven := [number for number, row in enumerate(rows, 1) if len(row) != len(rows[0])]:
            raise serializers.ValidationError(_("Row %d is not as long as the first.") % uneven[0])
        return rows

    def read(self, pasted: Pasted) -> tuple[list[int], Any]:
        table = pasted.table()
        if words := [cell for row in table.rows for cell in row.cells if cell != "" and not is_figure(cell)]:
            raise RuleBroken(_("Give only numbers here, without “%s”.") % as_text(words[0]))
        found = read_numbers(table, pasted)
        return [line for line, _values in found], [values for _line, values in found]

    def cells(self, data: Any) -> list[list[Any]]:
        return [list(row) for row in data]

    def write(self, data: Any) -> str:
        # Without the spaces, two columns of whole numbers would read as one with decimal commas.
        return "\n".join(", ".join(map(cell_text, row)) for row in data)


class Names(Typed, BoundedList):
    takes_file = False

    def __init__(self, label: StrOrPromise, help_text: StrOrPromise, most: int, **options: Any) -> None:
        child = serializers.CharField(max_length=200)
        super().__init__(child=child, label=label, help_text=help_text, allow_empty=False, max_length=most, **options)

    def read(self, pasted: Pasted) -> tuple[list[int], Any]:
        return [], [
            name for line in re.split(r"[\n\t]", pasted.content.decode(errors="replace")) if (name := line.strip())
        ]

    def cells(self, data: Any) -> list[list[Any]]:
        return [[name] for name in data]

    def write(self, data: Any) -> str:
        return "\n".join(data)
