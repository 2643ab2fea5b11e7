"""The headings of the sidebar."""

from enum import Enum

from django.utils.translation import gettext_lazy as _


class Menu(Enum):
    TOP = ""
    WORK = _("Work")
    PLANT = _("Plant")
    CONDITION = _("Condition")
    PARTS = _("Spare parts")
    RELIABILITY = _("Reliability")
    CATALOGUES = _("Catalogues")
    SETTINGS = _("Administration")
