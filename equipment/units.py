from cmms.core import display
from equipment.models import HOURS


def amount(value: float | None, unit: str) -> str:
    """An estimate of operating time, in the unit of its clock."""
    if value is None or unit == HOURS:
        return display.hours(value)
    return f"{display.number(value)}\N{NO-BREAK SPACE}{unit}".rstrip()
