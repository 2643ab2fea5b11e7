from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import zip_longest
from operator import attrgetter
from typing import Any

from django.utils.translation import gettext as _

from cmms.core import display
from cmms.core.batches import in_batches, lock_rows
from cmms.core.errors import Conflict, Problem, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.core.services.converting import check_unit_kept
from cmms.core.services.records import values_of
from cmms.core.text import fold
from equipment.models import HOURS, Meter, MeterReading
from equipment.signals import history_changed, meters_changed

# Lives are pooled by unit, so the usual units get one spelling.
SPELLINGS = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "ora", "ore"), HOURS),
    **dict.fromkeys(("km", "kilometre", "kilometres", "kilometer", "kilometers"), "km"),
    **dict.fromkeys(("cycle", "cycles"), "cycles"),
}


def usual_spelling(unit: str) -> str:
    return SPELLINGS.get(fold(unit).strip(), unit.strip())


class MeterService(RecordService[Meter]):
    def complete(self, change: Change[Meter]) -> None:
        meter = change.record
        meter.name = meter.name.strip() or meter.code.strip()
        meter.unit = usual_spelling(meter.unit)

    def check(self, change: Change[Meter]) -> None:
        check_unit_kept(change, lambda: change.record.readings.exists())
        if change.before and change.touches("equipment_id") and change.record.readings.exists():
            message = _("Its readings belong to this machine. Add a new meter to the other one.")
            raise RuleBroken(message, field="equipment")

    def check_together(self, changes: Sequence[Change[Meter]]) -> Iterator[Problem]:
        claims = [c.record for c in changes if c.record.is_clock and c.touches("is_clock", "equipment_id")]
        leaving = {c.record.pk for c in changes if c.touches("is_clock", "equipment_id")}
        clocks = {
            clock.equipment_id: clock
            for ids in in_batches(meter.equipment_id for meter in claims)
            for clock in Meter.objects.filter(equipment__in=ids, is_clock=True)
            if clock.pk not in leaving
        }
        for meter in claims:
            if (clock := clocks.setdefault(meter.equipment_id, meter)) is not meter:
                message = _("A machine has one clock, and this machine's is %(meter)s.") % {"meter": clock.code}
                yield Problem(meter, RuleBroken(message, field="is_clock"))

    def announce(self, changes: Sequence[Change[Meter]]) -> None:
        affected = [change for change in changes if change.touches("is_clock", "unit", "equipment_id")]
        history_changed.send(Meter, equipment_ids=values_of(affected, "equipment_id"))
        if edited := {change.record.pk for change in affected if change.before}:
            meters_changed.send(Meter, meter_ids=edited)


class MeterReadingService(RecordService[MeterReading]):
    def check_together(self, changes: Sequence[Change[MeterReading]]) -> Iterator[Problem]:
        entered = defaultdict(list)
        for change in changes:
            entered[change.record.meter_id].append(change.record)
        stored = _other_readings(values_of(changes, "meter_id"), values_of(changes, "pk"))
        refused = set()
        for meter_id, readings in entered.items():
            for problem in _misfits(readings, stored[meter_id]):
                refused.add(id(problem.record))
                yield problem
        for change in changes:
            if (was := change.before) and id(change.record) not in refused:
                remaining = [*stored[was.meter_id], *(r for r in entered[was.meter_id] if id(r) not in refused)]
                if _leaves_a_drop(was, remaining):
                    yield Problem(change.record, RuleBroken(_restart_is_needed(), field="restarts_at"))

    def check_deletions(self, records: Sequence[MeterReading], by: User | None) -> None:
        remaining = _other_readings({reading.meter_id for reading in records}, {reading.pk for reading in records})
        if any(_leaves_a_drop(reading, remaining[reading.meter_id]) for reading in records):
            raise Conflict(_restart_is_needed())

    def announce(self, changes: Sequence[Change[MeterReading]]) -> None:
        if not changes[0].is_deletion:
            _announce_use(values_of(changes, "meter_id"))

    def after_deletions(self, records: Sequence[MeterReading], by: User | None) -> None:
        _announce_use({reading.meter_id for reading in records})


