"""The types of the catalogue's data. Lives are in operating hours, downtimes in calendar hours."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

YEAR = 8766
RECORDED_HOURS = 5 * YEAR


class Law(NamedTuple):
    """A Weibull law, or a power-law process with the mean (t / scale) ** shape."""

    shape: float
    scale: float


class Symptom(NamedTuple):
    description: str
    mode: str
    cause: str
    remedy: str


class Early(NamedTuple):
    """A share of units that fail soon after they are fitted, and their mean life."""

    share: float
    mean: float


class Redesign(NamedTuple):
    years_ago: float
    # Units fitted since then last so many times as long.
    factor: float


@dataclass(frozen=True)
class Quirks:
    """How lives depart from one law."""

    repeat_visits: Early | None = None
    bad_fitting: Early | None = None
    # By the machine's location, a factor on the scale.
    by_location: Mapping[str, float] = field(default_factory=dict)
    redesign: Redesign | None = None
    # The mean hours between accidents, which strike whatever the age.
    accidents_every: float | None = None


@dataclass(frozen=True)
class PartSpec:
    code: str
    name: str
    unit_cost: int
    lead_time_days: int
    shortage_cost: int | None
    # By supplier, the usual one first.
    laws: dict[str, Law]
    preventive_age: float | None = None
    # The share of units that come off early for another reason.
    early_removals: float = 0
    quirks: Quirks = Quirks()
    # The storekeeper's rule of thumb.
    minimum: int = 2


@dataclass(frozen=True, eq=False)
class Repairable:
    """A component that a repair makes as good as new, unless it is an adjustment or a temporary fix."""

    component: str
    law: Law
    downtime: float
    # None where a contractor repairs it, and neither hours nor costs are recorded.
    material_cost: int | None
    quirks: Quirks = Quirks()
    preventive_age: float | None = None
    # The mean hours for which a preventive renewal stops the machine.
    planned_stop: float = 0


@dataclass(frozen=True, eq=False)
class Worsening:
    """A component that repairs leave as old as it was."""

    component: str
    law: Law
    downtime: float
    material_cost: int


@dataclass(frozen=True, eq=False)
class Fitted:
    """A place that holds a part. The part's failure stops the machine."""

    component: str
    part: PartSpec
    downtime: float
    position: str
    planned_stop: float = 0

    @property
    def quirks(self) -> Quirks:
        return self.part.quirks

    @property
    def preventive_age(self) -> float | None:
        return self.part.preventive_age


Source = Repairable | Worsening | Fitted


@dataclass(frozen=True)
class TypeSpec:
    code: str
    name: str
    supplier: str
    purchase_cost: int
    downtime_cost: int
    hours_per_week: int
    criticality: str
    sources: tuple[Source, ...]


@dataclass(frozen=True)
class MachineSpec:
    kind: TypeSpec
    number: int
    location: str
    age_years: float
    parent: str | None = None
    # Under 1 for a machine that is repaired faster than others of its type.
    downtime_factor: float = 1
    own_sources: tuple[Source, ...] = ()
    down_for_hours: float = 0
    retired_for_years: float = 0
    never_fails: bool = False

    @property
    def code(self) -> str:
        return f"{self.kind.code}-{self.number:02}"

    @property
    def sources(self) -> tuple[Source, ...]:
        return self.kind.sources + self.own_sources

    @property
    def observed_since(self) -> float:
        """The start of observation, in hours from the present, so negative."""
        return -min(self.age_years * YEAR, RECORDED_HOURS)

    @property
    def ran_until(self) -> float:
        """When the machine last ran, in hours from the present: zero unless it is retired or down."""
        return -(self.retired_for_years * YEAR + self.down_for_hours)
