"""Declares the kinds for machines, failures, meters and their catalogues."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from cmms.core import navigation, registry
from cmms.core.access import BUYERS, EVERYONE, MAINTAINERS, PLANNERS, READERS, REPORTERS, Access
from cmms.core.corrections import conversion_action, merge_action
from cmms.core.declarations import Action, Kind, Panel, Section, Tool
from cmms.core.display import badge
from cmms.core.menus import Menu
from cmms.core.models import Location, User
from cmms.core.navigation import Link
from cmms.core.panels import FILES, related_tab
from equipment import api, forms, labels, meter_panels, panels, services, tables
from equipment.filters import EquipmentFilterSet, FailureFilterSet
from equipment.meter_lists import with_passes_told_apart
from equipment.models import (
    Cause,
    Component,
    Equipment,
    EquipmentType,
    Failure,
    FailureMode,
    Meter,
    MeterReading,
    Supplier,
)
from equipment.serial_numbers import namesakes_card
from equipment.warranty import add_warranty


@registry.register
class Machines(Kind[Equipment]):
    """Machines, and the assemblies that they are made of."""

    name = "equipment"
    model = Equipment
    service = services.machines
    access = Access.of(view=EVERYONE, edit=PLANNERS)
    icon = "cog"
    menu = Menu.PLANT
    intro = _("Add the machines that you maintain. Their figures follow from the failures that you record.")
    in_search = True
    sections = [
        Section("", ("code", "name", "equipment_type", "location", "parent", "criticality")),
        Section(_("Service"), ("commissioned_at", "hours_per_week", "observed_since", "observed_until", "retired_at")),
        Section(
            _("Origin and cost"),
            (
                "supplier",
                "serial_number",
                "manufacture_year",
                "warranty_from",
                "warranty_until",
                "purchase_cost",
                "downtime_cost",
                "notes",
            ),
        ),
    ]
    columns = ["code", "name", "state", "equipment_type", "location", "criticality"]
    filters = ["equipment_type", "criticality", "parent", "supplier"]
    actions = [merge_action(Equipment, PLANNERS)]
    table = tables.EquipmentTable
    filterset = EquipmentFilterSet
    form = forms.EquipmentForm
    serializer = api.EquipmentSerializer

    def queryset(self, user: User) -> Any:
        still_down = Failure.objects.filter(equipment=OuterRef("pk"), ongoing=True)
        return super().queryset(user).annotate(is_down=Exists(still_down))

    def status(self, record: Equipment) -> str:
        return tables.machine_state(record)


@registry.register
class Failures(Kind[Failure]):
    """The lines of the machines' operation charts."""

    name = "failures"
    model = Failure
    service = services.failures
    access = Access(view=EVERYONE, add=REPORTERS, change=MAINTAINERS, delete=PLANNERS)
    icon = "triangle-alert"
    menu = Menu.PLANT
    intro = _("Record each failure as it happens. Only the machine and the time are required.")
    in_search = True
    sections = [
        Section("", ("equipment", "occurred_at", "restored_at", "ongoing", "description")),
        Section(_("Diagnosis"), ("component", "mode", "cause", "conditions")),
        Section(
            _("Repair"),
            ("remedy", "repair_hours", "labour_cost", "material_cost", "cost", "meter_value", "reference", "notes"),
        ),
        Section(_("Waiting"), ("waiting_people_hours", "waiting_parts_hours", "awaited_part")),
    ]
    columns = ["occurred_at", "equipment", "description", "component", "cause", "downtime", "cost"]
    filters = ["equipment", "component", "cause", "mode", "remedy", "ongoing", "coded_by"]
    actions = [
        Action(
            name="restore",
            label=_("Running again"),
            run=services.restore,
            input=api.RestartSerializer,
            roles=REPORTERS,
            done=_("The restart is recorded."),
            offered=lambda failure: failure.ongoing,
            icon="play",
        )
    ]
    table = tables.FailureTable
    serializer = api.FailureSerializer
    filterset = FailureFilterSet
    form = forms.FailureForm
    facts_first = True

    def status(self, record: Failure) -> str:
        add_warranty([record])
        down = tables.downtime(record) if record.ongoing else ""
        if getattr(record, "warranty_until", None):
            return format_html("{} {}", down, badge(_("Under warranty"), "warning"))
        if getattr(record, "holds_warranted", False):
            return format_html("{} {}", down, badge(_("May be under warranty"), "neutral"))
        return down


@registry.register
class Meters(Kind[Meter]):
    """Counters of the machines' use."""

    name = "meters"
    model = Meter
    service = services.meters
    access = Access.of(view=READERS, edit=PLANNERS)
    icon = "gauge"
    menu = Menu.PLANT
    intro = _("Add an hour meter, an odometer or a cycle counter, to plan work and count lives by use.")
    in_search = True
    sections = [Section("", ("code", "name", "equipment", "unit", "is_clock"))]
    columns = ["code", "name", "equipment", "unit", "is_clock"]
    filters = ["equipment", "is_clock"]
    actions = [
        Action(
            name="read",
            label=_("Add a reading"),
            run=services.read_meter,
            input=api.DialSerializer,
            roles=MAINTAINERS,
            done=_("The reading is recorded."),
            icon="gauge",
        ),
        conversion_action(Meter, PLANNERS),
    ]


