"""Cached dashboard figures. A large plant's take seconds to add up, so a worker stores them for the page to read."""

import hashlib
from dataclasses import asdict, fields, is_dataclass
from datetime import timedelta
from time import monotonic
from typing import Any, get_args, get_origin, get_type_hints

from celery import shared_task
from django.db.models import Q
from django.utils import timezone

from cmms.core.dispatch import wake_after_commit
from cmms.core.models.tallies import FRESH_FOR
from cmms.core.services.tallies import LIVE_MACHINES
from equipment.models import Equipment
from reliability.dashboard.overview import Overview, overview
from reliability.dashboard.selection import Selection
from reliability.models import Snapshot

# After this long, a request for a new one is taken to be lost.
PATIENCE = timedelta(minutes=1)
# An open dashboard must not keep a worker and the database busy, so figures that took long are shown for longer.
SHOWN_FOR_TIMES_TAKEN, SHOWN_AT_MOST = 100, timedelta(minutes=10)
KEPT_FOR = timedelta(days=7)
# Stored figures of another shape are not read.
SHAPE = 4


def is_live(view: Selection) -> bool:
    return not Equipment.objects.filter(view.ever("")).order_by()[LIVE_MACHINES:].exists()


def key_of(view: Selection) -> str:
    """The cache key of a selection. Users with the same location limits share their snapshots."""
    limits = None if view.user.location_ids is None else sorted(view.user.location_ids)
    narrowing = [record and record.pk for record in (view.location, view.equipment_type)]
    return hashlib.sha256(repr([SHAPE, view.first, view.last, limits, narrowing]).encode()).hexdigest()


def latest(view: Selection) -> Overview | None:
    """The last figures, without waiting. If they are old or missing, a worker is asked for new ones."""
    if is_live(view):
        return overview(view)
    snapshot, now = _snapshot_of(view), timezone.now()
    is_free = Q(asked_at=None) | Q(asked_at__lt=now - PATIENCE)
    if _is_due(snapshot) and Snapshot.objects.filter(is_free, pk=snapshot.pk).update(**_asking(view)):
        wake_after_commit(take_snapshots)
    return _loaded(Overview, snapshot.figures)


def current(view: Selection) -> Overview:
    """Fresh figures, computed now if the snapshot is old. For the printed report and the API."""
    if is_live(view):
        return overview(view)
    snapshot = _snapshot_of(view)
    return _loaded(Overview, snapshot.figures) if _is_fresh(snapshot) else _take(snapshot, view)


@shared_task
def take_snapshots() -> None:
    Snapshot.objects.filter(computed_at__lt=timezone.now() - KEPT_FOR, asked_at=None).delete()
    for snapshot in Snapshot.objects.filter(is_wanted=True).select_related("user", "location", "equipment_type"):
        if Snapshot.objects.filter(pk=snapshot.pk, is_wanted=True).update(is_wanted=False):
            selection = Selection(
                snapshot.user, snapshot.first_month, snapshot.last_month, snapshot.location, snapshot.equipment_type
            )
            if key_of(selection) == snapshot.key:  # Otherwise its user's limits have changed since they asked.
                _take(snapshot, selection)


def _snapshot_of(selection: Selection) -> Snapshot:
    about = {"location": selection.location, "equipment_type": selection.equipment_type, "user": selection.user}
    months = {"first_month": selection.first, "last_month": selection.last}
    return Snapshot.objects.get_or_create(key=key_of(selection), defaults=about | months)[0]


def _asking(selection: Selection) -> dict[str, Any]:
    return {"user": selection.user, "asked_at": timezone.now(), "is_wanted": True}


def _is_fresh(snapshot: Snapshot) -> bool:
    return snapshot.computed_at is not None and timezone.now() - snapshot.computed_at < FRESH_FOR


def _is_due(snapshot: Snapshot) -> bool:
    """Whether a page should ask for new figures."""
    if snapshot.computed_at is None:
        return True
    shown_for = timedelta(seconds=SHOWN_FOR_TIMES_TAKEN * (snapshot.figures or {}).get("seconds_taken", 0))
    return timezone.now() - snapshot.computed_at >= min(max(shown_for, FRESH_FOR), SHOWN_AT_MOST)


def _take(snapshot: Snapshot, selection: Selection) -> Overview:
    began, found = monotonic(), overview(selection)
    figures = asdict(found) | {"seconds_taken": monotonic() - began}
    Snapshot.objects.filter(pk=snapshot.pk).update(figures=figures, computed_at=timezone.now(), asked_at=None)
    return found


def _loaded(annotation: Any, value: Any) -> Any:
    """The inverse of `asdict`."""
    if value is not None and is_dataclass(annotation) and isinstance(annotation, type):
        hints = get_type_hints(annotation)
        return annotation(**{field.name: _loaded(hints[field.name], value[field.name]) for field in fields(annotation)})
    if get_origin(annotation) is dict:
        return {key: _loaded(get_args(annotation)[1], item) for key, item in value.items()}
    return [_loaded(get_args(annotation)[0], item) for item in value] if get_origin(annotation) is list else value
