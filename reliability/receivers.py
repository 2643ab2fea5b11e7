"""Which results a change of the records makes stale."""

from collections.abc import Collection
from typing import Any

from django.dispatch import receiver

from cmms.core.batches import in_batches
from equipment.models import Equipment
from equipment.signals import history_changed
from inventory.models import Installation
from inventory.signals import parts_changed
from reliability.models import Subject
from reliability.tasks import mark_stale


@receiver(history_changed)
def mark_machines(equipment_ids: Collection[int], type_ids: Collection[int] = (), **kwargs: Any) -> None:
    types, parts = set(type_ids), set[int]()
    for ids in in_batches(equipment_ids):
        types.update(Equipment.objects.filter(pk__in=ids).values_list("equipment_type", flat=True))
        # Parts age on their machine's clock.
        carried = Installation.objects.filter(equipment__in=ids).order_by()
        parts.update(carried.values_list("part", flat=True).distinct())
    mark_stale([*map(Subject.EQUIPMENT.of, equipment_ids), *map(Subject.TYPE.of, types), *map(Subject.PART.of, parts)])


@receiver(parts_changed)
def mark_parts(part_ids: Collection[int], **kwargs: Any) -> None:
    mark_stale(map(Subject.PART.of, part_ids))
