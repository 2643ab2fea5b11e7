"""Puts parents before their children, wherever they stand in the file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from cmms.core.declarations import Kind
from cmms.core.models import TreeRecord
from cmms.core.text import code_key, fold
from cmms.tabular.importing.job import Attempt, Draft
from cmms.tabular.importing.references import is_found_by_name


def generations(kind: Kind[Any], drafts: Sequence[Draft], attempt: Attempt) -> Iterator[list[Draft]]:
    """Batches of rows whose parents are stored or in an earlier batch. Rows in a loop are refused."""
    if not issubclass(kind.model, TreeRecord):
        yield list(drafts)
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
