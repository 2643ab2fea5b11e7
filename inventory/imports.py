"""What importing parts and installations needs beyond their fields."""

from cmms.tabular.importing.rules import ImportRules, register
from cmms.tabular.numbers import ShareReader
from equipment.imports import MACHINE_HEADERS
from inventory.models import Installation, Part
from inventory.models.parts import RemovalReason


@register(Part)
class PartRules(ImportRules):
    aliases = {"code": ("part number", "part code")}
    readers = {"holding_rate": ShareReader(Part._meta.get_field("holding_rate").decimal_places)}


@register(Installation)
class InstallationRules(ImportRules):
    aliases = {
        "part": ("part number", "part code"),
        "equipment": MACHINE_HEADERS,
        "installed_at": ("installed",),
        "removal_reason": ("reason",),
    }
    spellings = {
        "removal_reason": {
            "F": RemovalReason.FAILURE,
            "failed": RemovalReason.FAILURE,
            "planned": RemovalReason.PREVENTIVE,
            # A suspension says only that the part had not failed.
            "S": RemovalReason.OTHER,
            "suspended": RemovalReason.OTHER,
        }
    }
