"""Import rules for machines and failures."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core import registry
from cmms.core.errors import RuleBroken
from cmms.core.models import Location
from cmms.tabular.hints import hinted
from cmms.tabular.importing.job import Attempt, Draft, LeftOut
from cmms.tabular.importing.rules import Extra, ImportRules, Layout, Series, register
from cmms.tabular.readers.dates import InstantReader
from cmms.tabular.readers.numbers import HoursReader
from cmms.tabular.readers.statuses import DONE, StatusReader
from cmms.tabular.readers.words import BooleanReader, CodeReader
from equipment.instants import to_hours
from equipment.models import Component, Equipment, EquipmentType, Failure, MeterReading, Reading
from equipment.serial_numbers import repeats_in_import
from equipment.services import list_components
from equipment.silences import stopped_at

# A machine without a record for longer than this is taken to be no longer observed.
LONGEST_SILENCE = timedelta(days=365)
MACHINES_NAMED = 20
MACHINE_HEADERS = ("asset", "ASSETNUM", "equipment code", "equipment id", "machine code", "asset id", "tag")
STATUS_HEADERS = ("system status", "SysStatus", "order status", "work order status", "wo status")
DOWNTIME_HEADERS = ("downtime hours", "Breakdown dur.", "breakdown duration", "downtime duration", "stop duration")
FUNCTIONAL_LOCATION = ("Functional Loc.", "functional location", "FunctLocation")
# The headers of SAP PM and Maximo, and other usual ones, the surest first.
EVENT_ALIASES = {
    "stopped": ("Malfunct. start", "malfunction start", "failure date", "FAILDATE"),
    "stopped time": ("Start Malfn (T)", "Malf.start (time)"),
    "restarted": ("Malfunct.end", "malfunction end"),
    "restarted time": ("MalfEnd (T)", "Malf.end (time)"),
    "date": ("Bas. start date", "basic start date", "BscStartDate", "date"),
    "cost": ("Total act.costs", "total actual costs", "ACTTOTALCOST", "total cost"),
    "reference": ("WONUM", "order", "work order", "wo id", "notification"),
}


@register(Equipment)
class EquipmentRules(ImportRules):
    is_usual = True
    aliases = {
        "code": ("equipment", *MACHINE_HEADERS),
        "name": ("description", "equipment name"),
        "equipment_type": ("object type", "ASSETTYPE"),
        "location": FUNCTIONAL_LOCATION,
        "parent": ("Superord.Equip.",),
        "commissioned_at": ("Start-up date", "INSTALLDATE"),
        "serial_number": ("SERIALNUM", "ManufSerialNumber"),
        "purchase_cost": ("PURCHASEPRICE", "Acquisition value"),
    }
    # Atlas CMMS knows a record by its name.
    layouts = [
        Layout(
            ("Name", "Parent Asset", "Location Name"),
            {
                "code": "Name",
                "name": "",
                "notes": "Description",
                "equipment_type": "Category",
                "location": "Location Name",
                "parent": "Parent Asset",
                "purchase_cost": "Acquisition Cost",
            },
        )
    ]
    needed_when_missing = ("equipment_type",)
    extras = {
        "moved_at": Extra(_("date of the move"), InstantReader(), ("moved", "moved on")),
        "is_correction": Extra(_("corrects the location, yes or no"), BooleanReader(())),
    }

    def complete(self, record: Equipment, values: Mapping[str, Any]) -> None:
        if record.pk:
            record.moved_at, record.is_correction = values.get("moved_at"), bool(values.get("is_correction"))
            if values.get("location") and not (record.moved_at or record.is_correction):
                _keep_with_parent(record)

    def before_saving(self, records: Sequence[Equipment], attempt: Attempt) -> None:
        attempt.report.notes += repeats_in_import(records, attempt.visible(registry.kind_of(Equipment)))

    def complete_missing(self, named: Mapping[str, tuple[Equipment, list[Draft]]], attempt: Attempt) -> None:
        """End the observation of new machines whose last record is old.

        Otherwise a machine that was scrapped long ago would seem to have run without a failure ever since. The option
        `records_end` says instead that they all ran until today, or until the file's last record.
        """
        lasts, every = {}, list[float]()
        for key, (_machine, drafts) in named.items():
            instants = [value for draft in drafts for value in draft.values.values() if isinstance(value, datetime)]
            if last := max(instants, default=None):
                lasts[key] = last
                every += map(to_hours, instants)
        silent = {key: last for key, last in lasts.items() if timezone.now() - last > LONGEST_SILENCE}
        if not (silent or stopped_at(every, to_hours(timezone.now()))):
            return
        choice, latest = attempt.options.records_end, max(lasts.values())
        day = date_format(timezone.localdate(latest), "j F Y")
        # A silence of under a year ends nothing unless the user says so.
        is_taken_to_run, silent = choice == "today" or not (choice or silent), silent or lasts
        if is_taken_to_run:
            note = gettext("The new machines are taken to have run until today, with no failure but those recorded.")
        elif choice == "end-of-file":
            for key in lasts:
                named[key][0].observed_until = latest
            note = gettext("The observation of the new machines ends with the file's last record, on %s.") % day
        else:
            for key, last in silent.items():
                named[key][0].observed_until = last
            note = _ended_note([f"{named[key][0].code} ({timezone.localdate(last)})" for key, last in silent.items()])
        attempt.report.notes.append(note)
        attempt.report.silent_machines = {"count": len(silent), "last": day, "note": note}


def _keep_with_parent(assembly: Equipment) -> None:
    """A register in which only the machine's row was edited still has its assemblies at the place that they left."""
    parent = assembly.parent
    if not isinstance(parent, Equipment) or parent.location_id == assembly.location_id:
        return
    last = assembly.stays.filter(equipment__parent=parent, equipment__location=parent.location_id).first()
    if last and (last.location_id, last.parent_id) == (assembly.location_id, parent.pk):
        carried = parent.stays.filter(location=last.location_id, until=last.until).exists()
        assembly.location_id = parent.location_id if carried else assembly.location_id


