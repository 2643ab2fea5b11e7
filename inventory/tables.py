from django.utils.translation import gettext_lazy as _

from cmms.core import display
from cmms.core.tables import Column, RecordTable
from inventory.models import Installation, RemovalReason

STATES = {
    "": (_("Fitted"), "good"),
    RemovalReason.FAILURE: (_("Failed"), "bad"),
    RemovalReason.PREVENTIVE: (_("Preventive"), "info"),
    RemovalReason.OTHER: (_("Removed"), "neutral"),
}


def installation_state(installation: Installation) -> str:
    return display.badge(*STATES[installation.removal_reason])


class InstallationTable(RecordTable):
    state = Column(_("State"), installation_state, sort_by="removal_reason")
