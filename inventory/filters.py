from django.utils.translation import gettext_lazy as _

from cmms.core.filters import DayFilter, LocationFilter, RecordFilterSet, YesNoFilter


class InstallationFilterSet(RecordFilterSet):
    location = LocationFilter("equipment__location")
    fitted = YesNoFilter("removed_at", "isnull", label=_("Still fitted"))


class MovementFilterSet(RecordFilterSet):
    since = DayFilter("moved_at", "gte", label=_("From"))
    until = DayFilter("moved_at", "lt", label=_("To"))