def _ended_note(ended: Sequence[str]) -> str:
    shown = ", ".join(ended[:MACHINES_NAMED])
    if len(ended) > MACHINES_NAMED:
        shown = gettext("%(some)s and %(others)d more") % {"some": shown, "others": len(ended) - MACHINES_NAMED}
    note = gettext(
        "The last record of these new machines is old, so their observation ends there: %s. "
        "Clear “records end” (observed_until) on any that is still running."
    )
    return hinted(note % shown, command=gettext("If they all are, give --records-end today."))


def shifted(at: datetime, hours: Decimal, field: str) -> datetime:
    try:
        return at + timedelta(seconds=round(hours * 3600))
    except OverflowError as error:
        raise RuleBroken(gettext("This is too many hours."), field=field) from error


def list_named_components(named: Iterable[tuple[int, Component]], attempt: Attempt) -> None:
    """List each component on the type of the machine with that id."""
    if not attempt.options.create_missing or not (pairs := set(named)):
        return
    type_of = dict(Equipment.objects.values_list("pk", "equipment_type"))
    listed = set(EquipmentType.objects.values_list("pk", "components"))
    unlisted = defaultdict(set)
    for machine_id, component in pairs:
        if (type_of[machine_id], component.pk) not in listed:
            unlisted[type_of[machine_id]].add(component)
    for type_id, equipment_type in EquipmentType.objects.in_bulk(unlisted).items():
        attempt.require(registry.kind_of(EquipmentType), "change")
        list_components(equipment_type, unlisted[type_id], by=attempt.by)


