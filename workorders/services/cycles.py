"""The rules of a repair cycle's norms and places. Either one changes the next order, so that is raised anew."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.records import values_of
from workorders.models import CycleNorm, CyclePlace, Occurrence, Plan
from workorders.repair_cycle import parse_cycle
from workorders.scheduling.due_orders import (
    open_occurrences,
    raise_after_commit,
    untouched,
    withdraw_untouched,
)
from workorders.services.document_rows import LineService
from workorders.services.plans import check_reach


class NormService(LineService[CycleNorm]):
    parent, unique = "plan", ("plan", "repair_class")

    def check(self, change: Change[CycleNorm]) -> None:
        _check_has_cycle(change.record.plan)
        check_reach(change.record.plan, change.by)

    def check_delete(self, record: CycleNorm, by: User | None) -> None:
        check_reach(record.plan, by)

    def announce(self, changes: Sequence[Change[CycleNorm]]) -> None:
        for ids in in_batches(values_of(changes, "plan_id")):
            _raise_anew(list(Occurrence.objects.filter(plan__in=ids, closed_at=None)), ids)


class PlaceService(RecordService[CyclePlace]):
    def check(self, change: Change[CyclePlace]) -> None:
        place, plan = change.record, change.record.plan
        _check_has_cycle(plan)
        if not plan.covers(place.equipment):
            raise RuleBroken(_("This plan does not cover %s.") % place.equipment, field="equipment")
        if place.next_repair > (count := len(parse_cycle(plan.repair_cycle))):
            raise RuleBroken(_("The cycle ends with repair number %d.") % count, field="next_repair")
        if place.last_repair_on and place.last_repair_on > timezone.localdate():
            raise RuleBroken(_("The last repair cannot be in the future."), field="last_repair_on")
        self.check_delete(place, change.by)

    def check_delete(self, record: CyclePlace, by: User | None) -> None:
        if (opened := open_occurrences({(record.plan_id, record.equipment_id)})) and not untouched(opened):
            raise Conflict(_("The plan's next order, %s, is in hand. Complete or cancel it first.") % opened[0].order)

    def announce(self, changes: Sequence[Change[CyclePlace]]) -> None:
        for batch in in_batches(change.record for change in changes):
            opened = open_occurrences({(place.plan_id, place.equipment_id) for place in batch})
            _raise_anew(opened, [place.plan_id for place in batch])


def _check_has_cycle(plan: Plan) -> None:
    if not plan.repair_cycle:
        raise RuleBroken(_("%s has no repair cycle. Enter one in the plan first.") % plan, field="plan")


def _raise_anew(opened: Sequence[Occurrence], plan_ids: Sequence[int]) -> None:
    withdraw_untouched(opened)
    raise_after_commit(plan_ids)


norms = NormService()
places = PlaceService()
