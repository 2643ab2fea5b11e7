"""The people who take work, with their trades and the hours that they have on each day."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date

from django.db.models import Q

from cmms.core.access import STAFF, Role
from cmms.core.models import Location, User
from workorders.models import Absence, CrewMember, Shift, Trade
from workorders.models.week import HOURS_IN_A_DAY

IN_THE_CREW = Q(is_active=True) & (Q(role=Role.TECHNICIAN) | Q(role__in=STAFF, crew_member__isnull=False))


@dataclass(frozen=True)
class Person:
    user: User
    trades: list[Trade]
    # The hours available on each day: the shift's, less absences.
    hours: dict[date, float]
    # Only on days that they would have worked.
    absences: dict[date, Absence]
    member_id: int | None = None

    @property
    def is_in_crew(self) -> bool:
        user = self.user
        return user.is_active and (user.role == Role.TECHNICIAN or (user.role in STAFF and bool(self.member_id)))

    def has_trade(self, trade_id: int) -> bool:
        """Someone with no trade on record takes any work."""
        return not self.trades or any(trade.pk == trade_id for trade in self.trades)

    def works_at(self, location_id: int | None) -> bool:
        return self.user.location_ids is None or location_id in self.user.location_ids


def people(viewer: User, days: Sequence[date], also: Collection[int] = ()) -> list[Person]:
    """The crew that works where the viewer does, and the users with the ids in `also`, by name.

    The crew is every active technician, and any other active member of staff who has a crew record.
    """
    users = list(User.objects.filter(IN_THE_CREW | Q(pk__in=also)).prefetch_related("locations"))
    _read_locations(users)
    members = {row.person_id: row for row in CrewMember.objects.select_related("shift").prefetch_related("trades")}
    absences = list(Absence.objects.filter(first_day__lte=max(days), last_day__gte=min(days)))
    near = (user for user in users if user.pk in also or _share_a_location(user, viewer))
    found = [_person(user, members.get(user.pk), absences, days) for user in near]
    return sorted(found, key=lambda person: str(person.user).casefold())


def _person(user: User, member: CrewMember | None, absences: list[Absence], days: Sequence[date]) -> Person:
    shift = (member and member.shift) or Shift()
    hours = {day: shift.hours_on(day) if user.is_active else 0.0 for day in days}
    away = {}
    for absence in (absence for absence in absences if absence.person_id in (None, user.pk)):
        for day in (day for day in days if hours[day] and absence.first_day <= day <= absence.last_day):
            hours[day] = max(hours[day] - float(absence.hours or HOURS_IN_A_DAY), 0.0)
            away[day] = absence
    return Person(user, list(member.trades.all()) if member else [], hours, away, member.pk if member else None)


def _read_locations(users: list[User]) -> None:
    """Fill in every user's `location_ids` from one reading of the tree."""
    limits = {user: {place.pk for place in user.locations.all()} for user in users}
    branches = Location.objects.branches() if any(limits.values()) else {}
    for user, roots in limits.items():
        user.location_ids = [pk for pk, branch in branches.items() if not roots.isdisjoint(branch)] if roots else None


def _share_a_location(one: User, other: User) -> bool:
    if one.location_ids is None or other.location_ids is None:
        return True
    return not set(one.location_ids).isdisjoint(other.location_ids)
