from typing import Any

from django.utils.translation import gettext_lazy as _

from cmms.core import display, registry
from cmms.core.access import PLANNERS, READERS, STAFF, Access
from cmms.core.declarations import Action, Kind, Panel, Section
from cmms.core.http import SignedInRequest
from cmms.core.menus import Menu
from cmms.core.models import User
from cmms.core.panels import related_tab
from cmms.core.tables import Column, RecordTable
from equipment.models import Equipment
from inventory import api
from inventory.filters import SerialUnitFilterSet
from inventory.models import Installation, Movement, Part, Refurbishment, SerialUnit, UnitState
from inventory.services import unit_fitting
from inventory.services.units import serial_units
from inventory.units.places import with_places
from inventory.units.story import life_card

TONES = {UnitState.FITTED: "good", UnitState.IN_STORE: "info", UnitState.AT_REPAIR: "warning"}


def unit_state(unit: Any) -> str:
    return display.badge(UnitState(unit.state).label, TONES.get(unit.state, "neutral"))


class SerialUnitTable(RecordTable):
    state = Column(_("State"), unit_state, sort_by="state")
    place = Column(_("Where"), lambda unit: unit.equipment or unit.store or display.NOTHING, short=True)


@registry.register
class SerialUnits(Kind[SerialUnit]):
    """Units of a part that have a serial number. Naming one in an installation or a stock movement creates it."""

    name = "units"
    model = SerialUnit
    service = serial_units
    access = Access(view=READERS, add=STAFF, change=STAFF, delete=PLANNERS)
    icon = "barcode"
    menu = Menu.PARTS
    intro = _("Give a serial number when you receive, issue or fit a part. The unit is then followed through its life.")
    in_search = True
    sections = [
        Section("", ("part", "serial_number", "supplier", "warranty_from", "warranty_until", "scrapped_at", "notes"))
    ]
    columns = ["serial_number", "part", "state", "place", "supplier", "warranty_until"]
    filters = ["part", "supplier"]
    actions = [
        Action(
            name="fit",
            label=_("Fit to a machine"),
            run=unit_fitting.fit,
            input=api.UnitFittingSerializer,
            roles=STAFF,
            done=_("The unit is fitted."),
            offered=lambda unit: unit.scrapped_at is None,
            icon="wrench",
        )
    ]
    table = SerialUnitTable
    filterset = SerialUnitFilterSet
    serializer = api.SerialUnitSerializer

    def queryset(self, user: User) -> Any:
        return with_places(super().queryset(user), user)

    def status(self, record: SerialUnit) -> str:
        return unit_state(record)


def named_unit(request: SignedInRequest, record: Installation | Movement | Refurbishment) -> dict[str, Any]:
    return {"unit": (record.installation if isinstance(record, Refurbishment) else record).serial_unit}


def fitted_units(request: SignedInRequest, machine: Equipment) -> dict[str, Any]:
    fittings = machine.installations.filter(removed_at=None, serial_unit__isnull=False)
    shown = ("equipment", "part__name", "serial_unit", "serial_number", "position", "installed_at")
    return {"fittings": fittings.select_related("part").only(*shown).order_by("part__key", "position", "pk")}


registry.kind_of(Equipment).cards.append(
    Panel("units", "", "inventory/fitted_units.html", fitted_units, roles=READERS, order=60)
)
registry.kind_of(SerialUnit).cards.append(Panel("life", "", "inventory/unit_life.html", life_card))
registry.kind_of(Part).tabs.append(related_tab(SerialUnit, "part", _("Serial numbers"), order=25))
for model in (Installation, Movement, Refurbishment):
    registry.kind_of(model).cards.append(Panel("serial", "", "inventory/named_unit.html", named_unit, order=40))
