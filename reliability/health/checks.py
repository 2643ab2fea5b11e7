"""What a check, its cases and its fixes are."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from cmms.core import registry
from cmms.core.batches import in_batches
from cmms.core.models import Record
from cmms.core.serializers import Input
from reliability.health.fleet import Fleet
from reliability.models import Confirmation


class Case(NamedTuple):
    """One thing that a check found: a failure, a machine, a gap or a plan."""

    key: str
    # The id of the failure, machine or plan, and that of its machine.
    record: int
    machine: int
    # How many failures it bears on, and what they cost.
    failures: float
    money: float
    detail: Any = None


class Line(NamedTuple):
    """A case, or a change to a record, in words."""

    label: str
    url: str
    text: str
    key: str = ""


@dataclass
class Draft:
    """What a fix will do. Its records are changed in memory, and only `store` writes."""

    sentence: str
    changes: list[tuple[Record, str]]
    store: Callable[[], None]
    warnings: list[str] = field(default_factory=list)
    # Further records that must not change between the preview and the fix.
    rests_on: Sequence[Record] = ()


class Fix(NamedTuple):
    name: str
    label: StrOrPromise
    # Called with the fleet, the chosen cases, and the validated input as keywords.
    draft: Callable[..., Draft]
    input: type[Input] = Input
    offered: Callable[[Fleet, Sequence[Case]], bool] = lambda fleet, cases: True


class Check(NamedTuple):
    name: str
    title: StrOrPromise
    find: Callable[[Fleet], Iterable[Case]]
    # The plain sentence for so many cases.
    sentence: Callable[[int], str]
    describe: Callable[[Fleet, Sequence[Case]], list[Line]]
    # The usual one comes first.
    fixes: Sequence[Fix]


def fetched(model: Any, ids: Iterable[int]) -> dict[int, Any]:
    """Records that a check has found, by id and in the order given."""
    wanted = list(dict.fromkeys(ids))
    found = {row.pk: row for batch in in_batches(wanted) for row in model.objects.with_names().filter(pk__in=batch)}
    return {pk: found[pk] for pk in wanted if pk in found}


def save(fleet: Fleet, records: Sequence[Record], reason: StrOrPromise) -> None:
    """Store records through their services, with the reason in their history."""
    for model in dict.fromkeys(map(type, records)):
        same = [record for record in records if type(record) is model]
        registry.kind_of(model).service.save_all(same, by=fleet.user, reason=_("Data health: %s") % reason)


def saving(fleet: Fleet, sentence: str, changes: list[tuple[Any, str]], reason: StrOrPromise, *warnings: str) -> Draft:
    return Draft(sentence, changes, lambda: save(fleet, [record for record, _text in changes], reason), list(warnings))


def confirm(fleet: Fleet, item: str, cases: Iterable[Case]) -> None:
    rows = (Confirmation(equipment_id=c.machine, item=item, case=c.key, created_by=fleet.user) for c in cases)
    Confirmation.objects.bulk_create(rows, batch_size=500)


def confirming(item: str, model: Any, label: StrOrPromise) -> Fix:
    """The fix that changes no record, and stops a check from asking about some cases."""

    def draft(fleet: Fleet, cases: Sequence[Case]) -> Draft:
        records = fetched(model, (case.record for case in cases))
        changes = [(records[case.record], str(label)) for case in cases if case.record in records]
        sentence = _("No record changes, and this page stops asking about these.")
        return Draft(sentence, changes, lambda: confirm(fleet, item, cases))

    return Fix("confirm", label, draft)
