"""Between what the site's clocks show and instants.

Python compares, hashes and subtracts two datetimes of one zone by what the clock shows, so the hour that repeats when
daylight saving ends would count once. An instant is therefore in UTC from where it enters until it is shown.
"""

from datetime import UTC, date, datetime, time, tzinfo
from typing import Any

from django.utils import timezone


def in_utc(value: Any) -> Any:
    """An aware datetime in UTC. Any other value stays as it is, for its own checks to judge."""
    if isinstance(value, datetime) and value.tzinfo not in (UTC, None) and 1 < value.year < 9999:
        return value.astimezone(UTC)
    return value


def midnight(day: date) -> datetime:
    """When a day begins, in the site's zone."""
    return timezone.make_aware(datetime.combine(day, time.min))


def passes(shown: datetime, zone: tzinfo | None = None) -> tuple[datetime, ...]:
    """The instants at which the clocks show this naive time: two in the repeated hour, none in the skipped one."""
    zone = zone or timezone.get_current_timezone()
    day, clock = shown.date(), shown.time()
    early, late = (datetime.combine(day, clock.replace(fold=fold), zone) for fold in (0, 1))
    if early.utcoffset() == late.utcoffset():
        return (early.astimezone(UTC),)
    first, second = early.astimezone(UTC), late.astimezone(UTC)
    return (first, second) if first < second else ()


def is_repeated(at: datetime) -> bool:
    """Whether the clocks show this instant's time twice."""
    return shows_twice(timezone.localtime(at))


def shows_twice(local: datetime) -> bool:
    """As `is_repeated`, for an instant that is in the site's zone already."""
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def second_pass(at: datetime) -> datetime:
    """The last instant at which the clocks show what they show at this one."""
    return timezone.localtime(at).replace(fold=1).astimezone(UTC)


def end_after(start: Any, end: datetime) -> datetime:
    """An end that was given without an offset: at its second pass, if only that one follows the start."""
    if isinstance(start, datetime) and 1 < end.year < 9999 and end < start <= second_pass(end):
        return second_pass(end)
    return end


def offset_name(at: datetime) -> str:
    """Such as UTC+2 or UTC+10:30."""
    offset = f"{timezone.localtime(at):%z}"
    return f"UTC{offset[0]}{int(offset[1:3])}:{offset[3:5]}".removesuffix(":00")
