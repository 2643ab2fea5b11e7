from django.utils.translation import gettext_lazy as _

from cmms.core.filters import LocationFilter, RecordFilterSet, YesNoFilter


class InstallationFilterSet(RecordFilterSet):
    location = LocationFilter("equipment__location")
    fitted = YesNoFilter("removed_at", "isnull", label=_("Still fitted"))
