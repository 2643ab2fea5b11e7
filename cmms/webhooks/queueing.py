"""Turns events into deliveries, in the transaction of the change that caused them."""

import json
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.conf import settings
from django.utils import timezone, translation
from rest_framework.utils.encoders import JSONEncoder

from cmms.core import registry
from cmms.core.models import Listed, User
from cmms.webhooks.models import TOPICS, Delivery, State, Webhook
from cmms.webhooks.waking import wake_sender

# Past either of these, a receiver gets one summary in place of the events.
MOST_AT_ONCE, MOST_WAITING = 100, 1000


class Event(NamedTuple):
    name: str
    record: Listed
    # By default, the record as the API shows it.
    data: dict[str, Any] | None = None
    # When the record was written, if that was before now.
    at: datetime | None = None


def publish(topic: str, find_events: Callable[[], Sequence[Event]]) -> None:
    """Queue a topic's events for the webhooks that subscribe to it. Costs one query where none does."""
    listeners = list(Webhook.objects.filter(is_active=True, **{TOPICS[topic]: True}))
    if not listeners or not (events := find_events()):
        return
    roomy = [webhook for webhook in listeners if _has_room(webhook, len(events))]
    described = list(zip(events, _describe(events), strict=True)) if roomy else []
    Delivery.objects.bulk_create(
        Delivery(webhook=webhook, event=f"{topic}.{event.name}", data=data)
        for webhook in roomy
        for event, data in described
    )
    for webhook in listeners:
        if webhook not in roomy:
            _summarise(webhook, topic, events)
    wake_sender()


def _has_room(webhook: Webhook, count: int) -> bool:
    return count <= MOST_AT_ONCE and webhook.deliveries.filter(state=State.WAITING).count() + count <= MOST_WAITING


def _describe(events: Sequence[Event]) -> list[dict[str, Any]]:
    kind, overseer = registry.kind_of(type(events[0].record)), User.overseer()
    stored = kind.queryset(overseer).in_bulk([event.record.pk for event in events if event.data is None])
    serializer = kind.serializer_class(context={"user": overseer})
    serializer.load_extras(list(stored.values()))
    with translation.override(settings.LANGUAGE_CODE):
        shown = [event.data or serializer.to_representation(stored[event.record.pk]) for event in events]
        return json.loads(json.dumps(shown, cls=JSONEncoder))


def _summarise(webhook: Webhook, topic: str, events: Sequence[Event]) -> None:
    """Add the events to the unsent bulk summary, or start one. A summary that is locked is not waited for."""
    now, name = timezone.now(), f"{topic}.bulk"
    count, since = len(events), min(event.at or now for event in events)
    unsent = webhook.deliveries.filter(state=State.WAITING, event=name, tries=0, attempts=[])
    if summary := unsent.select_for_update(skip_locked=True).first():
        count, since = count + summary.data["count"], min(since, datetime.fromisoformat(summary.data["since"]))
    else:
        summary = Delivery(webhook=webhook, event=name)
    summary.data = {"count": count, "since": since.isoformat()}
    summary.save()
