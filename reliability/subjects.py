"""Subjects in the order in which they are cheapest to recompute."""

from collections.abc import Iterable

from django.db.models import Min

from equipment.models import Equipment, EquipmentType, MeasurementPoint
from inventory.models import Installation, Part
from reliability.models import Subject


def every_subject() -> list[str]:
    models = {
        Subject.EQUIPMENT: Equipment,
        Subject.TYPE: EquipmentType,
        Subject.PART: Part,
        Subject.POINT: MeasurementPoint,
    }
    return by_family(name.of(pk) for name, model in models.items() for pk in model.objects.values_list("pk", flat=True))


def by_family(subjects: Iterable[str]) -> list[str]:
    """A type, its parts and its machines read the same records, so they should share a batch."""
    carriers = Installation.objects.order_by().values_list("part").annotate(Min("equipment__equipment_type"))
    family = {
        **{Subject.TYPE.of(pk): pk for pk in EquipmentType.objects.values_list("pk", flat=True)},
        **{Subject.PART.of(pk): kind for pk, kind in carriers},
        **{Subject.EQUIPMENT.of(pk): kind for pk, kind in Equipment.objects.values_list("pk", "equipment_type")},
    }
    return sorted(subjects, key=lambda subject: family.get(subject, 0))
