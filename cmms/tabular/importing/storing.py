"""Turns drafts into new and changed records, and stores them through their service."""

from collections.abc import Mapping, Sequence, Set
from copy import copy
from typing import Any

from django.db import models
from django.utils.translation import gettext as _

from cmms.core.declarations import Kind
from cmms.core.errors import BatchRefused, RuleBroken
from cmms.core.models import CodedRecord, TreeRecord
from cmms.core.services import Change
from cmms.core.text import code_key
from cmms.tabular.hints import how_to_give
from cmms.tabular.importing import matching
from cmms.tabular.importing.job import Attempt, Draft
from cmms.tabular.importing.references import Found, resolve, with_keys
from cmms.tabular.importing.row_order import generations
from cmms.tabular.importing.rules import rules_for
from cmms.tabular.importing.samples import samples_of
from cmms.tabular.importing.targets import fields_of, is_required

BATCH_ROWS = 2000
# About this share of an import's time has passed when saving begins.
READ_SHARE = 0.3


def key_of(kind: Kind[Any], draft: Draft) -> str:
    return code_key(draft.values.get(kind.model.code_field) or "")


class Storer:
    """Stores the drafts of one import.

    `reserved` are the keys of the file's own rows: one that is rejected must not come back as a missing record.
    """

    def __init__(self, kind: Kind[Any], attempt: Attempt, reserved: Set[str]) -> None:
        self.kind, self.model, self.attempt, self.reserved = kind, kind.model, attempt, reserved
        self.fields = fields_of(kind)
        self.columns = [field for field in self.fields if not field.many_to_many]
        self.required = [field.name for field in self.columns if is_required(field)]

    def store(self, drafts: Sequence[Draft]) -> None:
        for generation in generations(self.kind, self._without_repeats(drafts), self.attempt):
            if generation:
                self._save_in_turn(self._changes(generation))

    def _without_repeats(self, drafts: Sequence[Draft]) -> list[Draft]:
        """Drop rows that repeat a code: a code stands for one record, and the same row again changes nothing."""
        kept: list[Draft] = []
        first_with: dict[str, Draft] = {}
        any_spelling = {self.model.code_field: None}
        for draft in drafts:
            key = key_of(self.kind, draft)
            first = first_with.setdefault(key, draft) if key else draft
            if first is draft:
                kept.append(draft)
            elif first.values | any_spelling == draft.values | any_spelling:
                self.attempt.report.unchanged += 1
            else:
                reason = _("Line %d has the same code, with other values.") % first.row.line
                self.attempt.refuse(draft, reason, self.model.code_field)
        return kept

    def _changes(self, drafts: list[Draft]) -> list[tuple[Draft, Any]]:
        """The new and the changed records, in the order of their rows."""
        named = {name for draft in drafts for name in draft.values}
        given = [field for field in self.fields if field.name in named]
        related = {
            f.name: resolve(f, drafts, self.attempt, reserved=self.reserved if f.related_model is self.model else set())
            for f in given
            if f.is_relation
        }
        stored = self._stored(drafts)
        changed, keyless = {}, {}
        for draft in self.attempt.accepted(drafts):
            before = stored.get(key_of(self.kind, draft))
            try:
                record = self._record(draft, given, related, before)
            except RuleBroken as error:
                self.attempt.refuse(draft, error, error.field)
                continue
            if not record.natural_code:
                keyless[id(record)] = draft, record
            elif before is None or self._differs(record, before):
                changed[draft] = record
            else:
                self.attempt.report.unchanged += 1
        new = matching.unrecognised(
            [record for _draft, record in keyless.values()],
            [field for field in given if not field.many_to_many],
            self.attempt.visible(self.kind),
            {record.pk for record in stored.values()},
        )
        self.attempt.report.unchanged += len(keyless) - len(new)
        changed.update(keyless[id(record)] for record in new)
        in_order = sorted(changed.items(), key=lambda pair: pair[0].row.line)
        if self.attempt.options.dry_run and not self.attempt.report.samples:
            self.attempt.report.samples += samples_of(self.kind, [record for _draft, record in in_order], given)
        return in_order

    def _save_in_turn(self, waiting: list[tuple[Draft, Any]]) -> None:
        rules, total = rules_for(self.model), len(waiting)
        rules.before_saving([record for _draft, record in waiting], self.attempt)
        size = BATCH_ROWS if rules.is_saved_in_batches else total
        while waiting:
            self.attempt.on_progress(1 - (1 - READ_SHARE) * len(waiting) / total)
            self._save(dict(waiting[:size]))
            del waiting[:size]  # Saved records have grown, and are no longer needed.

    def _stored(self, drafts: Sequence[Draft]) -> dict[str, Any]:
        records = self.attempt.visible(self.kind).prefetch_related(*(f.name for f in self.fields if f.many_to_many))
        if issubclass(self.model, TreeRecord):
            records = records.select_related("parent")
        return with_keys(records, {key_of(self.kind, draft) for draft in drafts} - {""})

    def _record(self, draft: Draft, given: Sequence[Any], related: Mapping[str, Found], before: Any) -> Any:
        """The record as the row would leave it."""
        if before is None:
            self._check_required(draft)
        record = self.model() if before is None else copy(before)
        for field in given:
            if (value := draft.values.get(field.name)) is None and field.name not in draft.values:
                continue
            if field.many_to_many:
                record.pending_links[field.name] = list({related[field.name][code] for code in value or ()})
            elif value is None:
                _empty(record, field)
            elif field.is_relation:
                setattr(record, field.name, related[field.name][value])
            elif before is None or field.name != self.model.code_field:
                setattr(record, field.name, _typed(field, value))
        if isinstance(record, CodedRecord) and not record.name:
            record.name = record.code
        self.kind.service.complete(Change(record, before, self.attempt.by))
        return record

    def _check_required(self, draft: Draft) -> None:
        for name in self.required:
            if name not in draft.values:
                raise RuleBroken(how_to_give(_("A new record needs this."), name), field=name)

    def _differs(self, record: Any, before: Any) -> bool:
        if matching.content_of(record, self.columns) != matching.content_of(before, self.columns):
            return True
        return any(set(linked) != set(getattr(before, name).all()) for name, linked in record.pending_links.items())

    def _save(self, records: dict[Draft, Any]) -> None:
        attempt = self.attempt
        if any(record.pk for record in records.values()):
            attempt.require(self.kind, "change")
        drafts = {id(record): draft for draft, record in records.items()}
        while records:
            updated = sum(1 for record in records.values() if record.pk)
            try:
                self.kind.service.save_all(list(records.values()), by=attempt.by, reason=attempt.reason)
            except BatchRefused as refusal:
                for record, error in refusal.problems:
                    attempt.refuse(drafts[id(record)], error, error.field)
                # The others are stored for now only where later rows may be their children.
                sound = attempt.accepted(list(records)) if issubclass(self.model, TreeRecord) else []
                records = {draft: records[draft] for draft in sound}
            else:
                attempt.report.updated += updated
                attempt.report.created += len(records) - updated
                return


def _empty(record: Any, field: Any) -> None:
    """Apply an empty cell: clear the field. A field that cannot be empty keeps its default, or what is stored."""
    if is_required(field):
        raise RuleBroken(_("This cell must be filled."), field=field.name)
    if field.blank and record.pk:
        setattr(record, field.name, None if field.null else field.get_default())


def _typed(field: Any, value: Any) -> Any:
    if isinstance(field, models.IntegerField):
        return int(value)
    return float(value) if isinstance(field, models.FloatField) else value
