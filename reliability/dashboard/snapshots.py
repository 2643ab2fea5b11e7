"""A large plant's dashboard takes seconds to add up, so a worker does that and the page reads the result."""

import hashlib
from dataclasses import asdict, fields, is_dataclass
from datetime import timedelta
from typing import Any, get_args, get_origin, get_type_hints

from celery import shared_task
from django.db.models import Q
from django.utils import timezone

from cmms.core.dispatch import wake_after_commit
from reliability.dashboard.overview import Overview, overview
from reliability.dashboard.selection import Selection
from reliability.models import Snapshot

# Up to this many machines, the figures are added up for each request.
LIVE_MACHINES = 200
FRESH_FOR = timedelta(minutes=1)
# After this long, a request for a new one is taken to be lost.
PATIENCE = timedelta(minutes=1)
KEPT_FOR = timedelta(days=7)
# Stored figures of another shape are not read.
SHAPE = 1


def is_live(view: Selection) -> bool:
    return not view.machines[LIVE_MACHINES:].exists()


def key_of(view: Selection) -> str:
    """Users with the same limits share their snapshots."""
    limits = None if view.user.location_ids is None else sorted(view.user.location_ids)
    narrowing = [record and record.pk for record in (view.location, view.equipment_type)]
    return hashlib.sha256(repr([SHAPE, view.first, view.last, limits, narrowing]).encode()).hexdigest()


def latest(view: Selection) -> Overview | None:
    """What is at hand. If that is old or missing, a worker is asked for new figures."""
    if is_live(view):
        return overview(view)
    snapshot, now = _snapshot_of(view), timezone.now()
    is_free = Q(asked_at=None) | Q(asked_at__lt=now - PATIENCE)
    if not _is_fresh(snapshot) and Snapshot.objects.filter(is_free, pk=snapshot.pk).update(**_asking(view)):
        wake_after_commit(take_snapshots)
    return _loaded(Overview, snapshot.figures)


def current(view: Selection) -> Overview:
    """For a report or another system, which would rather wait."""
    if is_live(view):
        return overview(view)
    snapshot = _snapshot_of(view)
    return _loaded(Overview, snapshot.figures) if _is_fresh(snapshot) else _take(snapshot, view)


@shared_task
def take_snapshots() -> None:
    Snapshot.objects.filter(computed_at__lt=timezone.now() - KEPT_FOR, asked_at=None).delete()
    for own in Snapshot.objects.filter(is_wanted=True).select_related("user", "location", "equipment_type"):
        if Snapshot.objects.filter(pk=own.pk, is_wanted=True).update(is_wanted=False):
            view = Selection(own.user, own.first_month, own.last_month, own.location, own.equipment_type)
            if key_of(view) == own.key:  # Otherwise its user's limits have changed since they asked.
                _take(own, view)


def _snapshot_of(view: Selection) -> Snapshot:
    about = {"location": view.location, "equipment_type": view.equipment_type, "user": view.user}
    months = {"first_month": view.first, "last_month": view.last}
    return Snapshot.objects.get_or_create(key=key_of(view), defaults=about | months)[0]


def _asking(view: Selection) -> dict[str, Any]:
    return {"user": view.user, "asked_at": timezone.now(), "is_wanted": True}


def _is_fresh(snapshot: Snapshot) -> bool:
    return snapshot.computed_at is not None and timezone.now() - snapshot.computed_at < FRESH_FOR


def _take(snapshot: Snapshot, view: Selection) -> Overview:
    found = overview(view)
    Snapshot.objects.filter(pk=snapshot.pk).update(figures=asdict(found), computed_at=timezone.now(), asked_at=None)
    return found


def _loaded(annotation: Any, value: Any) -> Any:
    """The inverse of `asdict`."""
    if value is not None and is_dataclass(annotation) and isinstance(annotation, type):
        hints = get_type_hints(annotation)
        return annotation(**{own.name: _loaded(hints[own.name], value[own.name]) for own in fields(annotation)})
    return [_loaded(get_args(annotation)[0], item) for item in value] if get_origin(annotation) is list else value