@registry.register
class MeterReadings(Kind[MeterReading]):
    """What the meters showed. Each reading must fit between its neighbours in time."""

    name = "meter-readings"
    model = MeterReading
    service = services.meter_readings
    access = Access(view=READERS, add=MAINTAINERS, change=MAINTAINERS, delete=PLANNERS)
    icon = "gauge"
    intro = _("Add what the meter shows. Two readings give its rate of use.")
    sections = [
        Section("", ("meter", "value", "read_at")),
        Section(_("Replacement and notes"), ("restarts_at", "reference", "notes")),
    ]
    columns = ["read_at", "meter", "value", "restarts_at", "notes"]
    filters = ["meter"]
    form = forms.MeterReadingForm
    facts_first = True

    def home(self, record: MeterReading) -> str:
        return record.meter.get_absolute_url()

    def add_many(self, items: Sequence[Any], user: User) -> dict[str, Any]:
        return super().add_many(with_passes_told_apart(items), user)


class Catalogue(Kind[Any]):
    """A list of codes and names that the whole plant shares."""

    access = Access.of(view=EVERYONE, edit=PLANNERS)
    menu = Menu.CATALOGUES
    in_search = True
    sections = [Section("", ("code", "name"))]
    columns = ["code", "name"]


@registry.register
class EquipmentTypes(Catalogue):
    name = "equipment-types"
    model = EquipmentType
    service = services.equipment_types
    icon = "shapes"
    intro = _("A type gathers machines that are alike, so that their failures are analysed together.")
    sections = [Section("", ("code", "name", "components", "description", "safety_notes"))]
    columns = ["code", "name", "components"]
    filters = ["components"]
    form = forms.EquipmentTypeForm


@registry.register
class Components(Catalogue):
    name = "components"
    model = Component
    service = services.components
    icon = "component"
    intro = _("Add what can fail, such as a gearbox or a belt, then list it on the equipment types that have it.")


@registry.register
class Causes(Catalogue):
    name = "causes"
    model = Cause
    service = services.causes
    icon = "search-check"
    intro = _("Add the reasons why things fail, such as fatigue or corrosion.")


@registry.register
class FailureModes(Catalogue):
    name = "failure-modes"
    model = FailureMode
    service = services.failure_modes
    icon = "zap"
    intro = _("Add the ways in which failures show themselves, such as a leak or a seizure.")


@registry.register
class Suppliers(Catalogue):
    name = "suppliers"
    model = Supplier
    service = services.suppliers
    access = Access.of(view=READERS, edit=BUYERS)
    icon = "truck"
    intro = _("Add who supplies your machines and parts, to compare how long their parts last.")
    sections = [Section("", ("code", "name", "email", "phone", "address", "notes"))]
    columns = ["code", "name", "email", "phone"]
    actions = [merge_action(Supplier, BUYERS)]


navigation.add_page(Link(Menu.PLANT, _("Plant tree"), "plant-tree", "network", EVERYONE))

registry.kind_of(Equipment).cards += [
    Panel("namesakes", "", "equipment/namesakes_card.html", namesakes_card, READERS, order=5),
    Panel("state", "", "equipment/state_card.html", panels.state, order=10, stamp=panels.failures_stamp),
    Panel("latest", "", "equipment/latest_card.html", panels.latest_failures, order=40),
]
registry.kind_of(Equipment).tabs += [
    related_tab(Failure, "equipment", order=20),
    Panel("meters", _("Meters"), "equipment/meters.html", meter_panels.machine_meters, READERS, order=50),
    related_tab(Equipment, "parent", _("Assemblies"), order=60),
]
registry.kind_of(Meter).tools.append(Tool(_("All readings"), "list", meter_panels.all_readings_url, READERS))
registry.kind_of(Meter).cards += [
    Panel("use", "", "equipment/meter_use.html", meter_panels.use, order=10, stamp=meter_panels.readings_stamp),
    related_tab(MeterReading, "meter"),
]
registry.kind_of(Failure).cards.append(FILES)
for model, field in ((Location, "location"), (EquipmentType, "equipment_type"), (Supplier, "supplier")):
    registry.kind_of(model).tabs.append(related_tab(Equipment, field, order=10))
for subject, field in (
    (EquipmentType, "equipment_type"),
    (Component, "component"),
    (Cause, "cause"),
    (FailureMode, "mode"),
):
    registry.kind_of(subject).tabs.append(related_tab(Failure, field, order=20))
registry.kind_of(Equipment).tools.append(Tool(_("Print labels"), "qr-code", labels.labels_url, READERS))
