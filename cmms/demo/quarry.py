from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import TypeVar

from django.utils import timezone

from cmms.core.access import Role
from cmms.core.batches import in_batches
from cmms.core.models import Location, Record, User
from cmms.core.services import RecordService
from cmms.demo.simulation import Simulation
from equipment.models import Cause, Component, Equipment, EquipmentType, FailureMode, Supplier
from inventory.models import Part
from workorders.models import JobTemplate, Plan, Trade

R = TypeVar("R", bound=Record)

BATCH_SIZE = 2000
CODE_PREFIX = "SIM"


@dataclass
class Quarry:
    """A simulated quarry as built so far. Its records are kept by their codes in the catalogue."""

    simulation: Simulation
    now: datetime
    # Sets its codes and names apart from those of other quarries. The demo needs none.
    number: int | None = None
    authors: Mapping[str, User] = field(default_factory=dict)
    on_stored: Callable[[type[Record], int], None] = lambda model, count: None

    suppliers: dict[str, Supplier] = field(default_factory=dict)
    components: dict[str, Component] = field(default_factory=dict)
    modes: dict[str, FailureMode] = field(default_factory=dict)
    causes: dict[str, Cause] = field(default_factory=dict)
    locations: dict[str, Location] = field(default_factory=dict)
    types: dict[str, EquipmentType] = field(default_factory=dict)
    machines: dict[str, Equipment] = field(default_factory=dict)
    parts: dict[str, Part] = field(default_factory=dict)
    trades: dict[str, Trade] = field(default_factory=dict)
    # By the type's code and the repair class.
    templates: dict[tuple[str, str], JobTemplate] = field(default_factory=dict)
    plans: dict[str, Plan] = field(default_factory=dict)

    @property
    def today(self) -> date:
        return timezone.localdate(self.now)

    def code(self, code: str) -> str:
        return f"{CODE_PREFIX}{self.number}-{code}" if self.number else code

    def name(self, name: str) -> str:
        return f"{name} (quarry {self.number})" if self.number else name

    def instant(self, hours_from_now: float) -> datetime:
        return self.now + timedelta(seconds=round(hours_from_now * 3600))

    def store(self, service: RecordService[R], records: Iterable[R], *, by: Role) -> None:
        for batch in in_batches(records, BATCH_SIZE):
            service.save_all(batch, by=self.authors.get(by), reason="Simulated")
            self.on_stored(type(batch[0]), len(batch))
