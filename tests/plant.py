"""Helpers that put records into the plant, through its services. Times are hours from START."""

from datetime import UTC, datetime, timedelta
from itertools import accumulate

from cmms.core.models import Location, User
from cmms.core.services.trees import locations
from cmms.core.services.users import users
from equipment import services
from equipment.models import Component, Equipment, EquipmentType, Failure, Meter, MeterReading
from inventory.models import Installation, Part
from inventory.services import installations, parts
from reliability.keys import SubjectKind
from reliability.models import Assessment, StockRecommendation
from reliability.pipeline.worker import refresh_stale

START = datetime(2020, 1, 1, tzinfo=UTC)
PASSWORD = "correct horse battery"


def at(hours):
    return None if hours is None else START + timedelta(hours=hours)


def add_location(code, parent=None):
    return locations.save(Location(code=code, name=code, parent=parent), by=None)


def add_user(role, *limits, username=None):
    user = User(username=username or role, role=role)
    user.set_password(PASSWORD)
    user.pending_links["locations"] = list(limits)
    return users.save(user, by=None)


def add_type(code="PUMP", components=()):
    found = EquipmentType.objects.with_code(code).first()
    found = found or services.equipment_types.save(EquipmentType(code=code, name=code.title()), by=None)
    services.list_components(found, components, by=None)
    return found


def add_component(code, type_code="PUMP"):
    component = services.components.save(Component(code=code, name=code.title()), by=None)
    add_type(type_code, [component])
    return component


def add_machine(code="P-1", type_code="PUMP", commissioned=0, since=None, until=None, retired=None, **fields):
    dates = {"commissioned_at": commissioned, "observed_since": since, "observed_until": until, "retired_at": retired}
    fields = {"name": f"Machine {code}", **{name: at(hours) for name, hours in dates.items()}, **fields}
    return services.machines.save(Equipment(code=code, equipment_type=add_type(type_code), **fields), by=None)


def report(machine, down_at, up_at=None, by=None, **fields):
    failure = Failure(equipment=machine, occurred_at=at(down_at), restored_at=at(up_at), **fields)
    return services.failures.save(failure, by=by)


def add_part(code="BRG", **fields):
    return parts.save(Part(code=code, name=code.title(), **fields), by=None)


def fit(part, machine, fitted_at, removed_at=None, reason="failure", **fields):
    ended = {} if removed_at is None else {"removed_at": at(removed_at), "removal_reason": reason}
    installation = Installation(part=part, equipment=machine, installed_at=at(fitted_at), **ended, **fields)
    return installations.save(installation, by=None)


def assess(record, component=None, supplier=None):
    """The current assessment of a machine, a type, a component of a type, a part, or a part by supplier."""
    refresh_stale()
    subject = {Equipment: SubjectKind.EQUIPMENT, EquipmentType: SubjectKind.TYPE, Part: SubjectKind.PART}[type(record)]
    return Assessment.objects.get(subject=subject.of(record.pk), component=component, supplier=supplier)


def advise(part):
    refresh_stale()
    return StockRecommendation.objects.get(part=part)


def fail_after(machine, lives, **fields):
    """One failure without downtime at the end of each life."""
    return [report(machine, hour, hour, **fields) for hour in accumulate(lives)]


def add_meter(machine, readings=(), code=None, unit="h", is_clock=True):
    """Add a meter. Each reading is an hour, a value and perhaps what the meter restarts at."""
    meter = Meter(code=code or f"{machine.code}-{unit}", equipment=machine, unit=unit, is_clock=is_clock)
    services.meters.save(meter, by=None)
    for reading in readings:
        read(meter, *reading)
    return meter


def read(meter, hour, value, restarts_at=None):
    reading = MeterReading(meter=meter, read_at=at(hour), value=value, restarts_at=restarts_at)
    return services.meter_readings.save(reading, by=None)


def hours_now():
    return (datetime.now(UTC) - START) / timedelta(hours=1)
