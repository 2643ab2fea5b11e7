"""Inputs for the wear and vibration analyses, drawn from a measurement point."""

from typing import Any

from django.utils.translation import gettext as _

from cmms.core.display import instant
from cmms.core.errors import RuleBroken
from cmms.core.models import User
from equipment.models import MeasurementPoint, Technique
from reliability import engine
from reliability.advising import wear_forecasts
from reliability.reports import Figure
from reliability.workbench.sources.base import Drawn, source

GEOMETRY = ("elements", "element_diameter", "pitch_diameter", "contact_angle")


def _evidence(point: MeasurementPoint) -> list[Figure]:
    return [Figure(_("Measurement point"), str(point), url=point.get_absolute_url())]


@source("wear-forecast", MeasurementPoint)
def readings(point: MeasurementPoint, user: User) -> Drawn:
    if not (found := wear_forecasts.history(point, wear_forecasts.renewals([point])[point.pk])):
        raise RuleBroken(_("A forecast needs three readings since the last renewal."))
    first, days, values = found
    side = wear_forecasts.approached(point, engine.fit_wear(days, values).slope)
    given = {
        "times": days.tolist(),
        "values": values.tolist(),
        "limit": side and side.limit,
        "side": side and ("high" if side.sign > 0 else "low"),
        "model": "exponential" if point.is_exponential and values.min() > 0 else "linear",
        "unit": _("days"),
    }
    return Drawn(given, [*_evidence(point), Figure(_("Day 0"), instant(first))])


def _geometry(point: MeasurementPoint) -> dict[str, Any]:
    known = {name: value for name in GEOMETRY if (value := getattr(point, name)) is not None}
    return {name: value if name == "elements" else float(value) for name, value in known.items()}


def _shaft_hz(point: MeasurementPoint) -> float | None:
    return float(point.shaft_rpm) / 60 if point.shaft_rpm else None


@source("bearing-frequencies", MeasurementPoint, offered=lambda point: point.elements)
def bearing(point: MeasurementPoint, user: User) -> Drawn:
    return Drawn(_geometry(point) | {"shaft_hz": _shaft_hz(point)}, _evidence(point))


@source("vibration-diagnosis", MeasurementPoint, offered=lambda point: point.technique in (Technique.VIBRATION, ""))
def machine(point: MeasurementPoint, user: User) -> Drawn:
    """The input of a vibration diagnosis. For a point in mm/s, its alarm starts zone C and its limit zone D."""
    given = {"shaft_hz": _shaft_hz(point), "bearing": _geometry(point) or None, "gear_teeth": point.gear_teeth}
    if point.unit == "mm/s" and point.alarm_high and point.limit_high and 0 < point.alarm_high < point.limit_high:
        given |= {
            "zone_b": float(point.alarm_high) / 2,
            "zone_c": float(point.alarm_high),
            "zone_d": float(point.limit_high),
        }
    return Drawn(given, _evidence(point))
