"""The links to data health, in the sidebar and on a type's page."""

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from cmms.core import navigation, registry
from cmms.core.access import READERS
from cmms.core.declarations import Tool
from cmms.core.http import SignedInRequest
from cmms.core.menus import Menu
from equipment.models import EquipmentType


def _health_url(request: SignedInRequest, equipment_type: EquipmentType | None) -> str:
    return reverse("health", args=[equipment_type.pk]) if equipment_type else reverse("data-health")


navigation.add_page(navigation.Link(Menu.RELIABILITY, _("Data health"), "data-health", "heart-pulse", READERS, True))
registry.kind_of(EquipmentType).tools.append(Tool(_("Data health"), "heart-pulse", _health_url, READERS))
