"""What a merge does with machines, suppliers and meters."""

from datetime import datetime
from itertools import pairwise
from typing import Any

from django.db.models import Q
from django.dispatch import receiver
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from cmms.core.display import exact, instant
from cmms.core.services.merging import Merging, merge_begun, merge_done, settles, simply_move
from cmms.core.units import is_same_unit
from equipment import joined_stays
from equipment.models import (
    Component,
    CriticalityScore,
    Equipment,
    Failure,
    MeasurementPoint,
    Meter,
    MeterReading,
    Stay,
)
from equipment.services import machines
from equipment.services.registry import list_components
from equipment.signals import clock_demoted, history_changed, meters_changed
from equipment.warranty import joined_warranty

simply_move("equipment.MeasurementPoint.equipment", "equipment.Equipment.supplier", "equipment.Failure.awaited_part")


@receiver(merge_begun, sender=Equipment)
def join_service_dates(merging: Merging, **kwargs: Any) -> None:
    """The machine is observed for as long as either record was. Only the survivor says whether it is retired."""
    gone, kept = merging.gone, merging.kept
    starts = [start for machine in (gone, kept) if (start := _start(machine))]
    commissioned = min(filter(None, [gone.commissioned_at, kept.commissioned_at]), default=None)
    since = min(starts, default=None)
    until = kept.observed_until and _end(gone) and max(kept.observed_until, _end(gone))
    retired = kept.retired_at and max(kept.retired_at, gone.retired_at or kept.retired_at)
    for earlier, later in ((gone, kept), (kept, gone)):
        if (end := _end(earlier)) and (start := _start(later)) and (start - end).days > 0:
            gap = _("Neither record covers %(end)s to %(start)s. That time will count as free of failures.")
            merging.note(gap, end=instant(end), start=instant(start))
    merging.decide(
        commissioned_at=commissioned,
        observed_since=None if since == commissioned else since,
        observed_until=until,
        retired_at=retired,
    )


@receiver(merge_begun, sender=Equipment)
def keep_one_warranty(merging: Merging, **kwargs: Any) -> None:
    first, last = joined_warranty(merging.kept, merging.gone)
    merging.decide(warranty_from=first, warranty_until=last)


def _start(machine: Equipment) -> datetime | None:
    return machine.observed_since or machine.commissioned_at


def _end(machine: Equipment) -> Any:
    return machine.observed_until or machine.retired_at


@receiver(merge_begun, sender=Equipment)
def avoid_loops(merging: Merging, **kwargs: Any) -> None:
    gone, kept = merging.gone, merging.kept
    if kept.pk in Equipment.objects.ids_within([gone.pk]):
        merging.decide(parent_id=gone.parent_id)
    elif gone.parent_id in Equipment.objects.ids_within([kept.pk]):
        merging.decide(parent_id=kept.parent_id)


@settles("equipment.Equipment.parent")
def bring_assemblies(merging: Merging) -> None:
    """Through the service, so that they follow the survivor's location and retirement."""
    assemblies = list(Equipment.objects.filter(parent=merging.gone))
    for assembly in assemblies:
        assembly.moved_at = joined_stays.left_with(assembly, merging.kept)
        assembly.parent, assembly.is_correction = merging.kept, assembly.moved_at is None
    machines.save_all(assemblies, by=merging.by, reason=merging.reason)
    if assemblies:
        merging.account.changes.append(f"{_('Assemblies')}: {len(assemblies)}")


@receiver(merge_begun, sender=Equipment)
def keep_the_past_in_its_place(merging: Merging, **kwargs: Any) -> None:
    joined_stays.keep_earlier_place(merging)


settles("equipment.Stay.equipment", "one_move_at_a_time")(joined_stays.keep_own_stays)


@settles("equipment.Stay.parent")
def forget_stays_in_itself(merging: Merging) -> None:
    both = [merging.gone, merging.kept]
    Stay.objects.filter(equipment__in=both, parent__in=both).update(parent=None)


