from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from cmms.core.batches import in_batches
from cmms.core.display import exact
from cmms.core.languages import site_language
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.records import values_of
from inventory.models import Movement, MovementKind, Part, Store
from inventory.services.stock import movements
from workorders.models import LubricationPoint, Plan, Status, Step, WorkKind, WorkOrder
from workorders.services import flow, steps
from workorders.services.plans import free_code, plans


class LubricationPointService(RecordService[LubricationPoint]):
    def prepare(self, changes: Sequence[Change[LubricationPoint]]) -> None:
        moved = [change.record for change in changes if change.touches("equipment_id", "every", "unit")]
        siblings = LubricationPoint.objects.filter(equipment__in={point.equipment_id for point in moved}).exclude(
            plan=None
        )
        shared = {
            (sibling.equipment_id, sibling.every, sibling.unit): sibling.plan
            for sibling in siblings.select_related("plan")
        }
        for point in moved:
            key = point.equipment_id, point.every, point.unit
            point.plan = shared[key] = shared.get(key) or _plan_for(point, changes[0].by)

    def announce(self, changes: Sequence[Change[LubricationPoint]]) -> None:
        if not changes[0].is_deletion:
            _update_instructions(values_of(changes, "plan_id"), changes[0].by)

    def deleted(self, record: LubricationPoint, by: User | None) -> None:
        _update_instructions({record.plan_id or 0}, by)


lubrication_points = LubricationPointService()


def _plan_for(point: LubricationPoint, by: User | None) -> Plan:
    stem = f"{point.equipment.code[:45]}-LUB-{point.every}{point.unit[0].upper()}"
    code = free_code(stem)
    period = {"every": point.every, "unit": point.unit}
    with site_language():
        name = _("Lubrication")
    return plans.save(Plan(code=code, name=name, equipment=point.equipment, kind=WorkKind.LUBRICATION, **period), by=by)


def instruction(point: LubricationPoint) -> str:
    """A point's step text. It is in the site's language, or another user's wording would count as a change."""
    with site_language():
        amount = f"{exact(point.quantity)} {point.lubricant.unit}"
        words = {"point": point.name, "amount": amount, "lubricant": point.lubricant.name}
        return (_("%(point)s: %(amount)s of %(lubricant)s") % words)[:300]


def describe_plans_using(lubricant: Part, by: User | None) -> None:
    _update_instructions(set(LubricationPoint.objects.filter(lubricant=lubricant).values_list("plan", flat=True)), by)


def _update_instructions(plan_ids: Collection[int], by: User | None) -> None:
    """Update the plans' instructions. A change withdraws the untouched order, and the next one gets the new steps."""
    changed = []
    for plan in Plan.objects.filter(pk__in=plan_ids).prefetch_related("lubrication_points__lubricant"):
        text = "\n".join(instruction(point) for point in plan.lubrication_points.all())
        if text != plan.description or not text:
            plan.description, plan.is_active = text, plan.is_active and bool(text)
            changed.append(plan)
    plans.save_all(changed, by=by)


def add_steps(changes: Sequence[Change[WorkOrder]], **kwargs: Any) -> None:
    """Give each new order of a lubrication plan, or of a plan that includes one, a step for each point."""
    new = [c.record for c in changes if c.before is None and c.record.plan_id and c.record.is_open]
    points = defaultdict(list)
    for ids in in_batches({plan_id for order in new for plan_id in _plans_with_points(order)}):
        for point in LubricationPoint.objects.filter(plan__in=ids).select_related("lubricant"):
            points[point.plan_id].append(point)
    with site_language():
        lines = [
            Step(order=order, operation=instruction(point), tools=point.get_method_display(), lubrication_point=point)
            for order in new
            for plan_id in _plans_with_points(order)
            for point in points[plan_id]
        ]
    steps.steps.save_all(lines, by=changes[0].by)


def _plans_with_points(order: WorkOrder) -> list[int]:
    own_plan = [order.plan_id] if order.plan_id and order.kind == WorkKind.LUBRICATION else []
    return [*own_plan, *order.included_plan_ids]


@transaction.atomic
def tick_off(done: Sequence[Step], *, store: Store | None, by: User | None, at: datetime | None = None) -> None:
    """Start each order, tick these steps, issue their lubricant from `store`, and complete what is then finished."""
    by_order = defaultdict(list)
    for step in done:
        by_order[step.order_id].append(step)
    for order in WorkOrder.objects.select_for_update(no_key=True).filter(pk__in=by_order).order_by("pk"):
        if order.status != Status.IN_PROGRESS:
            flow.start(order, by=by, at=at)
        for step in order.steps.filter(pk__in=[ticked.pk for ticked in by_order[order.pk]], done_at=None):
            steps.tick(step, by=by, at=at)
            if store and (point := step.lubrication_point):
                issue = Movement(
                    kind=MovementKind.ISSUE, part=point.lubricant, quantity=point.quantity, store=store, order=order
                )
                movements.save(issue, by=by)
        if not order.steps.filter(done_at=None).exists():
            # A tick that waited on a phone may arrive after later ones.
            instants = [order.started_at, *order.steps.values_list("done_at", flat=True)]
            flow.complete(WorkOrder.objects.get(pk=order.pk), by=by, completed_at=max(filter(None, instants)))
