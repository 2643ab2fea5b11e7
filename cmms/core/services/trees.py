"""The service for records that form a tree, such as locations."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from django.utils.translation import gettext as _

from cmms.core.errors import Problem, RuleBroken
from cmms.core.models import Location, TreeRecord
from cmms.core.services.records import Change, RecordService

T = TypeVar("T", bound=TreeRecord)


class TreeService(RecordService[T]):
    def check_together(self, changes: Sequence[Change[T]]) -> Iterator[Problem]:
        moved = [c.record for c in changes if c.before and c.record.parent_id and c.touches("parent_id")]
        if not moved:
            return
        # Locked, so that two moves at once cannot close a loop between them.
        tree = type(moved[0]).objects.select_for_update(no_key=True).order_by("pk")
        parents = dict(tree.values_list("pk", "parent_id")) | {c.record.pk: c.record.parent_id for c in changes}
        for record in moved:
            above, node = set(), record.parent_id
            while node and node not in above:
                above.add(node)
                node = parents.get(node)
            if record.pk in above:
                message = _("%(code)s cannot be a part of itself or of one of its own parts.") % {"code": record.code}
                yield Problem(record, RuleBroken(message, field="parent"))


locations = TreeService[Location]()
