"""Figures that a large plant cannot add up for each request. A page shows the last, and a worker renews them."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from celery import shared_task
from django.apps import apps
from django.db.models import Q
from django.utils import timezone, translation
from rest_framework.exceptions import ValidationError
from rest_framework.serializers import Serializer

from cmms.core.dispatch import wake_after_commit
from cmms.core.errors import RuleBroken
from cmms.core.models import StoredTally, User

# Named, not imported: it belongs to a higher app.
MACHINE = "equipment.Equipment"
# For a user who sees up to this many machines, nothing is stored.
LIVE_MACHINES = 200
# After this long, a request for new figures is taken to be lost.
PATIENCE = timedelta(minutes=2)
KEPT_FOR = timedelta(days=7)


@dataclass(frozen=True)
class Tally:
    name: str
    # Called with a user, and the validated query as keywords. It returns JSON, which may depend on the user's
    # locations and on the active language, but not on who the user is.
    add_up: Callable[..., Any]
    query: type[Serializer] = Serializer

    def latest(self, user: User, **validated: Any) -> StoredTally | None:
        """None in a small plant. Only the first request for a query waits for its figures."""
        if not apps.get_model(MACHINE).objects.visible_to(user).order_by()[LIVE_MACHINES:].exists():
            return None
        asked = StoredTally(name=self.name, user=user, language=translation.get_language())
        asked.query = dict(self.query(validated).data)
        key, now = _key_of(asked), timezone.now()
        same = StoredTally.objects.filter(key=key)
        if not (stored := same.first()):
            found = {"figures": self.add_up(user, **validated), "computed_at": timezone.now()}
            about = {"name": self.name, "user": user, "language": asked.language, "query": asked.query}
            return StoredTally.objects.get_or_create(key=key, defaults=found | about)[0]
        free = same.filter(Q(asked_at=None) | Q(asked_at__lt=now - PATIENCE))
        if stored.is_stale and free.update(user=user, asked_at=now, is_wanted=True):
            wake_after_commit(renew_tallies)
        return stored


TALLIES: dict[str, Tally] = {}


def add_tally(tally: Tally) -> Tally:
    """Call this in a module that the worker imports too."""
    TALLIES[tally.name] = tally
    return tally


def _key_of(stored: StoredTally) -> str:
    limits = None if stored.user.location_ids is None else sorted(stored.user.location_ids)
    return hashlib.sha256(
        json.dumps([stored.name, stored.language, stored.query, limits], sort_keys=True).encode()
    ).hexdigest()


@shared_task
def renew_tallies() -> None:
    StoredTally.objects.filter(computed_at__lt=timezone.now() - KEPT_FOR, is_wanted=False).delete()
    for stored in StoredTally.objects.filter(is_wanted=True).select_related("user").defer("figures"):
        row = StoredTally.objects.filter(pk=stored.pk)
        # The key differs if its user's limits have changed since they asked.
        if row.filter(is_wanted=True).update(is_wanted=False) and _key_of(stored) == stored.key:
            try:
                row.update(figures=_add_up(stored), computed_at=timezone.now(), asked_at=None)
            except (RuleBroken, ValidationError):
                row.delete()  # The next request meets the refusal itself.


def _add_up(stored: StoredTally) -> Any:
    tally = TALLIES[stored.name]
    query = tally.query(data=stored.query, context={"user": stored.user})
    query.is_valid(raise_exception=True)
    with translation.override(stored.language):
        return tally.add_up(stored.user, **query.validated_data)
