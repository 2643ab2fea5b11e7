"""Previews a fix, and applies it only if it would still do just what the preview said."""

import hashlib
from collections.abc import Collection
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.display import exact
from cmms.core.errors import BatchRefused, Conflict, RuleBroken
from reliability.health.checks import Draft, Fix, Line
from reliability.health.report import Item

MOST_AT_ONCE, MOST_SHOWN = 10_000, 100


class Preview(NamedTuple):
    draft: Draft
    # Changes with the cases, the input and the version of every record concerned.
    token: str

    @property
    def total(self) -> int:
        return len(self.draft.changes)

    @property
    def lines(self) -> list[Line]:
        shown = self.draft.changes[:MOST_SHOWN]
        return [Line(str(record), record.get_absolute_url() if record.pk else "", text) for record, text in shown]


def fix_named(item: Item, name: str) -> Fix:
    if fix := next((fix for fix in item.check.fixes if fix.name == name), None):
        return fix
    raise RuleBroken(_("Choose one of these fixes: %s.") % ", ".join(fix.name for fix in item.check.fixes), field="fix")


def preview(item: Item, fix: Fix, keys: Collection[str] | None, values: dict[str, Any]) -> Preview:
    """What the fix would do to the cases with these keys, or to all of them."""
    cases = item.cases
    if keys is not None:
        if not (wanted := set(keys)):
            raise RuleBroken(_("Tick at least one record."), field="cases")
        if len(cases := [case for case in cases if case.key in wanted]) < len(wanted):
            raise Conflict(_("Some of these are no longer on the list. Look at it again."))
    chosen = cases[:MOST_AT_ONCE]
    if not chosen or not (draft := fix.draft(item.fleet, chosen, **values)).changes:
        raise Conflict(_("This fix finds nothing to change in these records."))
    if len(cases) > len(chosen):
        draft.warnings.append(_("Left for another round: %d.") % (len(cases) - len(chosen)))
    records = [*(record for record, _text in draft.changes), *draft.rests_on]
    state = (
        (item.check.name, fix.name, [case.key for case in chosen]),
        sorted((name, getattr(value, "pk", value)) for name, value in values.items()),
        [(record._meta.label, record.pk, record.version) for record in records],
        [text for _record, text in draft.changes],
    )
    return Preview(draft, hashlib.sha256(repr(state).encode()).hexdigest()[:32])


@transaction.atomic
def apply(item: Item, fix: Fix, keys: Collection[str] | None, values: dict[str, Any], token: str) -> int:
    """Make every change of the preview, or none. Returns their number."""
    shown = preview(item, fix, keys, values)
    if shown.token != token:
        raise Conflict(_("The records have changed since the preview, so nothing was done. Preview it again."))
    try:
        shown.draft.store()
    except BatchRefused as refusal:
        record, error = refusal.problems[0]
        words = {"record": record, "error": error, "count": exact(len(refusal.problems))}
        raise Conflict(_("Nothing was done. %(record)s: %(error)s Records refused: %(count)s.") % words) from refusal
    return shown.total


def ask_again(item: Item) -> int:
    """Take back what planners have confirmed for this check, on the machines that the user sees."""
    return item.fleet.confirmations.filter(item=item.check.name).delete()[0]