def _announce_use(meter_ids: Collection[int]) -> None:
    clocks = Meter.objects.filter(is_clock=True).values_list("equipment", flat=True)
    if machine_ids := {pk for ids in in_batches(meter_ids) for pk in clocks.filter(pk__in=ids)}:
        history_changed.send(MeterReading, equipment_ids=machine_ids)
    meters_changed.send(MeterReading, meter_ids=meter_ids)


def _other_readings(meter_ids: Collection[int], except_ids: Collection[int]) -> dict[int, list[MeterReading]]:
    """The other readings by meter. Locks the meters: two readings entered at once could each fit without the other."""
    found = defaultdict(list)
    lock_rows(Meter, meter_ids)
    for ids in in_batches(meter_ids):
        for reading in MeterReading.objects.filter(meter__in=ids).only("meter", "read_at", "value", "restarts_at"):
            if reading.pk not in except_ids:
                found[reading.meter_id].append(reading)
    return found


def _misfits(entered: list[MeterReading], stored: list[MeterReading]) -> Iterator[Problem]:
    """The entered readings that do not fit between their neighbours in time."""
    by_instant = {reading.read_at: reading for reading in stored}
    for reading in entered:
        if by_instant.setdefault(reading.read_at, reading) is not reading:
            yield Problem(reading, RuleBroken(_("The meter has a reading at this time already."), field="read_at"))
    new_ids = {id(reading) for reading in entered}
    ordered = sorted(by_instant.values(), key=attrgetter("read_at"))
    kept: list[MeterReading] = []
    for reading, following in zip_longest(ordered, ordered[1:]):
        while kept and id(kept[-1]) in new_ids and reading.value < kept[-1].value_after:
            if id(reading) in new_ids and not _is_spike(kept, reading, following):
                break
            yield _too_high(kept.pop(), reading)
        if kept and id(reading) in new_ids and reading.value < kept[-1].value_after:
            yield _too_low(reading, kept[-1])
        else:
            kept.append(reading)


def _is_spike(kept: list[MeterReading], reading: MeterReading, following: MeterReading | None) -> bool:
    """Whether the last kept reading alone is out of line, so that one slip in a file does not refuse all after it."""
    fits_without = len(kept) < 2 or kept[-2].value_after <= reading.value
    return fits_without and following is not None and reading.value_after <= following.value < kept[-1].value_after


def _too_low(reading: MeterReading, earlier: MeterReading) -> Problem:
    message = _(
        "The meter showed %(value)s already on %(when)s. If it was replaced or rolled over since, "
        "first add its last value and what it restarts at."
    )
    facts = {"value": display.exact(earlier.value_after), "when": display.instant(earlier.read_at)}
    return Problem(reading, RuleBroken(message % facts, field="value"))


def _too_high(reading: MeterReading, later: MeterReading) -> Problem:
    message = _("The meter showed only %(value)s later, on %(when)s.")
    facts = {"value": display.exact(later.value), "when": display.instant(later.read_at)}
    field = "value" if reading.restarts_at is None else "restarts_at"
    return Problem(reading, RuleBroken(message % facts, field=field))


def _leaves_a_drop(gone: MeterReading, remaining: list[MeterReading]) -> bool:
    """Whether the dial would fall where a restart was."""
    if gone.restarts_at is None:
        return False
    earlier = max((r for r in remaining if r.read_at < gone.read_at), key=attrgetter("read_at"), default=None)
    later = min((r for r in remaining if r.read_at >= gone.read_at), key=attrgetter("read_at"), default=None)
    return earlier is not None and later is not None and later.value < earlier.value_after


def _restart_is_needed() -> str:
    return _("The meter restarts at this reading. Without it there, the later readings would run backwards.")


meters = MeterService()
meter_readings = MeterReadingService()


def read_meter(meter: Meter, *, by: User | None, **reading: Any) -> None:
    meter_readings.save(MeterReading(meter=meter, **reading), by=by)
