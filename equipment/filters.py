from typing import Any

import django_filters
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.core.filters import CodeFilter, DayFilter, LocationFilter, RecordFilterSet, YesNoFilter
from equipment.models import Equipment, EquipmentType
from equipment.warranty import judged_at, may_be_covered, with_warranty
from equipment.whereabouts import When, part_of, placed_in


class LocationThenFilter(LocationFilter):
    """Filters dated records by the location that their machine had at their date."""

    def __init__(self, dated_by: str, machine: str = "equipment") -> None:
        super().__init__(f"{machine}__location")
        self.dated_by, self.machine = dated_by, machine

    def when(self) -> When:
        return self.dated_by

    def placed(self, rows: Any, location_ids: list[int]) -> Any:
        return rows.filter(placed_in(location_ids, self.when(), self.machine))


class WithAssembliesFilter(CodeFilter):
    """Filters dated records by a machine, with the assemblies that it had at their date."""

    def __init__(self, dated_by: str) -> None:
        super().__init__(dated_by, related=Equipment, label=_("Machine with its assemblies"))

    def filter(self, rows: Any, code: str) -> Any:
        if not code:
            return rows
        found = Equipment.objects.known_as(code).values_list("pk", flat=True).first()
        return rows.filter(part_of(found or 0, self.field_name))


class EquipmentFilterSet(RecordFilterSet):
    location = LocationFilter("location")
    state = django_filters.ChoiceFilter(
        label=_("State"),
        choices=[("running", _("Running")), ("down", _("Down")), ("retired", _("Retired"))],
        empty_label="",
        method="in_state",
    )

    def in_state(self, machines: Any, name: str, state: str) -> Any:
        retired = Q(retired_at__lte=timezone.now())
        return (
            machines.filter(retired)
            if state == "retired"
            else machines.exclude(retired).filter(is_down=state == "down")
        )


def under_warranty_filter() -> YesNoFilter:
    def choose(records: Any, name: str, wanted: bool) -> Any:
        records = may_be_covered(records) if wanted else records
        return with_warranty(records, judged_at(records.model)).filter(warranty_until__isnull=not wanted)

    return YesNoFilter(label=_("Under warranty"), method=choose)


class FailureFilterSet(RecordFilterSet):
    equipment_type = CodeFilter("equipment__equipment_type", related=EquipmentType, label=_("Type"))
    is_under_warranty = under_warranty_filter()
    location = LocationThenFilter("occurred_at")
    within = WithAssembliesFilter("occurred_at")
    without_order = YesNoFilter("order", "isnull", label=_("Without an order"))
    since = DayFilter("occurred_at", "gte", label=_("From"))
    until = DayFilter("occurred_at", "lt", label=_("To"))