@settles("equipment.CriticalityScore.equipment", "equipment")
def keep_one_score(merging: Merging) -> None:
    for gone_score, kept_score in merging.pairs(CriticalityScore, "equipment"):
        merging.keeps(capfirst(_("criticality score")), exact(kept_score.score), exact(gone_score.score))
        merging.fold_row(gone_score, kept_score)
    if score := CriticalityScore.objects.filter(equipment=merging.gone).first():
        disagreeing = Equipment.objects.filter(pk=merging.kept.pk).exclude(criticality=score.criticality)
        if merging.rewriter.update(disagreeing, criticality=score.criticality):
            merging.note(_("The score of %(gone)s makes the criticality: %(level)s."), level=score.criticality.label)


@settles("equipment.Failure.equipment")
def bring_components(merging: Merging) -> None:
    gone, kept = merging.gone, merging.kept
    watched = MeasurementPoint.objects.filter(equipment=gone).values("component")
    named = Component.objects.filter(Q(pk__in=gone.failures.values("component")) | Q(pk__in=watched))
    list_components(kept.equipment_type, named, by=merging.by)
    if repeated := Failure.objects.filter(equipment=gone, occurred_at__in=kept.failures.values("occurred_at")).count():
        sentence = _("Failures that both records have at the same time: %(count)d. Data health can remove the copies.")
        merging.note(sentence, count=repeated)
    if all(machine.failures.filter(ongoing=True).exists() for machine in (gone, kept)):
        merging.note(_("Both are still down. Delete one of the failures if they are the same, or end each."))


@settles("equipment.Meter.equipment", "one_clock_a_machine")
def keep_one_clock(merging: Merging) -> None:
    for other, clock in merging.pairs(Meter, "equipment", is_clock=True):
        words = {"other": other.code, "clock": clock.code}
        if is_same_unit(other.unit, clock.unit) and _is_one_dial(other, clock):
            merging.note(_("The readings of %(other)s fit those of %(clock)s, so they become one clock."), **words)
            merging.fold_row(other, clock)
        else:
            sentence = _("%(clock)s stays the clock. %(other)s does not fit it, and becomes an ordinary meter.")
            merging.note(sentence, **words)
            _set_meter_values_aside(merging, other)
            clock_demoted.send(Meter, meter=other, merging=merging)
            merging.rewriter.update(Meter.objects.filter(pk=other.pk), is_clock=False)


def _set_meter_values_aside(merging: Merging, meter: Meter) -> None:
    """A failure's meter value counts for its machine's clock, which is now another dial."""
    failures = list(merging.gone.failures.exclude(meter_value=None))
    for failure in failures:
        shown = f"{meter.code}: {exact(failure.meter_value)} {meter.unit}"
        failure.notes, failure.meter_value = "\n".join(filter(None, [failure.notes, shown])), None
        failure.refresh_lookups()
    merging.rewriter.store(failures, "notes", "meter_value", "search_text")


def _is_one_dial(*meters: Meter) -> bool:
    readings = MeterReading.objects.filter(meter__in=meters).order_by("read_at")
    return all(
        (one.value, one.restarts_at) == (following.value, following.restarts_at)
        if one.read_at == following.read_at
        else one.value_after <= following.value
        for one, following in pairwise(readings)
    )


@settles("equipment.MeterReading.meter", "one_meter_reading_an_instant")
def drop_repeated_readings(merging: Merging) -> None:
    for copy, reading in merging.pairs(MeterReading, "meter", "read_at"):
        merging.fold_row(copy, reading)


@receiver(merge_done, sender=Equipment)
def announce_machine(merging: Merging, **kwargs: Any) -> None:
    kept = merging.kept
    history_changed.send(Equipment, equipment_ids={kept.pk}, type_ids={merging.gone.equipment_type_id})
    meters_changed.send(Meter, meter_ids=set(kept.meters.values_list("pk", flat=True)))
