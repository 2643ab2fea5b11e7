from django.db.models import F
from django.utils.translation import gettext_lazy as _

from cmms.core import display
from cmms.core.tables import Column, RecordTable
from equipment.models import Equipment, Failure


def machine_state(machine: Equipment) -> str:
    if machine.is_retired:
        return display.badge(_("Retired"), "neutral")
    is_down = machine.is_down  # type: ignore[attr-defined]  # The kind's queryset adds it.
    return display.badge(_("Down"), "bad") if is_down else display.badge(_("Running"), "good")


def downtime(failure: Failure) -> str:
    return display.badge(_("Still down"), "bad") if failure.ongoing else display.hours(failure.downtime_hours)


class EquipmentTable(RecordTable):
    state = Column(_("State"), machine_state, sort_by="is_down")


class FailureTable(RecordTable):
    downtime = Column(_("Downtime"), downtime, sort_by=F("restored_at") - F("occurred_at"), numeric=True)
