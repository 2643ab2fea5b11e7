"""Each budget against what is spent, committed and forecast in its location and for its kind of work."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property, lru_cache

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from cmms.core.display import exact, rough_money
from cmms.core.models import Location, User
from cmms.core.models.locations import path_up
from reliability.budgets import year_costs
from reliability.budgets.expected_failures import likely_range
from reliability.budgets.year_costs import Cells, Sums, YearCosts
from reliability.models import Budget

# The dashboard makes do with the hourly figures: asking each minute would keep a large plant's worker busy.
WARNS_FOR = timedelta(hours=2)
# Each location's id, parent and key.
Tree = tuple[tuple[int, int | None, str], ...]
# A budget's location and kind of work.
Scope = tuple[int | None, str]


class Outlook(models.TextChoices):
    OVER = "over", _("Overspent")
    HEADING_OVER = "heading-over", _("Heading over")
    AT_RISK = "at-risk", _("May go over")
    WITHIN = "within", _("Within budget")


def whole_money(amount: float) -> str:
    return f"{exact(round(amount))}\N{NO-BREAK SPACE}{settings.CURRENCY}"


@dataclass(frozen=True)
class Standing:
    budget: Budget
    sums: Sums
    # The budget's location after those above it, from the top down. Empty for the whole plant.
    path: tuple[int, ...] = ()

    @property
    def amount(self) -> float:
        return float(self.budget.amount)

    @property
    def actual(self) -> float:
        return round(self.sums.orders + self.sums.failures + self.sums.issues, 2)

    @property
    def committed(self) -> float:
        return round(self.sums.booked + self.sums.labour + self.sums.parts + self.sums.purchases, 2)

    @property
    def forecast(self) -> float:
        return round(self.sums.plans + self.sums.repairs, 2)

    @property
    def expected(self) -> float:
        """The cost of the whole year."""
        return round(self.actual + self.committed + self.forecast, 2)

    @cached_property
    def _range(self) -> list[float]:
        certain = self.expected - self.sums.repairs
        return [round(certain + edge, 2) for edge in likely_range(self.sums.repairs, self.sums.repairs_variance)]

    @property
    def low(self) -> float:
        return self._range[0]

    @property
    def high(self) -> float:
        return self._range[1]

    @property
    def over(self) -> float:
        """Negative for what will be left."""
        return round(self.expected - self.amount, 2)

    @property
    def outlook(self) -> Outlook:
        if self.actual > self.amount:
            return Outlook.OVER
        if self.over > 0:
            return Outlook.HEADING_OVER
        return Outlook.AT_RISK if self.high > self.amount else Outlook.WITHIN

    @property
    def is_past(self) -> bool:
        return self.budget.year < timezone.localdate().year

    @property
    def sentence(self) -> str:
        gap = whole_money if self.is_past else rough_money
        words = {"budget": self.budget.scope, "amount": whole_money(self.amount), "gap": gap(abs(self.over))}
        if self.is_past and self.over > 0:
            return gettext("%(budget)s ended %(gap)s over its budget of %(amount)s.") % words
        if self.is_past:
            return gettext("%(budget)s ended %(gap)s under its budget of %(amount)s.") % words
        if self.outlook == Outlook.OVER:
            return gettext("%(budget)s has spent its %(amount)s, and is heading about %(gap)s over.") % words
        if self.over > 0:
            return gettext("%(budget)s is heading about %(gap)s over its budget of %(amount)s.") % words
        if self.outlook == Outlook.AT_RISK:
            return gettext("%(budget)s should have about %(gap)s left of %(amount)s, but failures may take it.") % words
        return gettext("%(budget)s should have about %(gap)s left of %(amount)s.") % words

    def contains(self, other: "Standing") -> bool:
        """Whether every cost that counts against the other budget counts against this one too."""
        return other.path[: len(self.path)] == self.path and self.budget.kind in ("", other.budget.kind)

    def overlaps(self, other: "Standing") -> bool:
        kinds = {self.budget.kind, other.budget.kind} - {""}
        return len(kinds) < 2 and all(a == b for a, b in zip(self.path, other.path, strict=False))


def budgets_of(user: User, year: int) -> list[Budget]:
    return list(Budget.objects.visible_to(user).filter(year=year).select_related("location"))


def standings(budgets: Iterable[Budget], costs: YearCosts) -> list[Standing]:
    """In the order of the tree of locations, with each place's budget for all kinds first."""
    budgets, tree = list(budgets), tuple(Location.objects.order_by().values_list("pk", "parent", "key"))
    scopes = frozenset((budget.location_id, budget.kind) for budget in budgets)
    if costs.stored_for:
        sums = _stored_sums(costs.stored_for, costs.computed_at, tree, scopes)
    else:
        sums = _sums(costs.cells, tree, scopes)
    parents, keys = {pk: parent for pk, parent, _key in tree}, {pk: key for pk, _parent, key in tree}
    found = [
        Standing(budget, sums[budget.location_id, budget.kind], tuple(path_up(budget.location_id, parents))[::-1])
        for budget in budgets
    ]
    return sorted(found, key=lambda standing: ([keys[pk] for pk in standing.path], standing.budget.kind))


def _sums(cells: Cells, tree: Tree, scopes: Collection[Scope]) -> dict[Scope, Sums]:
    parents = {pk: parent for pk, parent, _key in tree}
    within = defaultdict[int | None, list[tuple[str, Sums]]](list)
    for place, by_kind in cells.items():
        for above in (*path_up(place, parents), None):
            within[above] += by_kind.items()
    return {
        (place, wanted): Sums.of(sums for kind, sums in within[place] if wanted in ("", kind))
        for place, wanted in scopes
    }


@lru_cache(maxsize=16)
def _stored_sums(year: int, computed_at: datetime, tree: Tree, scopes: frozenset[Scope]) -> dict[Scope, Sums]:
    """Every dashboard of a large plant asks for these. The arguments hold all that they depend on."""
    return _sums(year_costs.stored_cells(year, computed_at), tree, scopes)


def separate(found: Sequence[Standing]) -> list[Standing]:
    """The outermost budgets, of which no two share a cost. Of two that overlap in part, the larger is taken."""
    outermost = [one for one in found if not any(other.contains(one) for other in found if other is not one)]
    chosen: list[Standing] = []
    for standing in sorted(outermost, key=lambda standing: -standing.amount):
        if not any(standing.overlaps(other) for other in chosen):
            chosen.append(standing)
    return chosen


def present_budgets(user: User, location_ids: Collection[int] | None) -> list[Budget]:
    """This year's, of these locations or of all that the user sees."""
    seen = budgets_of(user, timezone.localdate().year)
    return [budget for budget in seen if location_ids is None or budget.location_id in location_ids]


def heading_over(user: User, location_ids: Collection[int] | None = None) -> list[Standing]:
    """This year's budgets that are expected to be exceeded, the furthest first. It never waits for a large plant."""
    budgets = present_budgets(user, location_ids)
    if not budgets or not (costs := year_costs.latest(budgets[0].year, fresh_for=WARNS_FOR)):
        return []
    return sorted((one for one in standings(budgets, costs) if one.over > 0), key=lambda one: -one.over)
