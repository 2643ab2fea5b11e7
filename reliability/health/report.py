"""The data health of a type: its items, ranked, and the advice or the reason for each of its components."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Count, Q
from django.urls import reverse
from django.utils.translation import gettext as _

from cmms.core.display import exact
from cmms.core.models import User
from cmms.core.services.tallies import Tally, add_tally
from equipment.models import Component, Equipment, EquipmentType, Failure
from reliability.advising import sentences
from reliability.health import blanks, duplicates, serial_numbers, silences, unrecorded
from reliability.health.checks import Case, Check, Fix
from reliability.health.fleet import Fleet
from reliability.models import Advice, Proposal

COUNTS = ("machines", "failures", "no_component", "no_cost", "no_downtime")
# Items with equal stakes keep this order, which is the one to work in.
CHECKS = {
    check.name: check
    for check in (
        blanks.COMPONENT,
        silences.ENDED,
        blanks.COST,
        blanks.DOWNTIME,
        blanks.HOUR_COST,
        blanks.REPAIR_HOURS,
        duplicates.DUPLICATES,
        silences.GAPS,
        silences.QUIET,
        unrecorded.PLANS,
        serial_numbers.REPEATED,
    )
}


@dataclass(frozen=True)
class Item:
    """What one check finds in one fleet."""

    fleet: Fleet
    check: Check

    @cached_property
    def cases(self) -> list[Case]:
        confirmed = self.fleet.confirmed[self.check.name]
        found = (case for case in self.check.find(self.fleet) if case.key not in confirmed)
        return sorted(found, key=lambda case: (-case.money, -case.failures))

    @property
    def count(self) -> int:
        return len(self.cases)

    @property
    def sentence(self) -> str:
        return self.check.sentence(self.count) % {"count": exact(self.count)}

    @cached_property
    def failures(self) -> int:
        return min(round(sum(case.failures for case in self.cases)), len(self.fleet.failures))

    @cached_property
    def money(self) -> float | None:
        """Never more than all the fleet's failures cost, and None where no cost is known."""
        total = min(sum(case.money for case in self.cases), float(self.fleet.worth.sum()))
        return round(max(total, 0)) if self.fleet.mean_worth else None

    @cached_property
    def fixes(self) -> list[Fix]:
        return [fix for fix in self.check.fixes if fix.offered(self.fleet, self.cases)]

    @property
    def url(self) -> str:
        return reverse("health-item", args=[self.fleet.equipment_type.pk, self.check.name])

    @property
    def first_step(self) -> tuple[str, str]:
        """The label and the address of the usual fix."""
        if self.check is blanks.COMPONENT:
            return _("Read the components from the texts"), reverse("coding", args=[self.fleet.equipment_type.pk])
        if self.check is unrecorded.PLANS:
            return _("Say whether the work is done"), self.url
        if self.check is serial_numbers.REPEATED:
            return _("Compare the machines"), self.url
        if self.check is silences.ENDED:
            return _("Say whether they still run"), self.url
        return str(self.fixes[0].label), self.url


class Standing(NamedTuple):
    """Where a component stands. Without a component, it is the whole type."""

    component: Component | None
    failures: int
    advice: Advice | None
    has_positions: bool = False

    @property
    def sentence(self) -> str:
        if self.has_positions and not self.failures:
            return _("Its failures are counted under its positions, such as left and right.")
        if not self.advice:
            return _("Its advice is being worked out.") if self.failures else _("No failure of it is on record.")
        if self.advice.missing == ["running"]:
            ratio = [sentences.break_even(self.advice)] if self.advice.break_even_ratio else []
            return " ".join([str(sentences.NEEDS["running"]), *ratio])
        needs = (str(sentences.NEEDS[code]) for code in self.advice.missing if not code.endswith("-cost"))
        return " ".join([sentences.headline(self.advice), *needs])

    @property
    def waits_for_costs(self) -> bool:
        return self.advice is not None and self.advice.proposal == Proposal.ENTER


@dataclass(frozen=True)
class Health:
    fleet: Fleet

    @cached_property
    def items(self) -> list[Item]:
        found = (item for check in CHECKS.values() if (item := Item(self.fleet, check)).cases)
        return sorted(found, key=lambda item: (-(item.money or 0), -item.failures))

    @property
    def headline(self) -> str:
        if self.items:
            return self.items[0].sentence
        if not len(self.fleet.failures) and not len(self.fleet.installations):
            return _("No failure of this type is on record, so there is nothing to advise on yet.")
        if any(standing.waits_for_costs for standing in self.components):
            return _("The records are in order, and advice waits only for the costs that are asked for below.")
        return _("Nothing in these records stands in the way of advice.")

    @cached_property
    def components(self) -> list[Standing]:
        fleet = self.fleet
        if not fleet.components:
            return [Standing(None, len(fleet.failures), fleet.advice.get(0))]
        counts = Counter(fleet.failures["component"].tolist())
        bases = {component.base_id for pk, component in fleet.components.items() if counts[pk]}
        found = (
            Standing(component, counts[pk], fleet.advice.get(pk), pk in bases)
            for pk, component in fleet.components.items()
        )
        return sorted(found, key=lambda row: (-((row.advice and row.advice.yearly_saving) or 0), -row.failures))


def overview(user: User) -> list[dict[str, Any]]:
    """For each type with machines that the user sees: how many failures it has, and how many of them lack what."""
    machines = Equipment.objects.visible_to(user).order_by().values_list("equipment_type")
    sizes = dict(machines.annotate(Count("pk")))
    counts = {
        "failures": Count("pk"),
        "no_component": Count("pk", Q(component=None, coded_by="")),
        "no_cost": Count("pk", Q(cost=None, ongoing=False)),
        "no_downtime": Count("pk", Q(restored_at=None, ongoing=False)),
    }
    failures = Failure.objects.visible_to(user).order_by().values("equipment__equipment_type").annotate(**counts)
    by_type = {row.pop("equipment__equipment_type"): row for row in failures}
    rows = [
        {"equipment_type": kind, "machines": sizes[kind.pk], **by_type.get(kind.pk, dict.fromkeys(counts, 0))}
        for kind in EquipmentType.objects.visible_to(user)
        if kind.pk in sizes
    ]
    return sorted(rows, key=lambda row: (-row["no_component"] - row["no_cost"] - row["no_downtime"], -row["failures"]))


def _overview_as_numbers(user: User) -> list[list[int]]:
    return [[row["equipment_type"].pk, *(row[name] for name in COUNTS)] for row in overview(user)]


def overview_from(numbers: list[list[int]]) -> list[dict[str, Any]]:
    """The rows of the overview, from some of the figures of OVERVIEW."""
    types = EquipmentType.objects.in_bulk([pk for pk, *_counts in numbers])
    return [
        {"equipment_type": types[pk], **dict(zip(COUNTS, counts, strict=True))}
        for pk, *counts in numbers
        if pk in types
    ]


OVERVIEW = add_tally(Tally("data-health", _overview_as_numbers))
