"""The fields that an import of a kind can fill."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db import models

from cmms.core import registry
from cmms.core.kind import Kind
from cmms.core.models import Token, User
from cmms.tabular.cells import Cell
from cmms.tabular.conventions import Reader
from cmms.tabular.dates import DayReader, InstantReader
from cmms.tabular.importing.rules import ImportRules, rules_for
from cmms.tabular.numbers import HoursReader, NumberReader
from cmms.tabular.words import BooleanReader, ChoiceReader, CodeReader, CodesReader, TextReader


@dataclass(frozen=True)
class Target:
    name: str
    # The headers that it answers to, the surest first.
    headers: Sequence[str]
    # None for a column that the kind's rules add.
    field: Any = None
    # It belongs to a missing record that the row names, such as the type of a failure's machine.
    is_borrowed: bool = False

    @property
    def is_required(self) -> bool:
        return self.field is not None and not self.is_borrowed and is_required(self.field)

    @property
    def is_instant(self) -> bool:
        return isinstance(self.field, models.DateTimeField)

    def reader(self, rules: ImportRules, cells: Sequence[Cell]) -> Reader:
        field = self.field
        if self.name in rules.readers:
            return rules.readers[self.name]
        if field.many_to_many:
            return CodesReader()
        if field.is_relation or field.name == field.model.code_field:
            return CodeReader()
        if field.choices:
            return ChoiceReader(dict(field.flatchoices), rules.spellings.get(self.name))
        if isinstance(field, models.BooleanField):
            return BooleanReader(cells)
        if isinstance(field, models.DateField):
            return InstantReader() if self.is_instant else DayReader()
        if isinstance(field, models.DecimalField | models.FloatField | models.IntegerField):
            places = 0 if isinstance(field, models.IntegerField) else getattr(field, "decimal_places", None)
            return HoursReader(places) if "hours" in self.name.split("_") else NumberReader(places)
        return TextReader()


def is_required(field: Any) -> bool:
    """Whether a new record needs a value for the field. Its name is its code unless it is given."""
    is_named_by_code = field.name == "name" and field.model.code_field == "code"
    return not (field.blank or field.has_default() or is_named_by_code)


def importable_kinds() -> dict[str, Kind[Any]]:
    """Access is granted one person at a time, so users and tokens are not among them."""
    return {name: kind for name, kind in registry.kinds.items() if kind.is_entered and kind.model not in (User, Token)}


def fields_of(kind: Kind[Any]) -> list[Any]:
    return [kind.model._meta.get_field(name) for name in kind.fields]


def targets_of(kind: Kind[Any]) -> dict[str, Target]:
    rules, fields = rules_for(kind.model), fields_of(kind)
    targets = {f.name: Target(f.name, [f.name, str(f.verbose_name), *rules.aliases.get(f.name, ())], f) for f in fields}
    for name in rules.readers:
        targets.setdefault(name, Target(name, [name, *rules.aliases.get(name, ())]))
    for related in (field.related_model for field in fields if field.is_relation):
        for name in rules_for(related).needed_when_missing:
            # Not by its label: in a list of failures, "Type" is seldom the machine's.
            targets.setdefault(name, Target(name, [name], related._meta.get_field(name), is_borrowed=True))
    return targets
