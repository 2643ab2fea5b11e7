"""Each indicator with its target, its status and its change on the period before."""

from dataclasses import dataclass
from typing import Literal

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from cmms.core.display import exact, hours, number, percent, rough_money
from cmms.core.models import Location
from cmms.core.models.locations import path_up
from reliability.assessments.months import length_of, month_of, start_of
from reliability.dashboard.comparison import Contrast, is_large
from reliability.dashboard.overview import Overview
from reliability.dashboard.selection import Selection
from reliability.models.targets import HIGHER_IS_BETTER, SHARES, SIZED, Indicator, Target

# A miss by less than this share of the target is a near one. For availability, of the downtime that it allows.
NEAR = 0.1
STATUSES = {
    "met": (gettext_lazy("On target"), "good"),
    "near": (gettext_lazy("Just off target"), "warning"),
    "missed": (gettext_lazy("Off target"), "bad"),
}
TRENDS = {
    "better": (gettext_lazy("Better"), "good"),
    "worse": (gettext_lazy("Worse"), "bad"),
}


@dataclass(frozen=True)
class Score:
    """An indicator against its target and the period before. Shares run from 0 to 1; a cost target is the period's."""

    indicator: str
    value: float | None
    higher_is_better: bool
    target: float | None
    status: Literal["met", "near", "missed"] | None
    before: float | None
    change: float | None
    trend: Literal["better", "worse", "steady"] | None

    @property
    def target_in_words(self) -> str:
        if self.target is None:
            return ""
        words = _("at least %s") if self.higher_is_better else _("at most %s")
        if self.indicator in SHARES:
            return words % f"{exact(round(100 * self.target, 2))}\N{NO-BREAK SPACE}%"
        return words % in_words(self.indicator, self.target)

    @property
    def change_in_words(self) -> str:
        if self.change is None:
            return ""
        value, before = in_words(self.indicator, self.value), in_words(self.indicator, self.before)
        if value == before:
            return _("as before")
        of_rest = self.indicator == Indicator.AVAILABILITY
        if self.trend == "steady" and is_large(self.change, self.before or 0, of_rest=of_rest):
            return (
                _("up from %s, perhaps by chance") if self.change > 0 else _("down from %s, perhaps by chance")
            ) % before
        return (_("up from %s") if self.change > 0 else _("down from %s")) % before

    @property
    def status_badge(self) -> tuple[object, str] | None:
        return STATUSES.get(self.status or "")

    @property
    def trend_badge(self) -> tuple[object, str] | None:
        return TRENDS.get(self.trend or "")


def in_words(indicator: str, value: float | None) -> str:
    """An indicator's value with its unit."""
    if indicator in SHARES:
        return percent(value, 1 if indicator == Indicator.AVAILABILITY else 0)
    if indicator == Indicator.BACKLOG:
        return number(value) if value is None else _("%s weeks") % number(value, 2)
    return rough_money(value) if indicator in SIZED else hours(value)


def scores(view: Selection, found: Overview) -> list[Score]:
    """A score for each indicator, in the order of `Indicator`."""
    values = {
        Indicator.AVAILABILITY: found.period.availability,
        Indicator.MTBF: found.period.mtbf,
        Indicator.MTTR: found.period.mttr,
        Indicator.COST: found.costs.maintenance,
        Indicator.PLANNED_WORK: found.work.planned_share,
        Indicator.COMPLIANCE: found.work.plan_compliance,
        Indicator.BACKLOG: found.work.backlog_weeks,
        Indicator.SAVINGS: max(found.ahead.savings_waiting - found.ahead.estimated_savings, 0),
    }
    set_for, listed = targets_for(view), []
    for indicator, value in values.items():
        target = _for_the_period(set_for[indicator], view) if indicator in set_for else None
        contrast = found.before.indicators.get(indicator)
        before, status = contrast.before if contrast else None, _status(indicator, value, target)
        if indicator == Indicator.MTBF and target and not found.period.stoppages and found.period.hours_run >= target:
            status = "met"
        change = None if value is None or before is None else value - before
        trend = _trend(indicator, contrast, change)
        listed.append(
            Score(indicator.value, value, indicator in HIGHER_IS_BETTER, target, status, before, change, trend)
        )
    return listed


def targets_for(view: Selection) -> dict[str, Target]:
    """By indicator, the target of the selected place, else that of the nearest place above it."""
    own: list[int | None] = [None]
    above: list[int] = []
    if view.location_ids is not None:
        parents, seen = Location.objects.parent_ids(), set(view.location_ids)
        first, *others = (path_up(place, parents) for place in seen if parents.get(place) not in seen)
        above = [place for place in first if all(place in path for path in others)]
        own = [] if others else [first[0]]
    nearest_last = [None, *reversed(above)]
    stored = Target.objects.visible_to(view.user).filter(Q(location=None) | Q(location__in=above))
    return {
        target.indicator: target
        for target in sorted(stored, key=lambda target: nearest_last.index(target.location_id))
        if target.indicator not in SIZED or (target.location_id in own and not view.equipment_type)
    }


def _for_the_period(target: Target, view: Selection) -> float | None:
    if target.indicator != Indicator.COST:
        return float(target.value) / (100 if target.indicator in SHARES else 1)
    now, month = timezone.now(), month_of(timezone.localdate())
    passed = month + (now - start_of(month)) / length_of(month)
    return float(target.value) * (min(passed, view.last + 1) - view.first) if passed > view.first else None


def _status(indicator: str, value: float | None, target: float | None) -> Literal["met", "near", "missed"] | None:
    if value is None or target is None:
        return None
    miss = round(target - value if indicator in HIGHER_IS_BETTER else value - target, 9)
    if miss <= 0:
        return "met"
    return "near" if miss <= NEAR * (1 - target if indicator == Indicator.AVAILABILITY else target) else "missed"


def _trend(
    indicator: str, contrast: Contrast | None, change: float | None
) -> Literal["better", "worse", "steady"] | None:
    if contrast is None or change is None:
        return None
    if not contrast.is_news:
        return "steady"
    return "better" if (change > 0) == (indicator in HIGHER_IS_BETTER) else "worse"
