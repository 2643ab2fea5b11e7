"""Import rules for parts and installations, beyond their fields."""

from collections import Counter
from collections.abc import Sequence, Set

from django.utils.translation import gettext as _

from cmms.tabular.importing.job import Attempt
from cmms.tabular.importing.rules import ImportRules, Layout, register
from cmms.tabular.readers.numbers import ShareReader
from equipment.imports import MACHINE_HEADERS
from inventory.models import Installation, Movement, Part, SerialUnit, Stock
from inventory.models.parts import RemovalReason
from inventory.services import stock
from inventory.services.units import UnitKey, known_units

PART_HEADERS = ("part number", "part code", "ITEMNUM", "material")
SERIAL_HEADERS = ("serial", "serial no", "S/N", "SERIALNUM", "SERNR")
UNIT_HEADERS = (
    "base unit of measure",
    "unit of measure",
    "base unit",
    "BUn",
    "UoM",
    "MEINS",
    "ISSUEUNIT",
    "stock unit",
    "units",
    "UM",
    "unitate de masura",
)


@register(Part)
class PartRules(ImportRules):
    is_usual = True
    aliases = {
        "code": (*PART_HEADERS, "part"),
        "name": ("material description",),
        "unit": UNIT_HEADERS,
        "lead_time_days": ("lead time", "Planned Deliv. Time", "DELIVERYTIME"),
    }
    # Atlas CMMS knows a part by its name.
    layouts = [
        Layout(
            ("Name", "Non Stock", "Quantity"),
            {"code": "Name", "name": "", "unit_cost": "Cost", "minimum": "Minimum Quantity"},
        )
    ]
    asked_for = ("unit",)
    readers = {"holding_rate": ShareReader(Part._meta.get_field("holding_rate").decimal_places)}

    def before_saving(self, records: Sequence[Part], attempt: Attempt) -> None:
        units = Counter(part.unit for part in records if part.pk is None)
        if units:
            listed = ", ".join(f"{unit} ({count})" for unit, count in units.most_common())
            attempt.report.understood.append(_("The new parts are counted in: %s.") % listed)


@register(Installation)
class InstallationRules(ImportRules):
    is_usual = True
    aliases = {
        "part": PART_HEADERS,
        "equipment": MACHINE_HEADERS,
        "installed_at": ("installed",),
        "serial_number": SERIAL_HEADERS,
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
        "on_hand": ("quantity", "CURBAL", "unrestricted", "total stock"),
    }


@register(SerialUnit)
class SerialUnitRules(ImportRules):
    aliases = {"part": PART_HEADERS, "serial_number": SERIAL_HEADERS}
    known_by = ("part", "serial_number")

    def stored_with(self, keys: Set[UnitKey]) -> dict[UnitKey, SerialUnit]:
        return known_units(keys)


@register(Movement)
class MovementRules(ImportRules):
    aliases = {"serial_number": SERIAL_HEADERS}
    reverse = staticmethod(stock.reverse)
