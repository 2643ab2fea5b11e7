"""Finds the records that rows name, and creates the missing ones when asked to."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

from django.utils.translation import gettext as _

from cmms.core import registry
from cmms.core.batches import in_batches
from cmms.core.declarations import Kind
from cmms.core.errors import BatchRefused
from cmms.core.menus import Menu
from cmms.core.services import former_codes
from cmms.core.text import code_key, fold, full_width, spelling_key, usual_width
from cmms.tabular.hints import hinted, how_to_give, named
from cmms.tabular.importing.job import Attempt, Draft
from cmms.tabular.importing.rules import rules_for

# Records by the code that a row gives, spelt as in the row.
Found = dict[str, Any]


def is_found_by_name(kind: Kind[Any]) -> bool:
    return kind.menu == Menu.CATALOGUES


def with_keys(records: Any, keys: Iterable[str]) -> dict[str, Any]:
    return {record.key: record for batch in in_batches(keys) for record in records.filter(key__in=batch)}


def resolve(field: Any, drafts: Sequence[Draft], attempt: Attempt, *, reserved: Set[str] = frozenset()) -> Found:
    """The records that a relation's cells name. Rows that name none are refused. `reserved` keys are not created."""
    kind = registry.kind_of(field.related_model)
    naming = defaultdict(list)
    for draft in attempt.accepted(drafts):
        given = draft.values.get(field.name)
        for code in (given or ()) if field.many_to_many else filter(None, [given]):
            naming[code].append(draft)
    candidates = _candidates(kind, naming, attempt)
    found = {code: records[0] for code, records in candidates.items() if len(records) == 1}
    # A child's row says nothing about the type of its missing parent.
    may_create = not (kind.model is field.model and rules_for(kind.model).needed_when_missing)
    if may_create and attempt.options.create_missing:
        missing = {code: rows for code, rows in naming.items() if not candidates[code]}
        if missing and reserved:
            taken = {_spelling_key_for(kind, key) for key in reserved}
            missing = {code: rows for code, rows in missing.items() if _spelling_key_for(kind, code) not in taken}
        found |= _create(kind, field.name, missing, attempt)
    for code in naming.keys() - found.keys():
        words = {"kind": kind.label, "code": code, "codes": ", ".join(r.natural_code for r in candidates[code])}
        if candidates[code]:
            reason = _("“%(code)s” is the name of more than one %(kind)s. Give its code: %(codes)s.")
        elif may_create and not attempt.options.create_missing:
            reason = hinted(
                _("There is no %(kind)s “%(code)s”."),
                command=_("Add it first, or give --create-missing."),
                page=_("Add it first, or let the import create it."),
            )
        else:
            reason = _("There is no %(kind)s “%(code)s”.")
        for draft in naming[code]:
            attempt.refuse(draft, reason % words, field.name)
    return found


def _spelling_key_for(kind: Kind[Any], code: str) -> str:
    """What the spellings of one name share. A machine's or a part's code is exact, but for case and width."""
    return spelling_key(code) if is_found_by_name(kind) else code_key(usual_width(code))


def _candidates(kind: Kind[Any], codes: Iterable[str], attempt: Attempt) -> dict[str, list[Any]]:
    """The records that each code may name. The closest spelling wins, so stored records stay apart."""
    keys = {code: code_key(code) for code in codes}
    by_key = with_keys(attempt.visible(kind), set(keys.values()))
    former = former_codes.holders(kind.model, set(keys.values()) - by_key.keys())
    renamed = attempt.visible(kind).in_bulk(former.values()) if former else {}
    by_key |= {key: renamed[pk] for key, pk in former.items() if pk in renamed}
    found = {code: [by_key[key]] if key in by_key else [] for code, key in keys.items()}
    if not (others := {code: _spelling_key_for(kind, code) for code in keys if not found[code]}):
        return found
    if not is_found_by_name(kind):
        by_key = with_keys(attempt.visible(kind), {*others.values(), *map(full_width, others.values())})
        for code, key in others.items():
            found[code] = [by_key[spelt] for spelt in {key, full_width(key)} if spelt in by_key]
        return found
    by_name, by_like_code, by_like_name = defaultdict(list), defaultdict(list), defaultdict(list)
    for record in attempt.visible(kind):
        by_name[fold(record.name)].append(record)
        by_like_code[spelling_key(record.natural_code)].append(record)
        by_like_name[spelling_key(fold(record.name))].append(record)
    for code, key in others.items():
        found[code] = by_name[fold(code)] or by_like_code[key] or by_like_name[spelling_key(fold(code))]
    return found


def _chosen_spellings(kind: Kind[Any], codes: Iterable[str]) -> dict[str, str]:
    """For each code, the spelling under which it is created: the first of the shortest among those like it."""
    alike = defaultdict(list)
    for code in codes:
        alike[_spelling_key_for(kind, code)].append(code)
    chosen: dict[str, str] = {}
    for spellings in alike.values():
        chosen |= dict.fromkeys(spellings, min(map(usual_width, spellings), key=len))
    return chosen


def _create(kind: Kind[Any], field_name: str, missing: Mapping[str, list[Draft]], attempt: Attempt) -> Found:
    if not missing:
        return {}
    attempt.require(kind, "add")
    rules = rules_for(kind.model)
    new: dict[str, tuple[Any, list[Draft]]] = {}
    spellings = _chosen_spellings(kind, missing)
    for code, spelt in spellings.items():
        new.setdefault(code_key(spelt), (kind.model(code=spelt, name=spelt), []))[1].extend(missing[code])
    for name in rules.needed_when_missing:
        needed = kind.model._meta.get_field(name)
        found = resolve(needed, [draft for drafts in missing.values() for draft in drafts], attempt)
        new = {key: pair for key, pair in new.items() if _fill_needed_relation(needed, found, *pair, attempt)}
    rules.complete_missing(new, attempt)
    while new:
        try:
            kind.service.save_all([record for record, _drafts in new.values()], by=attempt.by, reason=attempt.reason)
            break
        except BatchRefused as refusal:
            for record, error in refusal.problems:
                reason = _("The %(kind)s cannot be created: %(why)s") % {"kind": kind.label, "why": error}
                for draft in new.pop(code_key(record.natural_code), (None, []))[1]:
                    attempt.refuse(draft, reason, field_name)
    attempt.report.also_created[kind.name] += len(new)
    return {code: new[code_key(spelt)][0] for code, spelt in spellings.items() if code_key(spelt) in new}


def _fill_needed_relation(needed: Any, found: Found, record: Any, drafts: list[Draft], attempt: Attempt) -> bool:
    """Give a missing record a relation from the first row that has one. Returns whether any has."""
    words = {"code": record.natural_code, "field": named(needed.name, needed.related_model._meta.verbose_name)}
    offers = {draft: found[code] for draft in drafts if (code := draft.values.get(needed.name)) in found}
    if not offers:
        reason = how_to_give(_("To create “%(code)s”, its %(field)s is needed.") % words, needed.name)
        for draft in drafts:
            attempt.refuse(draft, reason)
        return False
    first = next(iter(offers.values()))
    setattr(record, needed.name, first)
    for draft in (draft for draft, offer in offers.items() if offer != first):
        attempt.refuse(draft, _("Another row gives “%(code)s” a different %(field)s.") % words, needed.name)
    return True
