"""Reads a batch of readings without a serializer for each, which would take longer than storing them."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError as InvalidValue
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.serializers import ValidationError

from cmms.core import wall_clock
from cmms.core.batches import in_batches
from cmms.core.errors import RuleBroken
from cmms.core.logged_times import Logged, at_second_pass
from cmms.core.models import User
from cmms.core.services import former_codes
from cmms.core.text import code_key
from cmms.core.validators import has_happened
from equipment.models import MeasurementPoint
from equipment.services.readings import check_value, ingest

MOST_READINGS = 100_000
MOST_ERRORS = 20
FIELDS = {"point", "read_at", "value"}


def add_readings(items: Sequence[Any], user: User) -> dict[str, Any]:
    if len(items) > MOST_READINGS:
        raise RuleBroken(_("Send at most %d at a time.") % MOST_READINGS)
    codes = {str(item.get("point")) for item in items if isinstance(item, dict)}
    keys = {code: code_key(code) for code in codes if code.isprintable()}
    visible = MeasurementPoint.objects.visible_to(user).values_list("key", "pk")
    ids = {key: pk for batch in in_batches(set(keys.values())) for key, pk in visible.filter(key__in=batch)}
    if former := former_codes.holders(MeasurementPoint, set(keys.values()) - ids.keys()):
        seen = {pk for batch in in_batches(former.values()) for _key, pk in visible.filter(pk__in=batch)}
        ids |= {key: pk for key, pk in former.items() if pk in seen}
    reader, rows, errors = _Reader({code: ids[key] for code, key in keys.items() if key in ids}), [], {}
    for index, item in enumerate(items):
        try:
            rows.append(reader.row(item))
        except RuleBroken as error:
            errors[str(index)] = {error.field or "non_field_errors": [str(error)]}
            if len(errors) == MOST_ERRORS:
                break
    if errors:
        raise ValidationError(errors)
    if reader.saw_clock_change:
        _settle_clock_change(rows, [_passes(item.get("read_at")) for item in items])
    return ingest(rows, by=user)._asdict()


def _passes(text: str | None) -> int:
    """How many instants a time may stand for."""
    return 1 if text is None or (at := datetime.fromisoformat(text)).tzinfo else len(wall_clock.passes(at))


def _settle_clock_change(rows: list[tuple[int, datetime, float]], passes: Sequence[int]) -> None:
    """Keep readings from becoming one where the clocks change, and their times have no offset."""
    logs, real = defaultdict(list), {row[:2] for row, count in zip(rows, passes, strict=True) if count}
    for index, ((point, at, value), count) in enumerate(zip(rows, passes, strict=True)):
        if not count and (point, at) in real:
            message = _("The clocks skipped this hour when daylight saving began.")
            raise ValidationError({str(index): {"read_at": [message]}})
        logs[point].append(Logged(index, at, value, is_undecided=count == 2))
    for point, log in logs.items():
        for entry in at_second_pass(log):
            rows[entry.place] = (point, wall_clock.second_pass(entry.at), entry.value)


class _Reader:
    def __init__(self, points: dict[str, int]) -> None:
        self.points, self.now, self.zone = points, timezone.now(), timezone.get_current_timezone()
        # Whether a time without an offset lay in an hour that the clocks skip or repeat.
        self.saw_clock_change = False

    def row(self, item: Any) -> tuple[int, datetime, float]:
        if not isinstance(item, dict) or not item.keys() <= FIELDS:
            raise RuleBroken(_("A reading has the fields point, read_at and value."))
        if (point := self.points.get(str(item.get("point")))) is None:
            raise RuleBroken(_("There is no measurement point with this code."), field="point")
        try:
            value = float("" if isinstance(item.get("value"), bool) else item.get("value", ""))
        except (TypeError, ValueError, OverflowError):
            raise RuleBroken(_("This is not a number."), field="value") from None
        check_value(value)
        return point, self.instant(item.get("read_at")), value

    def instant(self, text: Any) -> datetime:
        try:
            at = self.now if text is None else datetime.fromisoformat(text)
            if not at.tzinfo:
                at = at.replace(tzinfo=self.zone)
                self.saw_clock_change |= at.utcoffset() != at.replace(fold=1).utcoffset()
            if at.year < 2000 or at > self.now:  # All others are sure to pass.
                has_happened(at)
        except (TypeError, ValueError, OverflowError):
            raise RuleBroken(_("Give a time such as 2021-04-25T17:00:00Z."), field="read_at") from None
        except InvalidValue as error:
            raise RuleBroken(error.messages[0], field="read_at") from None
        return wall_clock.in_utc(at)
