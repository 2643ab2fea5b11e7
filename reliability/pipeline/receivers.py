"""Signal receivers that mark results stale when records change."""

from collections.abc import Collection, Sequence
from typing import Any

from django.dispatch import receiver

from cmms.core.batches import in_batches
from cmms.core.services import Change
from cmms.core.services.records import values_of
from cmms.core.services.site import zone_changed
from equipment.models import Equipment, MeasurementPoint
from equipment.signals import history_changed, points_changed
from inventory.models import Installation, ListedPart
from inventory.signals import parts_changed
from reliability.keys import SubjectKind
from reliability.models import Assumptions
from reliability.pipeline.stale_marks import mark_stale
from reliability.pipeline.subjects import every_subject
from reliability.signals import subjects_changed
from workorders.models import Plan, WorkOrder
from workorders.signals import order_deleted, orders_changed, plans_changed


@receiver(history_changed)
def mark_machines(equipment_ids: Collection[int], type_ids: Collection[int] = (), **kwargs: Any) -> None:
    if not equipment_ids and not type_ids:
        return
    types, parts = set(type_ids), set[int]()
    for ids in in_batches(equipment_ids):
        types.update(Equipment.objects.filter(pk__in=ids).values_list("equipment_type", flat=True))
        # Parts age on their machine's clock.
        carried = Installation.objects.filter(equipment__in=ids).order_by()
        parts.update(carried.values_list("part", flat=True).distinct())
    # Any listed part gains and loses units with the fleet. Only one with an assumed life follows its running.
    listed = ListedPart.objects.order_by().values_list("part", flat=True)
    if kwargs.get("sender") is not Equipment:
        listed = listed.filter(part__in=Assumptions.objects.exclude(mean_life=None).values("part"))
    parts.update(pk for ids in in_batches(types) for pk in listed.filter(equipment_type__in=ids))
    mark_points(_points_on(equipment_ids))
    mark_stale(
        [
            *map(SubjectKind.EQUIPMENT.of, equipment_ids),
            *map(SubjectKind.TYPE.of, types),
            *map(SubjectKind.PART.of, parts),
        ]
    )


@receiver(zone_changed)
def mark_everything(**kwargs: Any) -> None:
    mark_stale(every_subject(), is_routine=True)


@receiver(subjects_changed)
def mark_subjects(subjects: Collection[str], **kwargs: Any) -> None:
    mark_stale(subjects)


@receiver(parts_changed)
def mark_parts(part_ids: Collection[int], **kwargs: Any) -> None:
    mark_stale(map(SubjectKind.PART.of, part_ids))


@receiver(points_changed)
def mark_points(point_ids: Collection[int], **kwargs: Any) -> None:
    mark_stale(map(SubjectKind.POINT.of, point_ids))


def _points_on(equipment_ids: Collection[int]) -> set[int]:
    read = MeasurementPoint.objects.exclude(last_read_at=None).order_by().values_list("pk", flat=True)
    return {pk for ids in in_batches(equipment_ids) for pk in read.filter(equipment__in=ids)}


@receiver(orders_changed)
def mark_for_visits(changes: Sequence[Change[WorkOrder]], **kwargs: Any) -> None:
    # Any edit of an open order may change what it renews.
    edits = (change for change in changes if change.record.is_open or change.touches("status", "due_on"))
    mark_points(_points_on(values_of(edits, "equipment_id")))


@receiver(order_deleted)
def mark_for_deleted_visit(order: WorkOrder, **kwargs: Any) -> None:
    mark_points(_points_on([order.equipment_id]))


@receiver(plans_changed)
def mark_for_plans(changes: Sequence[Change[Plan]], **kwargs: Any) -> None:
    types = values_of(changes, "equipment_type_id")
    mark_machines(values_of(changes, "equipment_id"), types)
    mark_points(_points_on(list(Equipment.objects.filter(equipment_type__in=types).values_list("pk", flat=True))))
    carried = Installation.objects.filter(equipment__equipment_type__in=types).order_by()
    mark_parts(set(carried.values_list("part", flat=True).distinct()))
