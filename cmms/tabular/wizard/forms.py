"""The page on which a user corrects what was guessed about a file."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from cmms.core.errors import RuleBroken
from cmms.core.models import User
from cmms.tabular.cells import as_text
from cmms.tabular.importing.drafts import Drafter
from cmms.tabular.importing.importer import Importer
from cmms.tabular.importing.job import ImportOptions
from cmms.tabular.importing.layout import find_sources
from cmms.tabular.importing.rules import rules_for
from cmms.tabular.importing.targets import Target, targets_of
from cmms.tabular.models import Import
from cmms.tabular.readers.conventions import settled_way
from cmms.tabular.readers.dates import DATE_ORDER
from cmms.tabular.readers.numbers import DECIMAL_MARK
from cmms.tabular.reading import read_file
from cmms.tabular.table import Table
from cmms.tabular.units import UNIT_LABELS
from cmms.tabular.wizard.guessing import kinds_for
from cmms.tabular.wizard.guessing_columns import guess_by_values

ENCODINGS = ("utf-8", "utf-16", "windows-1250", "windows-1252", "windows-1251", "iso-8859-2", "cp852", "mac-roman")
WAYS = {
    "day-first": _("Day first: 25/04/2021"),
    "month-first": _("Month first: 04/25/2021"),
    "year-first": _("Year first: 21-04-25"),
    "point": _("Point: 1,234.5"),
    "comma": _("Comma: 1.234,5"),
}
# A column with more different values than this is neither filtered nor mapped by value.
MOST_VALUES = 40
SAMPLES = 3
# Changing one of these options gives another table, to which the choices about columns no longer apply.
READING = ("sheet", "header_line", "encoding")


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"), help_text=_("CSV, TSV, xlsx, xls, ods, a web page or a SAP list, up to 100 MB.")
    )
    kind = forms.ChoiceField(label=_("It holds"), required=False)

    def __init__(self, *args: Any, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["kind"].choices = [("", _("Guess from its headers")), *_kind_choices(user)]  # type: ignore[attr-defined]


def _kind_choices(user: User) -> list[tuple[str, Any]]:
    return [(name, kind.title) for name, kind in kinds_for(user).items()]


class ColumnRow(NamedTuple):
    header: str
    samples: list[str]
    target: forms.BoundField
    # For a column of few values: which to take, and what each means.
    wanted: forms.BoundField | None
    meanings: list[forms.BoundField]
    # For a duration: the unit of its numbers.
    unit: forms.BoundField | None = None
    # Whether the field was guessed from the values, the header being unknown.
    is_guess: bool = False


class SetUpForm(forms.Form):
    """The form for an import's options. It starts from the stored ones, and `chosen` reads back what was sent."""

    def __init__(self, job: Import, user: User) -> None:
        super().__init__()
        self.job, self.targets = job, targets_of(job.kind)
        self.options = ImportOptions(**job.options).within(self.targets)
        self.problem, self.drafter = "", None
        self.guesses: dict[int, str] = {}
        try:
            table = Importer(job.kind, read_file(job.upload), self.options, job.name).table
            self.drafter = Drafter(job.kind, table, self._with_guesses(table))
        except RuleBroken as error:
            self.problem = str(error)
        self._add_choice("kind", _("It holds"), _kind_choices(user), job.kind_name)
        self.reading = [self["kind"], *self._reading_fields()]
        self.columns = list(self._column_rows(self.drafter)) if self.drafter else []
        self.constants = list(self._constant_fields(self.drafter)) if self.drafter else []
        self.fields["create_missing"] = forms.BooleanField(
            label=_("Create the machines, types, parts and other records that the rows name"),
            required=False,
            initial=self.options.create_missing,
        )

    def _with_guesses(self, table: Table) -> ImportOptions:
        """The options, with the guesses from values until the user has chosen the columns."""
        rules, options = rules_for(self.job.kind.model), self.options
        known = find_sources(table, self.targets, ImportOptions(create_missing=True), rules)
        self.guesses = guess_by_values(table, rules, known)
        if not options.guess_columns or options.mapping:
            return options
        mapping: dict[str, str] = {}
        for index, name in self.guesses.items():
            mapping[name] = "+".join(filter(None, [mapping.get(name), table.headers[index]]))
        return replace(options, mapping=mapping)

    def require_answers(self) -> None:
        """Raise RuleBroken while a duration's unit is neither shown by the file nor chosen."""
        for row in self.columns:
            if row.unit is not None and row.unit.field.required and not row.unit.value():
                raise RuleBroken(_("The file does not say in which unit “%s” is. Choose it below.") % row.header)

    def _add_choice(self, name: str, label: Any, choices: list[Any], initial: Any) -> forms.BoundField:
        self.fields[name] = forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)
        return self[name]

    def _reading_fields(self) -> Iterator[forms.BoundField]:
        table, options = self.drafter.table if self.drafter else None, self.options
        if table and table.sheets:
            yield self._add_choice(
                "sheet", _("Sheet"), self._choices_after_found(table.sheets[0], table.sheets), options.sheet
            )
        elif options.sheet:
            yield self._add_choice("sheet", _("Sheet"), self._choices_after_found("", [options.sheet]), options.sheet)
        else:
            encodings = self._choices_after_found(table.encoding if table else "", ENCODINGS)
            yield self._add_choice("encoding", _("Encoding"), encodings, options.encoding)
        lines = self._choices_after_found(table.header_line or _("none") if table else "", range(1, 51))
        yield self._add_choice("header_line", _("Header on line"), [*lines, (0, _("No header"))], options.header_line)
        for convention, label in ((DATE_ORDER, _("Dates")), (DECIMAL_MARK, _("Decimal mark"))):
            way = settled_way(table, self.drafter.columns, convention) if table and self.drafter else ""
            first = _("Choose: the file does not say") if way is None else WAYS.get(way, _("As the file shows"))
            choices = [("", first), *((way, WAYS[way]) for way in convention.ways)]
            yield self._add_choice(convention.option, label, choices, getattr(options, convention.option))

    @staticmethod
    def _choices_after_found(found: object, others: Any) -> list[tuple[Any, Any]]:
        return [("", _("%s (found)") % found if found else _("As the file shows")), *((o, o) for o in others)]

    def _column_rows(self, drafter: Drafter) -> Iterator[ColumnRow]:
        fills = {index: name for name, source in drafter.sources.items() for index in source.columns}
        offered = [("", _("Not used")), *sorted(self._labels.items(), key=itemgetter(1))]
        for index, header in enumerate(drafter.table.headers):
            counts = Counter(map(as_text, drafter.table.column(index)))
            target = self._add_choice(f"column-{index}", header, offered, fills.get(index))
            is_few = len(counts) <= MOST_VALUES and max(counts.values(), default=0) > 1
            yield ColumnRow(
                header,
                [value for value in counts if value][:SAMPLES],
                target,
                self._filter(index, header, counts) if (is_few and len(counts) > 1) else None,
                list(self._meanings(index, self.targets[fills[index]], counts)) if index in fills else [],
                self._unit(drafter, fills[index], index) if index in fills else None,
                index in self.guesses and self.guesses[index] == fills.get(index),
            )

    def _unit(self, drafter: Drafter, name: str, index: int) -> forms.BoundField | None:
        unit = drafter.units.get(name)
        if unit is None or unit.shown_by == "cells" or drafter.sources[name].column != index:
            return None
        is_open = unit.is_assumed or unit.shown_by == "option"
        first = _("Choose its unit") if is_open else _("%s (found)") % capfirst(UNIT_LABELS[unit.name])
        choices = [("", first), *((key, capfirst(label)) for key, label in UNIT_LABELS.items())]
        box = self._add_choice(f"unit-{name}", _("Unit"), choices, self.options.units.get(name))
        box.field.required = is_open
        return box

    def _filter(self, index: int, header: str, counts: Counter[str]) -> forms.BoundField:
        self.fields[f"where-{index}"] = forms.MultipleChoiceField(
            label=header,
            choices=[(str(n), f"{value or '—'} ({count})") for n, (value, count) in enumerate(counts.items())],
            initial=[str(n) for n, value in enumerate(counts) if value in self.options.where.get(header, ())],
            widget=forms.CheckboxSelectMultiple,
            required=False,
        )
        return self[f"where-{index}"]

    def _meanings(self, index: int, target: Target, counts: Counter[str]) -> Iterator[forms.BoundField]:
        assert self.drafter
        if not target.choices or len(counts) > MOST_VALUES:
            return
        mapped, reader = self.options.values.get(target.name, {}), self.drafter.columns[target.name].reader
        for number, value in enumerate(counts):
            if value:
                meaning = target.choice_for(reader.try_read(mapped.get(value, value)))
                choices = [("", _("Choose its meaning")), *target.choices.items()]
                box = self._add_choice(f"value-{index}-{number}", value, choices, meaning)
                box.rows = counts[value]  # type: ignore[attr-defined]
                yield box

    def _constant_fields(self, drafter: Drafter) -> Iterator[forms.BoundField]:
        """Add inputs for constant values: for required fields without a column, and for any that the user picks."""
        needed = [n for n, t in self.targets.items() if (t.is_required or t.is_borrowed) and n not in drafter.sources]
        needed += [name for name in drafter.rules.asked_for if name not in drafter.sources]
        for name in dict.fromkeys([*needed, *self.options.constants]):
            target, initial = self.targets[name], self.options.constants.get(name)
            if target.choices:
                self._add_choice(f"set-{name}", self._labels[name], [("", ""), *target.choices.items()], initial)
            else:
                hint = _("Of the machines that are created. For example: Pump") if target.is_borrowed else ""
                if name in drafter.rules.asked_for:
                    hint = _("If you leave it empty, new records get “%s”.") % target.field.get_default()
                field = forms.CharField(label=self._labels[name], initial=initial, required=False, help_text=hint)
                self.fields[f"set-{name}"] = field
            yield self[f"set-{name}"]
        others = sorted(
            ((n, label) for n, label in self._labels.items() if f"set-{n}" not in self.fields), key=itemgetter(1)
        )
        yield self._add_choice("another", _("Another field"), [("", ""), *others], None)

    @cached_property
    def _labels(self) -> dict[str, str]:
        return {name: str(capfirst(target.label)) for name, target in self.targets.items()}

    def chosen(self, sent: QueryDict) -> tuple[str, dict[str, Any]]:
        """The kind and the options. Raises RuleBroken where two columns fill one field."""
        self.initial = {n: sent.getlist(n) if n.startswith("where-") else sent.get(n, "") for n in self.fields}
        kind, options = sent.get("kind", ""), dict[str, Any](create_missing="create_missing" in sent)
        for name in (*READING, "dates", "decimal"):
            if value := self._picked(name):
                options[name] = int(value) if name == "header_line" else value
        is_same_table = all(options.get(name) == getattr(self.options, name) for name in READING)
        if kind == self.job.kind_name and is_same_table and self.drafter:
            options |= self._column_options(self.drafter) | {"constants": self._constants(), "guess_columns": False}
        return kind, options

    def _picked(self, name: str) -> str:
        field: Any = self.fields.get(name)
        return self.initial[name] if field and field.valid_value(self.initial[name]) else ""

    def _column_options(self, drafter: Drafter) -> dict[str, Any]:
        mapping: dict[str, list[str]] = {}
        where, values, units = {}, {}, {}
        for index, row in enumerate(self.columns):
            seen = list(dict.fromkeys(map(as_text, drafter.table.column(index)))) if row.wanted or row.meanings else []
            if wanted := [v for n, v in enumerate(seen) if str(n) in self.initial.get(f"where-{index}", ())]:
                where[row.header] = wanted
            if not (name := self._picked(row.target.name)):
                continue
            if len(mapping.setdefault(name, [])) == self.targets[name].most_columns:
                words = {"one": " + ".join(mapping[name]), "other": row.header, "field": self._labels[name]}
                raise RuleBroken(_("“%(one)s” and “%(other)s” both fill “%(field)s”. Choose one.") % words)
            mapping[name].append(row.header)
            if row.unit and name == row.target.field.initial and (unit := self._picked(row.unit.name)):
                units[name] = unit
            if row.meanings and name == row.target.field.initial:
                values[name] = {str(box.label): meaning for box in row.meanings if (meaning := self._picked(box.name))}
        joined = {name: "+".join(headers) for name, headers in mapping.items()}
        # Refused here, while the columns are still on the page to be corrected.
        find_sources(drafter.table, self.targets, ImportOptions(mapping=joined, guess_columns=False))
        return {"mapping": joined, "where": where, "values": values, "units": units}

    def _constants(self) -> dict[str, str]:
        given = {n: self.initial.get(f"set-{n}", "").replace("\0", "").strip() for n in self.targets}
        return {name: value for name, value in given.items() if value or name == self._picked("another")}
