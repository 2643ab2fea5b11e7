"""Filters, shared by a list's page, its export and its API route."""

from datetime import date, timedelta
from typing import Any

import django_filters
from django import forms
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field

from cmms.core import site
from cmms.core.custom_lookups import filters_for
from cmms.core.forms.fields import DayField, Picker, QuickSelect, YesNoField
from cmms.core.forms.instants import InstantField
from cmms.core.models import Customisable, Location, Record, User
from cmms.core.models.custom_fields import PREFIX
from cmms.core.validators import plausible_year
from cmms.core.wall_clock import midnight


@extend_schema_field(str)
class CodeFilter(django_filters.CharFilter):
    """Filters by the code of a related record. An unknown code matches nothing."""

    def __init__(self, *args: Any, related: type[Record], **kwargs: Any) -> None:
        super().__init__(*args, widget=Picker, **kwargs)
        self.related = related

    def filter(self, rows: Any, code: str) -> Any:
        if not code:
            return rows
        # With the id in hand, the database can read an index in the list's order.
        ids: Any = self.related.objects.values_list("pk", flat=True)
        found = ids.with_code(code).first() or ids.known_as(code).first()
        return rows.filter(**{f"{self.field_name}__pk": found or 0})


class LocationFilter(CodeFilter):
    """Filters by a location and everything below it."""

    def __init__(self, field_name: str) -> None:
        super().__init__(field_name, related=Location, label=_("Location"))

    def filter(self, rows: Any, code: str) -> Any:
        if not code:
            return rows
        within = Location.objects.ids_within(Location.objects.known_as(code).values_list("pk", flat=True))
        return self.placed(rows, within)

    def placed(self, rows: Any, location_ids: list[int]) -> Any:
        return rows.filter(**{f"{self.field_name}__in": location_ids})


@extend_schema_field(date)
class DayFilter(django_filters.DateFilter):
    """Instants from a day on (`gte`), or up to its end (`lt`), in the site's zone."""

    field_class = DayField

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, validators=[plausible_year], **kwargs)

    def filter(self, rows: Any, day: date | None) -> Any:
        if day is None:
            return rows
        edge = day + timedelta(days=self.lookup_expr == "lt")
        return super().filter(rows, midnight(edge))


class InstantFilter(django_filters.IsoDateTimeFilter):
    field_class = InstantField


class YesNoFilter(django_filters.BooleanFilter):
    field_class = YesNoField


def _no_such_field(value: str) -> None:
    raise forms.ValidationError(_("There is no such field."))


class RecordFilterSet(django_filters.FilterSet):
    q = django_filters.CharFilter(method="search", label=_("Search"), max_length=200)

    # Offered to other systems, but of no use on a page.
    API_ONLY: tuple[str, ...] = ("code", "reference", "username", "updated_since")

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if issubclass(self.queryset.model, Customisable):
            self._add_custom_filters()
        for name, declared in self.filters.items():
            if isinstance(declared, CodeFilter):
                self.form.fields[name].widget.records = declared.related.objects.visible_to(user)
                self.form.fields[name].widget.finds_former = True

    def _add_custom_filters(self) -> None:
        for field in site.custom_fields(self.queryset.model):
            self.filters.update(filters_for(field))
            if f"{field.path}.min" in self.filters or f"{field.path}.contains" in self.filters:
                # On a page, the range or the part of a text does this filter's job too.
                self.API_ONLY += () if self.data.get(field.path) else (field.path,)
        # A filter by a field that was renamed or deleted must not pass every record.
        for name in self.data:
            if name.startswith(PREFIX) and name not in self.filters:
                self.filters[name] = django_filters.CharFilter(label=name, validators=[_no_such_field])

    @classmethod
    def get_filters(cls) -> dict[str, django_filters.Filter]:
        filters, model = super().get_filters(), cls._meta.model
        for declared in filters.values():
            if isinstance(declared, django_filters.ChoiceFilter):
                declared.extra.setdefault("widget", QuickSelect)
        if model and issubclass(model, Record):
            filters["updated_since"] = InstantFilter("updated_at", "gte", validators=[plausible_year])
            if model.code_field:
                filters[model.code_field] = django_filters.CharFilter("key", method="with_code")
        return filters

    @classmethod
    def filter_for_field(cls, field: Any, field_name: str, lookup_expr: str | None = None) -> django_filters.Filter:
        label = capfirst(field.verbose_name)
        if field.is_relation:
            return CodeFilter(field_name, related=field.related_model, label=label)
        if isinstance(field, models.BooleanField):
            return YesNoFilter(field_name, label=label)
        if field.choices:
            return django_filters.ChoiceFilter(field_name, choices=field.choices, label=label, empty_label="")
        return super().filter_for_field(field, field_name, lookup_expr)

    def search(self, rows: Any, name: str, text: str) -> Any:
        return rows.search(text)

    def with_code(self, rows: Any, name: str, code: str) -> Any:
        return rows.with_code(code)

    @property
    def rows(self) -> Any:
        """The filtered records. An invalid filter matches nothing, rather than everything."""
        return self.qs if self.is_valid() else self.queryset.none()
