from dataclasses import dataclass
from functools import cached_property

from cmms.core import registry
from cmms.core.models import Location, User
from equipment.models import Component, Equipment, EquipmentType, Supplier
from inventory.models import Part
from tests import plant

SAMPLES = {}


def sample(kind_name):
    def register(build):
        SAMPLES[kind_name] = build
        return build

    return register


def store(record):
    return registry.kind_of(type(record)).service.save(record, by=None)


@dataclass
class Scene:
    """A corner of the plant. Its codes hold its `tag`, and what it places lies within `site`."""

    tag: str
    site: Location | None = None
    text: str = "Plain words"
    # The owner of the personal records, such as tokens.
    owner: User | None = None

    def draft(self, kind):
        return SAMPLES[kind.name](self)

    def make(self, kind):
        return store(self.draft(kind)) if kind.is_entered else self.draft(kind)

    def named(self, model, code, **fields):
        return model(code=f"{self.tag}-{code}", name=self.text, **fields)

    @cached_property
    def location(self):
        return store(self.named(Location, "line", parent=self.site))

    @cached_property
    def supplier(self):
        return store(self.named(Supplier, "dealer"))

    @cached_property
    def component(self):
        return store(self.named(Component, "seal"))

    @cached_property
    def equipment_type(self):
        return store(linked(self.named(EquipmentType, "pump"), components=[self.component]))

    @cached_property
    def machine(self):
        dates = {"commissioned_at": plant.at(0), "observed_until": plant.at(10_000)}
        return store(self.named(Equipment, "p1", equipment_type=self.equipment_type, location=self.location, **dates))

    @cached_property
    def part(self):
        return store(self.named(Part, "bearing", unit_cost=40, lead_time_days=30, shortage_cost=900))


def linked(record, **links):
    record.pending_links.update(links)
    return record
