"""Makes one change to many records, through their services, and reports what became of each.

A preview makes the very same change and rolls it back, so it cannot promise what a rule would refuse.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from cmms.core import commits, display, kind_index
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import Record
from cmms.core.services import notifications

MOST_CHANGED = 500


class Difference(NamedTuple):
    field: str
    label: str
    old: str
    new: str


# Changes and saves one record. It may return what it did, where the record's own fields would not show that.
Run = Callable[[Any], Sequence[Difference] | None]


@dataclass
class Outcome:
    """What became of one record, which is described as it was before."""

    kind: str
    id: int
    version: int
    code: str
    name: str
    url: str
    changes: Sequence[Difference] = ()
    refusal: str = ""

    @classmethod
    def of(cls, record: Record) -> "Outcome":
        kind = kind_index.kind_of(type(record)).name
        return cls(kind, record.pk, record.version, record.natural_code, str(record), record.get_absolute_url())


@dataclass
class BulkResult:
    changed: list[Outcome] = field(default_factory=list)
    # Those that were as wanted already.
    unchanged: list[Outcome] = field(default_factory=list)
    refused: list[Outcome] = field(default_factory=list)
    is_stored: bool = False


def key_of(record: Record) -> tuple[str, int]:
    """Tells a record from those of every kind."""
    return kind_index.kind_of(type(record)).name, record.pk


def within_limit(records: Any) -> list[Any]:
    """The records of a queryset or list, unless they are too many for one change."""
    found = list(records[: MOST_CHANGED + 1])
    if len(found) > MOST_CHANGED:
        raise RuleBroken(_("At most %d records can be changed at a time. Choose fewer.") % MOST_CHANGED)
    return found


@transaction.atomic
@commits.gathering()
def change_each(
    records: Sequence[Record],
    run: Run,
    *,
    preview: bool = False,
    skip_refused: bool = False,
    seen_versions: Mapping[tuple[str, int], int] | None = None,
) -> BulkResult:
    """Change all the records or none, or with `skip_refused` those that allow it. Each person is notified once.

    A record that differs from its version in `seen_versions`, by `key_of`, is refused.
    """
    result, news = BulkResult(), []
    for record in records:
        outcome = Outcome.of(record)
        try:
            if seen_versions and seen_versions[key_of(record)] != record.version:
                raise Conflict(_("Someone changed it after the preview."))
            with notifications.held_back() as held:
                outcome.changes = _change(record, run)
        except RuleBroken as error:
            outcome.refusal = str(error)
            result.refused.append(outcome)
            continue
        (result.changed if outcome.changes else result.unchanged).append(outcome)
        news += held if outcome.changes else []
    result.is_stored = not preview and (skip_refused or not result.refused)
    if result.is_stored:
        notifications.send_one_each(news)
    else:
        transaction.set_rollback(True)
    return result


@transaction.atomic
def _change(record: Record, run: Run) -> Sequence[Difference]:
    before = _values(record)
    differences = run(record) or [
        Difference(entered.name, capfirst(entered.verbose_name), _shown(entered, before[entered]), _shown(entered, now))
        for entered, now in _values(record).items()
        if now != before[entered]
    ]
    if not differences:
        # A save that changes nothing would still count as an edit, and fill the history.
        transaction.set_rollback(True)
    return differences


def _values(record: Record) -> dict[Any, Any]:
    return {
        **{entered: getattr(record, entered.name) for entered in record._meta.fields if entered.editable},
        **{links: set(getattr(record, links.name).all()) for links in record._meta.many_to_many},
    }


def _shown(entered: Any, value: Any) -> str:
    if entered.many_to_many:
        return ", ".join(sorted(map(str, value))) or display.NOTHING
    return display.plain_value(entered, value)
