"""Which machines and months the dashboard is about."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.db.models import Max, Min, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from cmms.core import registry
from cmms.core.models import Listed, Location, User
from cmms.core.serializers import CodeField, Input
from cmms.core.validators import plausible_year
from equipment import whereabouts
from equipment.models import Equipment, EquipmentType, Stay
from equipment.whereabouts import Span, When
from reliability.assessments.months import MOST_MONTHS, first_day, month_of, start_of
from reliability.models import Assessment, Scope

PERIODS = {
    "year": _("Last 12 months"),
    "this-month": _("This month"),
    "last-month": _("Last month"),
    "this-year": _("This year"),
    "last-year": _("Last year"),
    "all": _("All history"),
    "month": _("One month"),
}


class SelectionSerializer(Input):
    period = serializers.ChoiceField(list(PERIODS.items()), label=_("Period"), required=False)
    month = serializers.DateField(
        label=_("Any day of it"), required=False, validators=[plausible_year], style={"shown_when": "period month"}
    )
    location = CodeField(label=_("Location"), queryset=Location.objects.all(), required=False)
    equipment_type = CodeField(label=_("Type"), queryset=EquipmentType.objects.all(), required=False)


@dataclass(frozen=True)
class Selection:
    user: User
    first: int
    last: int
    location: Location | None = None
    equipment_type: EquipmentType | None = None
    # Where its last month ends early, to stand against a month that is still running.
    cut_at: datetime | None = None

    @classmethod
    def chosen(cls, user: User, period: str = "", month: date | None = None, **narrowing: Any) -> "Selection":
        """By default the last 12 months, or all history where that has ended before them."""
        now = month_of(timezone.localdate())
        january, one = now - now % 12, month_of(month) if month else now
        spans = {
            "year": (now - 11, now),
            "this-month": (now, now),
            "last-month": (now - 1, now - 1),
            "this-year": (january, now),
            "last-year": (january - 12, january - 1),
            "month": (one, one),
        }
        if (period := period or ("month" if month else "")) in spans:
            return cls(user, *spans[period], **narrowing)
        every = Assessment.objects.order_by().exclude(first_month=None)
        if not period and every.filter(last_month__gt=now - 12).exists():
            return cls(user, *spans["year"], **narrowing)
        known = every.aggregate(first=Min("first_month", default=now), last=Max("last_month", default=now))
        return cls(user, max(known["first"], known["last"] - MOST_MONTHS + 1), known["last"], **narrowing)

    @property
    def since(self) -> date:
        return first_day(self.first)

    @property
    def until(self) -> date:
        return timezone.localdate(self.end - timedelta(microseconds=1))

    @property
    def end(self) -> datetime:
        return self.cut_at or start_of(self.last + 1)

    def before(self, now: datetime) -> "Selection":
        """The span before this one, or last year's for a year to date, cut as far as this one has run."""
        is_running = start_of(self.last) <= now < self.end
        is_year_to_date = is_running and self.first % 12 == 0 and 0 < self.last - self.first < 12
        back = 12 if is_year_to_date else self.last - self.first + 1
        earlier = replace(self, first=self.first - back, last=self.last - back)
        if not is_running:
            return earlier
        return replace(
            earlier, cut_at=min(start_of(earlier.last) + (timezone.localtime(now) - start_of(self.last)), earlier.end)
        )

    def during(self, field: str) -> Q:
        return Q((f"{field}__gte", start_of(self.first))) & Q((f"{field}__lt", self.end))

    @cached_property
    def location_ids(self) -> list[int] | None:
        within = self.location and Location.objects.ids_within([self.location.pk])
        return within or self.user.location_ids

    def of(self, machine: str = "equipment__") -> Q:
        """Filters rows to the selected machines, reached by this path. The user always sees a chosen location."""
        placed = Q() if self.location_ids is None else Q((f"{machine}location__in", self.location_ids))
        return placed & Q((f"{machine}equipment_type", self.equipment_type)) if self.equipment_type else placed

    def at(self, when: When, machine: str = "equipment") -> Q:
        """Like `of`, for the past: by where each record's machine was at its date."""
        if self.location_ids is None or not self.spans:
            return self.of(f"{machine}__")
        placed = whereabouts.placed_in(self.location_ids, when, machine)
        return placed & Q((f"{machine}__equipment_type", self.equipment_type)) if self.equipment_type else placed

    def happened(self, field: str) -> Q:
        """Filters rows, dated by this field, to those of the selected period and place."""
        return self.at(field) & self.during(field)

    @property
    def moved(self) -> Any:
        """The ids of the machines that have moved, and are or were among the selected, as a subquery."""
        stays = Stay.objects.order_by()
        if self.location_ids is not None:
            stays = stays.filter(Q(location__in=self.location_ids) | Q(equipment__location__in=self.location_ids))
        typed = stays.filter(equipment__equipment_type=self.equipment_type) if self.equipment_type else stays
        return typed.values("equipment")

    @cached_property
    def spans(self) -> dict[int, list[Span]]:
        """For each of those machines, its times in the selected locations."""
        places = None if self.location_ids is None else set(self.location_ids)
        return {
            pk: [span for span in spans if places is None or span.location_id in places]
            for pk, spans in whereabouts.spans(self.moved).items()
        }

    def ever(self, machine: str = "equipment__") -> Q:
        """Like `of`, with the machines that have left."""
        if self.location_ids is None or not self.spans:
            return self.of(machine)
        placed = Q((f"{machine}id__in", whereabouts.ever_in(self.location_ids)))
        return placed & Q((f"{machine}equipment_type", self.equipment_type)) if self.equipment_type else placed

    @property
    def past_assessments(self) -> Any:
        """Those with stored months, of the machines that are or were among the selected."""
        return Assessment.objects.filter(self.ever(), scope=Scope.EQUIPMENT).exclude(first_month=None).order_by()

    @property
    def machines(self) -> Any:
        return Equipment.objects.filter(self.of("")).order_by()

    @property
    def assessments(self) -> Any:
        return Assessment.objects.filter(self.of(), scope=Scope.EQUIPMENT).order_by()

    def url(self, model: type[Listed], *, dated: bool = True, **filters: Any) -> str:
        """The URL of the list of the records behind a figure."""
        narrowing = {n: record.code for n in ("location", "equipment_type") if (record := getattr(self, n))}
        dates = {"since": self.since, "until": self.until} if dated else {}
        return f"{registry.kind_of(model).url('list')}?{urlencode(narrowing | dates | filters)}"
