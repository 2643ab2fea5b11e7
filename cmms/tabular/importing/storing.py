"""Turns drafts into new and changed records, and stores them through their service.

`store` does it all at once. Or `plan` and `check_ahead` do the long part first, outside the transaction, and leave the
rest to `store_planned`.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from copy import copy
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.batches import MANY_KEYS, in_batches, keys_in_use
from cmms.core.declarations import Kind
from cmms.core.errors import BatchRefused, Problem, RuleBroken
from cmms.core.models import CodedRecord, TreeRecord
from cmms.core.services import Change, former_codes
from cmms.core.services.records import CheckedAhead
from cmms.core.text import code_key
from cmms.tabular.hints import how_to_give
from cmms.tabular.importing import custom_columns, matching, repeated_hour
from cmms.tabular.importing.filling import Assignment, NewRecords, clear_field
from cmms.tabular.importing.job import Attempt, Draft, ImportReport
from cmms.tabular.importing.plans import Plan
from cmms.tabular.importing.references import Found, resolve, with_keys
from cmms.tabular.importing.row_order import generations
from cmms.tabular.importing.rules import rules_for
from cmms.tabular.importing.samples import samples_of
from cmms.tabular.importing.targets import fields_of, is_required

BATCH_ROWS = 2000
# About these shares of an import's time have passed when checking begins, and when all that is left is to store.
READ_SHARE, CHECKED_SHARE = 0.5, 0.8


def key_of(kind: Kind[Any], draft: Draft) -> str:
    return code_key(code) if (code := draft.values.get(kind.model.code_field)) else ""


class Storer:
    """Stores the drafts of one import.

    `reserved` are the keys of the file's own rows: one that is rejected must not come back as a missing record.
    """

    def __init__(self, kind: Kind[Any], attempt: Attempt, reserved: Set[str]) -> None:
        self.kind, self.model, self.attempt, self.reserved = kind, kind.model, attempt, reserved
        self.fields, self.new_records = fields_of(kind), NewRecords(kind.model)
        self.columns = [field for field in self.fields if not field.many_to_many]
        self.required = [field.name for field in self.columns if is_required(field)]
        self.custom_fields, self.rules = kind.custom_fields, rules_for(kind.model)

    def store(self, drafts: Sequence[Draft]) -> None:
        for generation in generations(self.kind, self._without_repeats(drafts), self.attempt):
            if generation:
                with self._plan(generation) as plan:
                    self.check_ahead(plan)
                    self._save_in_turn(plan)

    def plan(self, drafts: Sequence[Draft]) -> Plan:
        """Work out what to store. This writes only the missing records that the rows name. Not for a tree."""
        return self._plan(self._without_repeats(drafts))

    def check_ahead(self, plan: Plan) -> None:
        """Have the service check the new records now, if it can."""
        if self.kind.service.can_check_ahead:
            new = [record for record in plan.records.values() if record.pk is None]
            plan.checked = self.kind.service.check_ahead(self._with_progress(new), by=self.attempt.by)

    def store_planned(self, plan: Plan) -> bool:
        """Store what was planned outside this transaction. Returns False, to be rolled back, if that is out of date."""
        # The missing records were only tried out, and are created now.
        self.attempt.report = ImportReport(unchanged=self.attempt.report.unchanged)
        related = self._related(plan.drafts, plan.given)
        if self.attempt.refused or not plan.catch_up(related) or plan.is_overtaken(self.attempt.visible(self.kind)):
            return False
        self._save_in_turn(plan)
        return True

    def _without_repeats(self, drafts: Sequence[Draft]) -> list[Draft]:
        """Drop rows that repeat a code: a code stands for one record, and the same row again changes nothing."""
        kept: list[Draft] = []
        first_with: dict[str, Draft] = {}
        any_spelling = {self.model.code_field: None}
        # An old file must neither bring a merged record back, nor overwrite the one that took its place.
        merged = former_codes.merged_away(self.model, {key_of(self.kind, draft) for draft in drafts} - {""})
        for draft in drafts:
            key = key_of(self.kind, draft)
            first = first_with.setdefault(key, draft) if key else draft
            if key in merged:
                self.attempt.report.unchanged += 1
            elif first is draft:
                kept.append(draft)
            elif first.values | any_spelling == draft.values | any_spelling:
                self.attempt.report.unchanged += 1
            else:
                reason = _("Line %d has the same code, with other values.") % first.row.line
                self.attempt.refuse(draft, reason, self.model.code_field)
        return kept

    def _related(self, drafts: list[Draft], given: Sequence[Any]) -> dict[str, Found]:
        return {
            f.name: resolve(f, drafts, self.attempt, reserved=self.reserved if f.related_model is self.model else set())
            for f in given
            if f.is_relation
        }

    def _plan(self, drafts: list[Draft]) -> Plan:
        began, last_id = timezone.now(), self.model.objects.aggregate(last=models.Max("pk"))["last"] or 0
        named = set[str]().union(*(draft.values for draft in drafts))
        given = [field for field in self.fields if field.name in named]
        custom = [field for field in self.custom_fields if field.path in named]
        related, stored = self._related(drafts, given), self._stored_by_key(drafts)
        known = self._known_without_code(drafts, related)
        if stored:
            known = {draft: stored[key] for draft in drafts if (key := key_of(self.kind, draft)) in stored}
        changed, keyless = self._changed_records(drafts, [Assignment.of(field, related) for field in given], known)
        sought = matching.Sought([field for field in given if not field.many_to_many])
        added = self._match_keyless(keyless, sought, {record.pk for record in stored.values()}, bool(custom))
        if len(added.new) < len(keyless):
            new_ids = set(map(id, added.new))
            changed = {d: record for d, record in changed.items() if d not in keyless or id(record) in new_ids}
            changed |= {draft: after for draft, (after, _before) in added.filled.items()}
        in_order = {draft: changed[draft] for draft in sorted(changed, key=lambda draft: draft.row.line)}
        if self.attempt.options.dry_run and not self.attempt.report.samples:
            self.attempt.report.samples += samples_of(self.kind, list(in_order.values()), given, custom)
        before = [known[d] for d, record in in_order.items() if record.pk and d not in keyless]
        before += [as_read for _after, as_read in added.filled.values()]
        return Plan(drafts, given, related, in_order, before, sought, began, last_id, notes=added.notes)

    def _changed_records(
        self, drafts: Sequence[Draft], assignments: Sequence[Assignment], known: Mapping[Draft, Any]
    ) -> tuple[dict[Draft, Any], dict[Draft, Any]]:
        """The records that the rows add or change, and those among them that have no code."""
        changed, keyless = {}, {}
        for draft in self.attempt.accepted(drafts):
            before = known.get(draft)
            try:
                record = self._record(draft, assignments, before)
            except RuleBroken as error:
                self.attempt.refuse(draft, error, error.field)
                continue
            if not record.natural_code and before is None:
                changed[draft] = keyless[draft] = record
            elif before is None or self._differs(record, before):
                changed[draft] = record
            else:
                self.attempt.report.unchanged += 1
        return changed, keyless

    def _match_keyless(
        self, keyless: dict[Draft, Any], sought: matching.Sought, claimed: Set[int], has_custom_columns: bool
    ) -> custom_columns.Additions:
        """Tell the new rows without a code from those that are stored already, by their content."""
        visible = self.attempt.visible(self.kind)
        for draft in repeated_hour.loaded_before(keyless, sought.fields, visible):
            vars(keyless[draft]).update(draft.once_read_as or {})
        new = matching.unrecognised(list(keyless.values()), sought.fields, visible, claimed, sought)
        added = custom_columns.Additions(new=new)
        if has_custom_columns and len(new) < len(keyless):
            added = custom_columns.additions(keyless, new, sought, visible)
        self.attempt.report.unchanged += len(keyless) - len(added.new) - len(added.filled)
        return added

    def _with_progress(self, records: Sequence[Any]) -> Iterator[Any]:
        for done, batch in enumerate(in_batches(records, BATCH_ROWS)):
            self.attempt.on_progress(READ_SHARE + (CHECKED_SHARE - READ_SHARE) * done * BATCH_ROWS / len(records))
            yield from batch

    def _save_in_turn(self, plan: Plan) -> None:
        self.attempt.report.notes += plan.notes
        self.rules.before_saving(list(plan.records.values()), self.attempt)
        waiting = [(draft, record) for draft, record in plan.records.items() if record.pk or not plan.checked]
        if plan.checked:
            self._save_checked(plan.checked, plan.records)
        plan.let_go()
        total, share = len(waiting), CHECKED_SHARE if plan.checked else READ_SHARE
        size = BATCH_ROWS if self.rules.is_saved_in_batches else total
        while waiting:
            self.attempt.on_progress(1 - (1 - share) * len(waiting) / total)
            self._save(dict(waiting[:size]))
            del waiting[:size]  # Saved records have grown, and are no longer needed.

    def _save_checked(self, checked: CheckedAhead[Any], records: dict[Draft, Any]) -> None:
        try:
            self.kind.service.save_checked(checked, reason=self.attempt.reason)
        except BatchRefused as refusal:
            self.refuse(refusal.problems, records)
        else:
            self.attempt.report.created += len(checked.sound)

    def refuse(self, problems: Sequence[Problem], records: Mapping[Draft, Any]) -> None:
        drafts = {id(record): draft for draft, record in records.items()}
        for record, error in problems:
            self.attempt.refuse(drafts[id(record)], error, error.field)

    def _stored_by_key(self, drafts: Sequence[Draft]) -> dict[str, Any]:
        records = self.attempt.visible(self.kind).prefetch_related(*(f.name for f in self.fields if f.many_to_many))
        if issubclass(self.model, TreeRecord):
            records = records.select_related("parent")
        keys = {key_of(self.kind, draft) for draft in drafts} - {""}
        return with_keys(records, keys_in_use(self.model, keys) if len(keys) > MANY_KEYS else keys)

    def _known_without_code(self, drafts: Sequence[Draft], related: Mapping[str, Found]) -> dict[Draft, Any]:
        if not (names := self.rules.known_by):
            return {}
        keys = {
            draft: tuple(related[n][draft.values[n]].pk if n in related else code_key(draft.values[n]) for n in names)
            for draft in self.attempt.accepted(drafts)
            if all(draft.values.get(name) for name in names)
        }
        stored, first_with = self.rules.stored_with(set(keys.values())), dict[Any, Draft]()
        for draft, key in keys.items():
            if key in stored and (first := first_with.setdefault(key, draft)) is not draft:
                self.attempt.refuse(draft, _("Line %d is about the same record.") % first.row.line, names[-1])
        return {draft: stored[key] for key, draft in first_with.items()}

    def _record(self, draft: Draft, assignments: Sequence[Assignment], before: Any) -> Any:
        """The record as the row would leave it."""
        if before is None:
            self._check_required(draft)
        record, values = self.new_records.new() if before is None else copy(before), draft.values
        for field, name, found, convert in assignments:
            if (value := values.get(name)) is None and name not in values:
                continue
            if found is not None and field.many_to_many:
                record.pending_links[name] = list({found[code] for code in value or ()})
            elif value is None:
                clear_field(record, field)
            elif found is not None:
                setattr(record, name, found[value])
            elif before is None or (name != self.model.code_field and name not in self.rules.known_by):
                setattr(record, name, convert(value) if convert else value)
        if self.custom_fields:
            record.set_custom({field: values[field.path] for field in self.custom_fields if field.path in values})
        if isinstance(record, CodedRecord) and not record.name:
            record.name = record.code
        self.rules.complete(record, values)
        self.kind.service.complete(Change(record, before, self.attempt.by))
        return record

    def _check_required(self, draft: Draft) -> None:
        for name in self.required:
            if name not in draft.values:
                raise RuleBroken(how_to_give(_("A new record needs this."), name), field=name)

    def _differs(self, record: Any, before: Any) -> bool:
        if matching.content_of(record, self.columns) != matching.content_of(before, self.columns):
            return True
        if self.custom_fields and record.custom_values != before.custom_values:
            return True
        return any(set(linked) != set(getattr(before, name).all()) for name, linked in record.pending_links.items())

    def _save(self, records: dict[Draft, Any]) -> None:
        attempt = self.attempt
        if any(record.pk for record in records.values()):
            attempt.require(self.kind, "change")
        while records:
            updated = sum(1 for record in records.values() if record.pk)
            try:
                self.kind.service.save_all(list(records.values()), by=attempt.by, reason=attempt.reason)
            except BatchRefused as refusal:
                self.refuse(refusal.problems, records)
                # The others are stored for now only where later rows may be their children.
                sound = attempt.accepted(list(records)) if issubclass(self.model, TreeRecord) else []
                records = {draft: records[draft] for draft in sound}
            else:
                attempt.report.updated += updated
                attempt.report.created += len(records) - updated
                return
