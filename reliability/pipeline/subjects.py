"""Subjects in the order in which they are cheapest to recompute."""

from collections.abc import Iterable

from django.db.models import Min

from equipment.models import Equipment, EquipmentType, MeasurementPoint
from inventory.models import Installation, Part
from reliability.keys import SubjectKind


def every_subject() -> list[str]:
    models = {
        SubjectKind.EQUIPMENT: Equipment,
        SubjectKind.TYPE: EquipmentType,
        SubjectKind.PART: Part,
        SubjectKind.POINT: MeasurementPoint,
    }
    return by_family(name.of(pk) for name, model in models.items() for pk in model.objects.values_list("pk", flat=True))


def by_family(subjects: Iterable[str]) -> list[str]:
    """A type, its parts and its machines read the same records, so they should share a batch."""
    carriers = Installation.objects.order_by().values_list("part").annotate(Min("equipment__equipment_type"))
    family: dict[str, int] = {
        **{SubjectKind.TYPE.of(pk): pk for pk in EquipmentType.objects.values_list("pk", flat=True)},
        **{SubjectKind.PART.of(pk): kind for pk, kind in carriers},
        **{SubjectKind.EQUIPMENT.of(pk): kind for pk, kind in Equipment.objects.values_list("pk", "equipment_type")},
    }
    return sorted(subjects, key=lambda subject: family.get(subject, 0))
