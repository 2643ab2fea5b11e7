"""What an import means to store, and whether that still holds once it has the write lock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from django.db.models import Q

from cmms.core.batches import in_batches
from cmms.core.services.records import CheckedAhead
from cmms.core.text import code_key
from cmms.tabular.importing.job import Draft
from cmms.tabular.importing.matching import Sought
from cmms.tabular.importing.references import Found


@dataclass
class Plan:
    """The records that an import will store. As a context manager, it discards the rows staged in the database."""

    drafts: list[Draft]
    # The fields that the file gives, and by relation the records that it names.
    given: list[Any]
    related: dict[str, Found]
    # The new and the changed records, in the order of their rows.
    records: dict[Draft, Any]
    # The changed records as they were read.
    before: list[Any]
    # The contents of the rows without a code.
    sought: Sought
    # When the planning began, and the last id that was stored by then.
    began: datetime
    last_id: int
    checked: CheckedAhead[Any] | None = None
    # For the report, once the plan is stored.
    notes: Sequence[str] = ()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        if self.checked:
            self.checked.discard()

    def let_go(self) -> None:
        """Free the memory of the records, which the figures that are computed after the commit can use again."""
        self.records, self.before, self.sought = {}, [], Sought(())
        if self.checked:
            self.checked.sound = []

    def catch_up(self, related: Mapping[str, Found]) -> bool:
        """Bring the named records up to date. Returns False if a code no longer stands for the same record."""
        pairs = [(old, related[name].get(code)) for name, found in self.related.items() for code, old in found.items()]
        if any(new is None or new.pk != old.pk for old, new in pairs):
            return False
        for old, new in pairs:
            old.__dict__ = vars(new).copy()
        return True

    def is_overtaken(self, stored: Any) -> bool:
        """Whether what others have stored since bears on the rows.

        A record that the import leaves as it is needs no look: a change to it might as well have come afterwards.
        """
        added = Q(pk__gt=self.last_id)
        everyones = stored.model.objects.order_by().values_list("key", flat=True)
        taken = {key for recent in (added, Q(updated_at__gte=self.began)) for key in everyones.filter(recent) if key}
        if taken and any(code_key(r.natural_code) in taken for r in self.records.values() if r.pk is None):
            return True
        return self.sought.is_among(stored.filter(added)) or not _are_as_read(self.before, stored)


def _are_as_read(records: Sequence[Any], stored: Any) -> bool:
    names = [field.attname for field in stored.model._meta.concrete_fields]
    for batch in in_batches(sorted(records, key=lambda record: record.pk)):
        present = stored.filter(pk__in=[record.pk for record in batch]).order_by("pk").values_list(*names)
        if list(present) != [tuple(getattr(record, name) for name in names) for record in batch]:
            return False
    return True
