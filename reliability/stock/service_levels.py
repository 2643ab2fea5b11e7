"""The class of each part's most critical machine, which sets the part's service level."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime

from cmms.core.batches import in_batches
from equipment.models import Criticality
from inventory.models import ListedPart
from reliability.stock.unfailed import running_machines


def highest_classes(part_ids: Collection[int], now: datetime) -> dict[int, str]:
    """By part: the highest class among the running, scored machines that carry it or whose type lists it."""
    scored = running_machines(now).filter(criticality_score__isnull=False).exclude(criticality="")
    found: list[tuple[int, str]] = []
    for ids in in_batches(part_ids):
        fitted = scored.filter(installations__part__in=ids, installations__removed_at=None)
        found += fitted.values_list("installations__part", "criticality").distinct()
        listed = ListedPart.objects.filter(part__in=ids, quantity__gt=0).order_by()
        classes = defaultdict(set)
        of_types = scored.filter(equipment_type__in=listed.values("equipment_type"))
        for kind, criticality in of_types.values_list("equipment_type", "criticality").distinct():
            classes[kind].add(criticality)
        if classes:
            found += [
                (part, each) for part, kind in listed.values_list("part", "equipment_type") for each in classes[kind]
            ]
    return dict(sorted(found, key=lambda pair: Criticality.values.index(pair[1])))
