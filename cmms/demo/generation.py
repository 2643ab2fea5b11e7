"""A simulated plant of any size: as many quarries as it takes, added beside whatever the database holds."""

from collections.abc import Callable, Iterator
from datetime import UTC
from itertools import count
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.errors import RuleBroken
from cmms.core.models import Location, Record
from cmms.demo.build import build
from cmms.demo.quarry import CODE_PREFIX, Quarry
from cmms.demo.simulation import sized
from equipment.models import Equipment, EquipmentType
from inventory.models import Part
from workorders import notices
from workorders.models import Trade

MAX_MACHINES = 100_000
MAX_FAILURES = 10_000_000
# One every four hours for five years.
MAX_FAILURES_A_MACHINE = 10_000


def check_size(machines: int, failures: int) -> None:
    if not 1 <= machines <= MAX_MACHINES:
        message = _("Give from 1 to %(most)s machines.") % {"most": f"{MAX_MACHINES:,}"}
        raise RuleBroken(message, field="equipment")
    if not 0 <= failures <= min(MAX_FAILURES, machines * MAX_FAILURES_A_MACHINE):
        message = _("Give from 0 to %(each)s failures for each machine, and at most %(most)s in all.")
        limits = {"each": f"{MAX_FAILURES_A_MACHINE:,}", "most": f"{MAX_FAILURES:,}"}
        raise RuleBroken(message % limits, field="failures")


@transaction.atomic
def generate(machines: int, failures: int, seed: int, on_stored: Callable[[type[Record], int], None]) -> None:
    """Generate a plant. The size must have passed `check_size`."""
    # Histories end at midnight, so that a seed gives the same records all day.
    midnight = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0).astimezone(UTC)
    for simulation, number in zip(sized(machines, failures, seed), _free_numbers(), strict=False):
        with notices.silenced():
            build(Quarry(simulation, midnight, number, on_stored=on_stored))


def _free_numbers() -> Iterator[int]:
    prefix = CODE_PREFIX.casefold()
    coded: list[Any] = [Location, EquipmentType, Equipment, Part, Trade]
    taken = {
        key.partition("-")[0]
        for model in coded
        for key in model.objects.filter(key__startswith=prefix).values_list("key", flat=True).iterator()
    }
    return (number for number in count(1) if f"{prefix}{number}" not in taken)
