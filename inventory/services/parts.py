from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.display import instant
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.records import values_of
from cmms.core.text import code_key
from equipment.signals import history_changed
from inventory.models import Installation, ListedPart, Part
from inventory.signals import installations_changed, parts_changed

FOREVER = datetime.max.replace(tzinfo=UTC)


class PartService(RecordService[Part]):
    def announce(self, changes: Sequence[Change[Part]]) -> None:
        parts_changed.send(Part, part_ids=values_of(changes, "pk"))


class ListedPartService(RecordService[ListedPart]):
    def announce(self, changes: Sequence[Change[ListedPart]]) -> None:
        parts_changed.send(ListedPart, part_ids=values_of(changes, "part_id"))


class InstallationService(RecordService[Installation]):
    def check(self, change: Change[Installation]) -> None:
        fitted = change.record
        if fitted.removed_at and fitted.removed_at < fitted.installed_at:
            raise RuleBroken(_("A part cannot be removed before it was fitted."), field="removed_at")
        if fitted.removed_at and not fitted.removal_reason:
            raise RuleBroken(_("Say why it was removed: failure, preventive or other."), field="removal_reason")
        if fitted.removal_reason and not fitted.removed_at:
            raise RuleBroken(_("Say when it was removed, or leave the reason empty."), field="removed_at")

    def check_together(self, changes: Sequence[Change[Installation]]) -> Iterator[Problem]:
        """A named position holds one installation of a part at a time."""
        placed = [change.record for change in changes if change.record.position]
        own_ids = {change.record.pk for change in changes}
        neighbours = Installation.objects.exclude(position="").only(
            "equipment_id", "part_id", "position", "installed_at", "removed_at"
        )
        occupants = defaultdict(list)
        for ids in in_batches({fitted.equipment_id for fitted in placed}):
            for stored in neighbours.filter(equipment_id__in=ids):
                if stored.pk not in own_ids:
                    occupants[_place(stored)].append(stored)
        for fitted in placed:
            others = occupants[_place(fitted)]
            if other := next((other for other in others if _overlap(fitted, other)), None):
                message = _("This position still holds the part that was fitted on %(when)s. Record its removal first.")
                yield Problem(fitted, RuleBroken(message % {"when": instant(other.installed_at)}, field="position"))
            else:
                others.append(fitted)

    def announce(self, changes: Sequence[Change[Installation]]) -> None:
        installations_changed.send(Installation, changes=changes)
        parts_changed.send(Installation, part_ids=values_of(changes, "part_id"))
        # A fitting or a removal shows that the machine was still observed at that time.
        history_changed.send(Installation, equipment_ids=values_of(changes, "equipment_id"))


def _place(fitted: Installation) -> tuple[int, int, str]:
    return fitted.equipment_id, fitted.part_id, code_key(fitted.position)


def _overlap(one: Installation, other: Installation) -> bool:
    return one.installed_at < (other.removed_at or FOREVER) and other.installed_at < (one.removed_at or FOREVER)


parts = PartService()
listed_parts = ListedPartService()
installations = InstallationService()


@transaction.atomic
def remove(
    fitted: Installation,
    *,
    removed_at: datetime,
    removal_reason: str,
    operating_hours: Decimal | None = None,
    replaced: bool = False,
    by: User | None,
) -> None:
    """End the life of a fitted part and, if it was `replaced`, begin that of a new one in its place."""
    if fitted.removed_at:
        raise Conflict(_("This part has already been removed."))
    fitted.removed_at, fitted.removal_reason, fitted.operating_hours = removed_at, removal_reason, operating_hours
    installations.save(fitted, by=by)
    if replaced:
        same = {name: getattr(fitted, name) for name in ("part", "equipment", "position", "quantity", "supplier")}
        installations.save(Installation(installed_at=removed_at, **same), by=by)
