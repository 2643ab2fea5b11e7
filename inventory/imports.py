"""Import rules for parts and installations, beyond their fields."""

from cmms.tabular.importing.rules import ImportRules, register
from cmms.tabular.numbers import ShareReader
from equipment.imports import MACHINE_HEADERS
from inventory.models import Installation, Movement, Part, Stock
from inventory.models.parts import RemovalReason
from inventory.services import stock

PART_HEADERS = ("part number", "part code", "ITEMNUM", "material")


@register(Part)
class PartRules(ImportRules):
    is_usual = True
    aliases = {"code": (*PART_HEADERS, "part"), "name": ("material description",)}
    readers = {"holding_rate": ShareReader(Part._meta.get_field("holding_rate").decimal_places)}


@register(Installation)
class InstallationRules(ImportRules):
    is_usual = True
    aliases = {
        "part": PART_HEADERS,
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


@register(Stock)
class StockRules(ImportRules):
    is_usual = True
    aliases = {
        "part": PART_HEADERS,
        "store": ("storeroom", "storage location", "warehouse"),
        "bin": ("BINNUM", "storage bin"),
        "on_hand": ("quantity", "CURBAL", "unrestricted"),
    }


@register(Movement)
class MovementRules(ImportRules):
    reverse = staticmethod(stock.reverse)
