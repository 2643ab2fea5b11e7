from equipment.models.failures import Cause, Failure, FailureMode, Remedy
from equipment.models.meters import HOURS, Meter, MeterReading
from equipment.models.registry import Component, Criticality, Equipment, EquipmentType, Supplier

__all__ = [
    "HOURS",
    "Cause",
    "Component",
    "Criticality",
    "Equipment",
    "EquipmentType",
    "Failure",
    "FailureMode",
    "Meter",
    "MeterReading",
    "Remedy",
    "Supplier",
]
