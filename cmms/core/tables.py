from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

import django_tables2 as tables
from django.db import models
from django.db.models import F
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString
from django.utils.text import Truncator, capfirst
from django_stubs_ext import StrOrPromise

from cmms.core import display, site
from cmms.core.custom_lookups import sort_key
from cmms.core.models import CustomField, Listed, Record, User

# In a table, machines, parts and orders go by their codes, and other records by their names.
BY_CODE = ("equipment", "part", "order")
TICKABLE = (
    '<div class="tickable"><input class="form-check-input" type="checkbox" form="bulk" name="id" value="{}" '
    'aria-label="{}">{}</div>'
)


class Column(tables.Column):
    """A cell made from the whole record. `sort_by` is the lookup that orders it; empty values come last."""

    def __init__(
        self,
        label: StrOrPromise,
        show: Callable[[Any], str] | None = None,
        *,
        sort_by: Any = None,
        numeric: bool = False,
        short: bool = False,
    ) -> None:
        cell = {"class": "numeric" if numeric else "short" if short else ""}
        super().__init__(
            capfirst(label), accessor="pk", empty_values=(), orderable=sort_by is not None, attrs={"cell": cell}
        )
        self.show, self.sort_by = show, F(sort_by) if isinstance(sort_by, str) else sort_by

    def render(self, record: Listed, table: "RecordTable", bound_column: Any) -> str:
        opens_record = bound_column.name == table.headings[0].column.name
        text = self.show(record) if self.show else _field_cell(record, bound_column.name, table.user, opens_record)
        return format_html('<a href="{}">{}</a>', record.get_absolute_url(), text) if opens_record else text

    def order(self, queryset: Any, is_descending: bool) -> tuple[Any, bool]:
        direction = self.sort_by.desc if is_descending else self.sort_by.asc
        return queryset.order_by(direction(nulls_last=True), "pk"), True


def table_cell(css: str, label: str, text: Any) -> tuple[str, str, Any]:
    """What a template needs for a `td`. A phone hides the empty ones."""
    return f"{css} nothing" if text == display.NOTHING else css, label, text


class Heading(NamedTuple):
    column: Any
    label: str
    css: str


class RecordTable(tables.Table):
    listed_model: type = Listed

    class Meta:
        template_name = "core/lists/table.html"

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        own = [(f"custom-{f.code}", _custom_column(f)) for f in site.custom_fields(self.listed_model) if f.is_listed]
        super().__init__(*args, **kwargs | {"extra_columns": [*(kwargs.get("extra_columns") or ()), *own]})
        self.user = user

    @cached_property
    def headings(self) -> list[Heading]:
        return [Heading(column, str(column.header), column.attrs["td"]["class"]) for column in self.columns]

    def cells(self, record: Listed) -> list[tuple[str, str, str]]:
        """The cells of a row. Faster than the row's `items`, which recomputes the class and label for every cell."""
        return [table_cell(css, label, column.render(record, self, column)) for column, label, css in self.headings]

    def body(self, *, ticks: bool = False) -> SafeString:
        """The rows of the open page. With `ticks`, each has a box for the bulk form.

        A template's loop over hundreds of cells takes longer than making what is in them.
        """
        opening = cache(lambda css, label: format_html('<td class="{}" data-label="{}">', css, label))
        rows = []
        for row in self.paginated_rows:
            cells = [(opening(css, label), conditional_escape(text)) for css, label, text in self.cells(row.record)]
            if ticks:
                cells[0] = cells[0][0], format_html(TICKABLE, str(row.record.pk), row.record, cells[0][1])
            rows.append(f"<tr>{''.join(f'{start}{text}</td>' for start, text in cells)}</tr>")
        return SafeString("\n".join(rows))


def _field_cell(record: Listed, name: str, user: User, is_link: bool) -> str:
    field, value = record._meta.get_field(name), getattr(record, name)
    if isinstance(value, Record):
        text = value.natural_code if name in BY_CODE else getattr(value, "name", "") or str(value)
        return text if is_link else display.link(value, user, text)
    if isinstance(field, models.TextField):
        return Truncator(value).chars(70) or display.NOTHING
    return display.field_value(record, name, user)


def _field_column(model: type[Listed], name: str) -> Column:
    field: Any = model._meta.get_field(name)
    sort_by = None if field.many_to_many else f"{name}__key" if field.is_relation else name
    if name == getattr(model, "code_field", None):
        sort_by = "key"
    numeric = isinstance(field, models.DecimalField | models.IntegerField | models.FloatField)
    short = isinstance(field, models.DateField) or name in ("code", *BY_CODE)
    return Column(field.verbose_name, sort_by=sort_by, numeric=numeric, short=short)


def _custom_column(field: CustomField) -> Column:
    return Column(
        field.name,
        lambda record: Truncator(display.custom_value(field, record.custom_values)).chars(70),
        sort_by=sort_key(field),
        numeric=field.type == CustomField.Type.NUMBER,
        short=field.type == CustomField.Type.DATE,
    )


def table_for(model: type[Listed], base: type[RecordTable], columns: Sequence[str]) -> type[RecordTable]:
    """`base`, with a column for each named field that it does not declare itself."""
    missing = {name: _field_column(model, name) for name in columns if name not in base.base_columns}
    meta = type("Meta", (RecordTable.Meta,), {"sequence": tuple(columns)})
    metaclass: type = type(base)
    return metaclass(f"{model.__name__}Table", (base,), {**missing, "Meta": meta, "listed_model": model})
