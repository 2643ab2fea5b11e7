"""Meters on the vehicles. An hour meter shows the hours by which the histories were drawn, so the laws stay true."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from cmms.core.access import Role
from cmms.demo.catalogue.machine_types import DOZER, TRUCK
from cmms.demo.quarry import Quarry
from equipment import operation, services
from equipment.instants import to_hours, to_instant
from equipment.models import Meter, MeterReading

MONTH = 730
MONTHS_READ = 36
MEAN_SPEED = 17.5
# The months before the latest reading at which one hour meter was replaced.
REPLACED_AGO = 14


def add_meters(quarry: Quarry) -> None:
    vehicles = [quarry.machines[spec.code] for spec in quarry.simulation.machines if spec.kind in (DOZER, TRUCK)]
    clocks = [Meter(code=f"{v.code}-H", name="Hour meter", equipment=v, is_clock=True) for v in vehicles]
    odometer = Meter(code=f"{vehicles[-1].code}-KM", name="Odometer", equipment=vehicles[-1], unit="km")
    histories = operation.load(vehicles, quarry.now)
    quarry.store(services.meters, [*clocks, odometer], by=Role.PLANNER)
    readings = {
        meter.code: list(_readings(meter, histories[meter.equipment_id], MEAN_SPEED if meter is odometer else 1))
        for meter in [*clocks, odometer]
    }
    _replace_meter(readings[clocks[0].code][-REPLACED_AGO - 1 :])
    quarry.store(services.meter_readings, (r for series in readings.values() for r in series), by=Role.TECHNICIAN)


def _readings(meter: Meter, history: operation.MachineOperation, use_an_hour: float) -> Iterator[MeterReading]:
    commissioned = to_hours(meter.equipment.commissioned_at)
    times = np.floor(history.end - 48 - MONTH * np.arange(MONTHS_READ, -1, -1))
    times = times[times > history.start]
    use = (history.clock(times) - history.clock(commissioned)) * use_an_hour
    for time, value in zip(times.tolist(), use.tolist(), strict=True):
        yield MeterReading(meter=meter, read_at=to_instant(time), value=Decimal(f"{value:.1f}"))


def _replace_meter(readings: list[MeterReading]) -> None:
    last_of_old, *later = readings
    last_of_old.restarts_at, last_of_old.notes = Decimal(0), "Glass cracked, new meter fitted"
    for reading in later:
        reading.value -= last_of_old.value