class EventRules(ImportRules):
    """Import rules shared by the events that happen to a machine."""

    is_usual = True
    extras: Mapping[str, Extra] = {
        "downtime": Extra(_("hours down"), HoursReader(), DOWNTIME_HEADERS),
        "functional_location": Extra(_("functional location"), CodeReader(), FUNCTIONAL_LOCATION),
    }
    stands_in_for = {"functional_location": "equipment"}

    def derive(self, values: dict[str, Any]) -> None:
        if "functional_location" in values:
            # SAP books work on a place where the site keeps no record of the machine in it.
            place = values.pop("functional_location")
            values["equipment"] = values.get("equipment") or place
        if (values.get("downtime") or 0) < 0:
            raise RuleBroken(gettext("A downtime cannot be negative."), field="downtime")


@register(Failure)
class FailureRules(EventRules):
    is_saved_in_batches = True
    extras = {
        **EventRules.extras,
        # With a unit in its header, a failure's "Duration" is its downtime.
        "downtime": EventRules.extras["downtime"]._replace(aliases=(*DOWNTIME_HEADERS, "duration hours")),
        "order_status": Extra(_("status of the order"), StatusReader(field="order_status"), STATUS_HEADERS),
    }
    # In a list of orders, a plain "Status" is the order's.
    layouts = [Layout(("WONUM", "status"), {"order_status": "status"})]
    spans = [("occurred_at", "restored_at")]
    measured_by = {"downtime": spans}
    guesses = {
        "DATE": spans[0],
        "CLOCK": spans[0],
        "DURATION": ("downtime",),
        "MONEY": ("cost",),
        "CODE": ("equipment",),
        "TEXT": ("description",),
    }
    aliases = {
        "equipment": MACHINE_HEADERS,
        "occurred_at": (*EVENT_ALIASES["stopped"], "ACTSTART", "start", *EVENT_ALIASES["date"]),
        "restored_at": (*EVENT_ALIASES["restarted"], "ACTFINISH", "end"),
        "repair_hours": ("repair time", "repair duration", "time to repair"),
        "waiting_people_hours": ("waiting for people", "waiting for labour", "response time"),
        "waiting_parts_hours": ("waiting for parts", "waiting for material", "parts delay", "logistic delay"),
        "cost": EVENT_ALIASES["cost"],
        "reference": EVENT_ALIASES["reference"],
    }
    time_aliases = {"occurred_at": EVENT_ALIASES["stopped time"], "restored_at": EVENT_ALIASES["restarted time"]}

    def derive(self, values: dict[str, Any]) -> None:
        """The restart follows from the downtime, unless the row gives it too."""
        if values.pop("order_status", None) not in (None, *DONE):
            raise LeftOut(gettext("Open and cancelled orders, which are no failures and are left out"))
        super().derive(values)
        if "downtime" not in values:
            return
        hours = values.pop("downtime")
        if values.setdefault("restored_at", None) or hours is None:
            return
        if not values.get("occurred_at"):
            raise RuleBroken(gettext("A downtime needs the time of the failure."), field="occurred_at")
        values["restored_at"] = shifted(values["occurred_at"], hours, "downtime")

    def before_saving(self, records: Sequence[Failure], attempt: Attempt) -> None:
        list_named_components(((f.equipment_id, f.component) for f in records if f.component), attempt)


@register(Location)
class LocationRules(ImportRules):
    is_usual = True
    aliases = {"code": ("location", *FUNCTIONAL_LOCATION), "name": ("description",), "parent": ("SupFunctLoc.",)}
    layouts = [
        Layout(("Name", "Parent Location", "Address"), {"code": "Name", "name": "", "parent": "Parent Location"})
    ]


@register(MeterReading)
class MeterReadingRules(ImportRules):
    is_usual = True
    series = Series("meter", "read_at", "value")
    aliases = {"meter": ("METERNAME",), "value": ("reading",), "read_at": ("READINGDATE", "date")}


@register(Reading)
class ReadingRules(ImportRules):
    is_usual = True
    series = Series("point", "read_at", "value")
    aliases = {"point": ("measuring point",), "value": ("reading",), "read_at": ("timestamp", "date")}
