"""Measurement points with half a year of readings, and lubrication points."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from cmms.core.access import Role
from cmms.demo.quarry import Quarry
from equipment.models import MeasurementPoint
from equipment.services import readings
from workorders.lubrication.services import lubrication_points
from workorders.models import LubricationPoint

DAYS = 180
BEARING = {"shaft_rpm": 1480, "elements": 9, "element_diameter": Decimal("7.94"), "pitch_diameter": Decimal("39.04")}
VIBRATION = {"technique": "vibration", "unit": "mm/s", "alarm_high": Decimal("4.5"), "limit_high": Decimal("7.1")}
HEAT = {"technique": "temperature", "unit": "°C", "alarm_high": 80, "limit_high": 95}
IRON = {"technique": "oil-analysis", "unit": "ppm", "alarm_high": 120, "limit_high": 200}
LINING = {"technique": "wear", "unit": "mm", "alarm_low": 9, "limit_low": 8}

# Machine, name, settings, the days between readings, the scatter, and the true value by the days from now.
POINTS: tuple[tuple[str, str, dict[str, Any], int, float, Callable[[int], float]], ...] = (
    ("PMP-04", "Motor bearing, drive end", VIBRATION | BEARING, 2, 0.15, lambda day: max(2.0, 5.3 + 0.045 * day)),
    ("PMP-01", "Motor bearing, drive end", VIBRATION | BEARING, 2, 0.15, lambda day: 2.1),
    ("CRU-01", "Rotor bearing temperature", HEAT, 1, 1.5, lambda day: 86 if -64 < day < -60 else 63),
    ("DRV-02", "Iron in the gearbox oil", IRON, 14, 4, lambda day: 95 + 0.3 * day),
    ("MCT-02", "Clutch lining thickness", LINING, 7, 0.05, lambda day: 9.5 - 0.07 * day),
    ("PMP-07", "Casing wall thickness", LINING, 7, 0.08, lambda day: 9.3 - 0.02 * day),
)
# Point, lubricant, quantity, method, every, unit, colour, shape.
LUBRICATION = (
    ("Rotor bearing, drive end", "GREASE-EP2", "0.12", "grease-gun", 1, "week", "yellow", "circle"),
    ("Rotor bearing, free end", "GREASE-EP2", "0.12", "grease-gun", 1, "week", "yellow", "circle"),
    ("Feeder gearbox", "OIL-320", "2", "top-up", 1, "month", "blue", "square"),
)


def add_condition(quarry: Quarry) -> None:
    random, rows = quarry.simulation.random("condition"), []
    for machine, name, settings, gap, scatter, truth in POINTS:
        code = f"{machine}-{settings['technique'][:3].upper()}"
        point = MeasurementPoint(code=code, name=name, equipment=quarry.machines[machine], **settings)
        point.trend_since = quarry.instant(-24 * (70 if machine == "PMP-04" else DAYS))
        quarry.store(readings.points, [point], by=Role.PLANNER)
        rows += [
            (point.pk, quarry.instant(24 * day), round(random.gauss(truth(day), scatter), 2))
            for day in range(-1, -DAYS, -gap)
        ]
    readings.ingest(rows, by=quarry.authors[Role.TECHNICIAN])
    names = ("method", "every", "unit", "colour", "shape")
    points = (
        LubricationPoint(
            equipment=quarry.machines[machine],
            name=name,
            lubricant=quarry.parts[lubricant],
            quantity=Decimal(quantity),
            **dict(zip(names, rest, strict=True)),
        )
        for machine in ("CRU-01", "CRU-02", "CRU-03")
        for name, lubricant, quantity, *rest in LUBRICATION
    )
    quarry.store(lubrication_points, points, by=Role.PLANNER)
