"""Where one machine has been, when two records of it are merged."""

from datetime import datetime, timedelta

from django.db.models import Max, Min
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.display import instant
from cmms.core.services.merging import Merging
from equipment.models import Equipment, Stay

# What counts for a place, each with the time that decides which.
DATED = ("failures__occurred_at", "work_orders__completed_at", "movements__moved_at", "installations__removed_at")


def keep_earlier_place(merging: Merging) -> None:
    """A machine that was entered again after a move has its earlier records at the place of its twin."""
    gone, kept = merging.gone, Equipment.objects.get(pk=merging.kept.pk)
    first_stay = kept.stays.order_by("until").first()
    location_id = (first_stay or kept).location_id
    if None in (gone.location_id, location_id) or gone.location_id == location_id:
        return
    if (last := max(_record_times(gone, Max), default=None)) is None:
        return
    latest = min([*_record_times(kept, Min), first_stay.until - timedelta(seconds=1) if first_stay else timezone.now()])
    if latest <= last:
        merging.note(_("The records of the two overlap in time, so all count for the places of one machine."))
        return
    likely = (kept.observed_since, kept.commissioned_at, gone.retired_at, gone.observed_until)
    moved_at = next((at for at in likely if at and last < at <= latest), latest)
    kept.stays.filter(since=None).update(since=moved_at)
    earlier = list(gone.stays.filter(until__lt=moved_at).order_by("until"))
    then = gone.stays.filter(until__gte=moved_at).order_by("until").first() or gone
    gone.stays.filter(until__lt=moved_at).update(equipment=kept)
    since = earlier[-1].until if earlier else None
    Stay.objects.create(equipment=kept, location=then.location, parent=then.parent, since=since, until=moved_at)
    sentence = _("The records of %(gone)s are earlier, and stay with %(place)s. It counts as moved on %(when)s.")
    merging.note(sentence, place=then.location or gone.location, when=instant(moved_at))


def _record_times(machine: Equipment, extreme: type[Max] | type[Min]) -> list[datetime]:
    found = (Equipment.objects.filter(pk=machine.pk).aggregate(at=extreme(name))["at"] for name in DATED)
    return [at for at in found if at]


def left_with(assembly: Equipment, carrier: Equipment) -> datetime | None:
    """When the carrier left the location that the assembly still has, if the assembly was there by then."""
    if assembly.location_id in (None, carrier.location_id):
        return None
    left = carrier.stays.filter(location=assembly.location_id).aggregate(at=Max("until"))["at"]
    return left if left and not assembly.stays.filter(until__gte=left).exists() else None


def keep_own_stays(merging: Merging) -> None:
    """One machine was in one place at a time. The survivor tells where, unless only its twin knows of any move."""
    gone, kept = merging.gone, merging.kept
    if not kept.stays.exists():
        last = gone.stays.order_by("until").last()
        if last and (last.location_id, last.parent_id) == (kept.location_id, kept.parent_id):
            last.delete()  # The survivor is still there.
    elif dropped := gone.stays.all().delete()[0]:
        sentence = _("The places of %(kept)s count for the past. Earlier places of %(gone)s dropped: %(count)d.")
        merging.note(sentence, count=dropped)
