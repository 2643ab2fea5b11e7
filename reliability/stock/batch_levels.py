"""The stock levels that the worker computes for the parts of a batch."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from inventory.reordering import pack_sizes
from reliability.assessments.populations import Population, Records
from reliability.models import Assessment, Assumptions, Scope, StockRecommendation
from reliability.stock import consumption
from reliability.stock.levels import recommend
from reliability.stock.service_levels import highest_classes
from reliability.stock.unfailed import PartsLists


class Stocking:
    """Reads the parts' issues, packs, classes and parts lists once, when the first level needs them."""

    def __init__(self, records: Records, assumed: Mapping[str, Assumptions], now: datetime) -> None:
        self.parts, self.assumed, self.now = {part.pk: part for part in records.parts}, assumed, now
        self.with_assumed_lives = {stated.part_id for stated in assumed.values() if stated.mean_life}
        self.installations = records.installations

    @cached_property
    def issued(self) -> dict[int, consumption.Consumption]:
        return consumption.load(list(self.parts), self.now)

    @cached_property
    def use(self) -> dict[int, consumption.Consumption]:
        """The issues of the parts that were never fitted."""
        return {pk: issues for pk, issues in self.issued.items() if not self.installations[pk]}

    @cached_property
    def packs(self) -> dict[int, Decimal]:
        return pack_sizes(list(self.parts.values()))

    @cached_property
    def classes(self) -> dict[int, str]:
        return highest_classes(list(self.parts), self.now)

    @cached_property
    def lists(self) -> PartsLists:
        unused = [pk for pk in self.parts if pk in self.with_assumed_lives and pk not in self.use]
        return PartsLists(list(self.parts), unused, self.now)

    def is_stocked(self, population: Population) -> bool:
        return population.scope == Scope.PART and self.parts[population.members["part_id"]].is_active

    def level(
        self, population: Population, assessment: Assessment, replacement_ages: Mapping[int, float]
    ) -> StockRecommendation:
        """`replacement_ages` holds, by machine, the age at which a plan replaces the part."""
        part, units = self.parts[population.members["part_id"]], population.fitted_units(replacement_ages)
        has_demand = assessment.failures or part.pk in self.use
        level = recommend(
            part,
            assessment,
            units,
            self.use.get(part.pk),
            pack_size=self.packs.get(part.pk),
            unfailed=None if has_demand else self.lists.unfailed(population, units, self.assumed.get(population.key)),
            issued=self.issued.get(part.pk),
            criticality=self.classes.get(part.pk, ""),
        )
        # Each day without an issue or a failure lowers the rate.
        assessment.is_ageing |= part.pk in self.use or level.is_assumed
        return level
