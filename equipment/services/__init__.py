from equipment.services.failures import causes, failure_modes, failures, restore
from equipment.services.meters import meter_readings, meters, read_meter
from equipment.services.registry import components, equipment_types, list_components, machines, suppliers

__all__ = [
    "causes",
    "components",
    "equipment_types",
    "failure_modes",
    "failures",
    "list_components",
    "machines",
    "meter_readings",
    "meters",
    "read_meter",
    "restore",
    "suppliers",
]
