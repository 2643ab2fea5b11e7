"""An analysis, declared once. The declaration gives it a form, a result page, an API route and a command."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from rest_framework import serializers

from cmms.core.errors import RuleBroken
from cmms.tabular.reading import read_table
from cmms.tabular.rows import rows_for
from reliability.engine import EngineError
from reliability.reports import Report


@dataclass(frozen=True)
class Analysis:
    name: str
    title: StrOrPromise
    question: StrOrPromise
    input: type[serializers.Serializer]
    # Called with the validated input as keywords. What it returns goes to `result` and to `present`.
    compute: Callable[..., Any]
    result: type[serializers.Serializer]
    present: Callable[[Any], Report]
    # A worked example, as it would be typed into the form.
    example: Mapping[str, str]

    @property
    def table_field(self) -> str | None:
        """The input that takes rows, if there is one."""
        fields = self.input().fields
        return next((name for name, field in fields.items() if isinstance(field, serializers.ListSerializer)), None)

    def run(self, validated: Mapping[str, Any], lines: list[int] | None = None) -> Any:
        """`lines` are the line numbers of the rows, where those came from a table."""
        try:
            return self.compute(**validated)
        except EngineError as error:
            row = getattr(error, "row", None)
            place = "" if row is None else _("Line %d: ") % lines[row] if lines else _("Row %d: ") % (row + 1)
            raise RuleBroken(f"{place}{error}", field=self.table_field) from error

    def read_rows(
        self, content: bytes, *, name: str = "", mapping: Mapping[str, str] | None = None, **options: Any
    ) -> tuple[list[int], list[dict[str, Any]]]:
        """The line numbers and the rows of a file or of pasted text."""
        columns = self.input().fields[self.table_field or ""].child.fields  # type: ignore[attr-defined]
        table = read_table(content, name=name, expected=[*columns, *(mapping or {}).values()], **options)
        found = rows_for(table, columns, mapping)
        return [line for line, _row in found], [row for _line, row in found]


class Number(serializers.FloatField):
    """A finite number. In a result, a bound that does not exist is null."""

    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not math.isfinite(value := super().to_internal_value(data)):
            self.fail("invalid")
        return value

    def to_representation(self, value: Any) -> Any:
        return float(value) if math.isfinite(value) else None


class Interval(serializers.ListField):
    """[low, high]"""

    child = Number(allow_null=True)


class LifeSerializer(serializers.Serializer):
    family = serializers.ChoiceField(["weibull"], default="weibull")
    shape = Number()
    scale = Number()


class BoundsSerializer(serializers.Serializer):
    shape = Interval()
    scale = Interval()
