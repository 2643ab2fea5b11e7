"""Puts parents before their children, and included records before those that list them, wherever they stand."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.declarations import Kind
from cmms.core.models import TreeRecord
from cmms.core.text import code_key, fold
from cmms.tabular.importing.job import Attempt, Draft
from cmms.tabular.importing.references import is_found_by_name

MOST_NAMED = 10


def has_generations(kind: Kind[Any], drafts: Sequence[Draft]) -> bool:
    """Whether some rows may have to be stored before others can be planned."""
    names = _self_referring_fields(kind)
    return issubclass(kind.model, TreeRecord) or any(draft.values.get(name) for name in names for draft in drafts)


def _self_referring_fields(kind: Kind[Any]) -> list[str]:
    return [field.name for field in kind.model._meta.many_to_many if field.related_model is kind.model]


def _listed_first(kind: Kind[Any], drafts: Sequence[Draft], attempt: Attempt) -> Iterator[list[Draft]]:
    if not has_generations(kind, drafts):
        yield list(drafts)
        return
    by_code, names = {code_key(draft.values.get("code") or ""): draft for draft in drafts}, _self_referring_fields(kind)
    listed = {d: {by_code.get(code_key(code)) for name in names for code in d.values.get(name) or ()} for d in drafts}
    while generation := [draft for draft, others in listed.items() if listed.keys().isdisjoint(others)]:
        yield generation
        for draft in generation:
            del listed[draft]
    codes = ", ".join(draft.values.get("code") or "" for draft in islice(listed, MOST_NAMED))
    for draft in listed:
        attempt.refuse(draft, _("These rows include each other in a circle: %s.") % codes, names[0])


def generations(kind: Kind[Any], drafts: Sequence[Draft], attempt: Attempt) -> Iterator[list[Draft]]:
    """Batches of rows whose parents are stored or in an earlier batch. Rows in a loop are refused."""
    if not issubclass(kind.model, TreeRecord):
        yield from _listed_first(kind, drafts, attempt)
        return
    by_code = {code_key(draft.values.get("code") or ""): draft for draft in reversed(drafts)}
    by_name = {fold(draft.values.get("name") or ""): draft for draft in drafts} if is_found_by_name(kind) else {}
    children: dict[Draft | None, list[Draft]] = defaultdict(list)
    for draft in drafts:
        parent = None
        if named := draft.values.get("parent"):
            namesake = by_name.get(fold(named))
            parent = by_code.get(code_key(named), None if namesake is draft else namesake)
        children[parent].append(draft)
    generation = children.pop(None, [])
    while generation:
        yield generation
        generation = [child for parent in generation for child in children.pop(parent, [])]
    for draft in (draft for stranded in children.values() for draft in stranded):
        attempt.refuse(draft, _("Its parents form a loop."), "parent")
