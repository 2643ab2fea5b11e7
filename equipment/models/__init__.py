from equipment.models.failures import Cause, Failure, FailureMode, Remedy
from equipment.models.registry import Component, Criticality, Equipment, EquipmentType, Supplier

__all__ = [
    "Cause",
    "Component",
    "Criticality",
    "Equipment",
    "EquipmentType",
    "Failure",
    "FailureMode",
    "Remedy",
    "Supplier",
]
