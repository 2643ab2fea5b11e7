"""The parties that sign documents."""

from django.utils.translation import gettext_lazy as _

from cmms.core.access import BUYERS, MAINTAINERS, MANAGERS, PLANNERS, REPORTERS
from workorders.documents.base import Party

DOER = Party("done", _("Carried out by"), MAINTAINERS)
AUTHOR = Party("drawn-up", _("Drawn up by"), PLANNERS)
MANAGER = Party("approved", _("Approved by"), MANAGERS)
BUYER = Party("approved", _("Approved by"), BUYERS)
WORKSHOP = Party("workshop", _("For the workshop"), MAINTAINERS)
OPERATOR = Party("operator", _("For the machine's operator"), REPORTERS)
