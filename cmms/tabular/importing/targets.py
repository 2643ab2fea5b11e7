"""The fields that an import of a kind can fill."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import models
from django.utils import translation
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from cmms.core import registry
from cmms.core.declarations import Kind
from cmms.core.fields import MoneyField, MonthsField
from cmms.core.models import CustomField
from cmms.tabular.cells import Cell, name_key
from cmms.tabular.importing.custom_readers import reader_for
from cmms.tabular.importing.rules import ImportRules, rules_for
from cmms.tabular.readers.conventions import Reader
from cmms.tabular.readers.dates import DayReader, InstantReader
from cmms.tabular.readers.months import MonthsReader
from cmms.tabular.readers.numbers import HoursReader, MoneyReader, NumberReader
from cmms.tabular.readers.statuses import StatusReader
from cmms.tabular.readers.words import BooleanReader, ChoiceReader, CodeReader, CodesReader, TextReader

YES_OR_NO = {"yes": _("Yes"), "no": _("No")}
DONE_OR_NOT = {
    "requested": _("Requested"),
    "planned": _("Planned"),
    "in-progress": _("In progress"),
    "on-hold": _("On hold"),
    "completed": _("Completed"),
    "accepted": _("Accepted"),
    "rejected": _("Rejected"),
    "cancelled": _("Cancelled"),
}


@dataclass(frozen=True)
class Target:
    name: str
    label: StrOrPromise
    # The column headers that match this target, the surest first.
    headers: Sequence[str]
    # A field of the model, or else the reader of a column that the kind's rules add.
    field: Any = None
    extra_reader: Reader | None = None
    time_headers: Sequence[str] = ()
    is_required: bool = False
    # Whether the field belongs to a missing record that the row names, such as the type of a failure's machine.
    is_borrowed: bool = False
    # For a duration: the unit that it is stored in.
    stored_in: str = ""
    custom: CustomField | None = None

    @property
    def most_columns(self) -> int:
        """An instant may have a year, a month, a day and a time, and a duration a number and its unit."""
        return 4 if self.is_instant else 2 if self.stored_in else 1

    @property
    def is_money(self) -> bool:
        return isinstance(self.field, MoneyField) or isinstance(self.extra_reader, MoneyReader)

    @property
    def is_instant(self) -> bool:
        return isinstance(self.field, models.DateTimeField) or isinstance(self.extra_reader, InstantReader)

    @property
    def names_a_record(self) -> bool:
        return self.field.is_relation if self.field else isinstance(self.extra_reader, CodeReader)

    @property
    def choices(self) -> Mapping[str, Any]:
        """For a target that takes one of a few values: their labels."""
        if self.custom:
            is_boolean = self.custom.type == CustomField.Type.BOOLEAN
            return YES_OR_NO if is_boolean else {choice: choice for choice in self.custom.choices}
        if isinstance(self.field, models.BooleanField) or isinstance(self.extra_reader, BooleanReader):
            return YES_OR_NO
        if isinstance(self.extra_reader, StatusReader):
            return DONE_OR_NOT
        return dict(self.field.flatchoices) if self.field else {}

    def choice_for(self, value: Any) -> str | None:
        return ("yes" if value else "no") if isinstance(value, bool) else value

    def reader(self, rules: ImportRules, cells: Sequence[Cell]) -> Reader:
        return reader_for(self.custom, cells) if self.custom else self._built_in_reader(rules, cells)

    def _built_in_reader(self, rules: ImportRules, cells: Sequence[Cell]) -> Reader:
        field = self.field
        if custom_reader := self.extra_reader or rules.readers.get(self.name):
            return custom_reader
        if field.many_to_many:
            return CodesReader(field)
        if field.is_relation or field.name == field.model.code_field:
            return CodeReader(field)
        if field.choices:
            labels = {text: value for value, label in field.flatchoices for text in in_every_language(label)}
            return ChoiceReader(self.choices, {**labels, **rules.spellings.get(self.name, {})})
        if isinstance(field, models.BooleanField):
            return BooleanReader(cells)
        if isinstance(field, MonthsField):
            return MonthsReader()
        if isinstance(field, models.DateField):
            return InstantReader() if self.is_instant else DayReader()
        if isinstance(field, models.DecimalField | models.FloatField | models.IntegerField):
            places = 0 if isinstance(field, models.IntegerField) else getattr(field, "decimal_places", None)
            if self.stored_in:
                return HoursReader(places, self.stored_in, self.stored_in)
            return MoneyReader(places) if self.is_money else NumberReader(places)
        return TextReader()


def is_required(field: Any) -> bool:
    """Whether a new record needs a value for the field. Its name is its code unless it is given."""
    is_named_by_code = field.name == "name" and field.model.code_field == "code"
    return not (field.blank or field.has_default() or is_named_by_code)


def importable_kinds() -> dict[str, Kind[Any]]:
    """The kinds that can be imported. Not users, tokens or webhooks: access is granted one at a time."""
    return {name: kind for name, kind in registry.kinds.items() if kind.access.add and kind.takes_lists}


def fields_of(kind: Kind[Any]) -> list[Any]:
    return [kind.model._meta.get_field(name) for name in kind.fields]


def in_every_language(label: StrOrPromise) -> list[str]:
    """A label's translations: a file need not be in the language of whoever loads it."""
    texts = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            texts.append(str(label))
    return texts


def _stored_in(field: Any, rules: ImportRules) -> str:
    is_number = isinstance(field, models.DecimalField | models.FloatField | models.IntegerField)
    named = next((unit for unit in ("hours", "days") if is_number and unit in field.name.split("_")), "")
    return rules.durations.get(field.name, named)


def targets_of(kind: Kind[Any]) -> dict[str, Target]:
    rules, fields, targets = rules_for(kind.model), fields_of(kind), {}
    for field in fields:
        name, label = field.name, field.verbose_name
        targets[name] = Target(
            name,
            label,
            [name, *in_every_language(label), *rules.aliases.get(name, ())],
            field,
            time_headers=rules.time_aliases.get(name, ()),
            is_required=is_required(field) and name not in rules.derived,
            stored_in=_stored_in(field, rules),
        )
    for name, extra in rules.extras.items():
        headers = [name, *in_every_language(extra.label), *extra.aliases]
        stored_in = extra.reader.stored_in if isinstance(extra.reader, HoursReader) else ""
        targets[name] = Target(name, extra.label, headers, extra_reader=extra.reader, stored_in=stored_in)
    for related in (field.related_model for field in fields if field.is_relation):
        for name in rules_for(related).needed_when_missing:
            field = related._meta.get_field(name)
            # Not by its label: in a list of failures, "Type" is seldom the machine's.
            targets.setdefault(
                name, Target(name, field.related_model._meta.verbose_name, [name], field, is_borrowed=True)
            )
    return targets | _custom_targets(kind, targets)


def _custom_targets(kind: Kind[Any], built_in: Mapping[str, Target]) -> dict[str, Target]:
    """A custom field may take an optional field's alias, but no name or label, and nothing that identifies a row."""
    if not (fields := kind.custom_fields):
        return {}
    taken = {name_key(h) for target in built_in.values() for h in (target.name, *in_every_language(target.label))}
    needed = (target for target in built_in.values() if target.is_required or target.name == kind.model.code_field)
    taken |= {name_key(header) for target in needed for header in target.headers}
    targets = {}
    for field in fields:
        free = [header for header in (field.name, field.code) if name_key(header) not in taken]
        label = field.name if field.name in free else f"{field.name} ({field.path})"
        targets[field.path] = Target(field.path, label, [field.path, *free], custom=field)
    return targets
