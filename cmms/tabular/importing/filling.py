"""Makes new records, and puts the values of a row into their fields."""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from django.db import models
from django.db.models.base import ModelState
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.tabular.importing.references import Found
from cmms.tabular.importing.targets import is_required


def clear_field(record: Any, field: Any) -> None:
    """Apply an empty cell: clear the field. A field that cannot be empty keeps its default, or what is stored."""
    if is_required(field):
        raise RuleBroken(_("This cell must be filled."), field=field.name)
    if field.blank and record.pk:
        setattr(record, field.name, None if field.null else field.get_default())


class Assignment(NamedTuple):
    """How a row's value reaches its field. It is worked out once for the file."""

    field: Any
    name: str
    found: Found | None
    convert: type | None

    @classmethod
    def of(cls, field: Any, related: Mapping[str, Found]) -> Self:
        number = int if isinstance(field, models.IntegerField) else float
        is_converted = isinstance(field, models.IntegerField | models.FloatField)
        return cls(field, field.name, related.get(field.name), number if is_converted else None)


class NewRecords:
    """Makes new records as copies of one, which takes a fifth of the time that the model's constructor does."""

    def __init__(self, model: Any) -> None:
        self.model, self.values = model, vars(model())
        # A default that is computed, such as a list, is each record's own. Saving sets the two times anyway.
        computed = (field for field in model._meta.concrete_fields if field.has_default() and callable(field.default))
        self.computed = [field for field in computed if field.name not in ("created_at", "updated_at")]

    def new(self) -> Any:
        record = self.model.__new__(self.model)
        record.__dict__ = self.values.copy()
        record._state = ModelState()
        for field in self.computed:
            setattr(record, field.attname, field.get_default())
        return record
