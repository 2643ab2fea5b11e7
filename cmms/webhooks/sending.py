"""Sends the deliveries that are due. Each stays due until its receiver has accepted it, or it is given up."""

import json
import time
from contextlib import suppress
from datetime import timedelta
from http import HTTPStatus
from typing import Any

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from cmms.core.access import ADMINS
from cmms.core.errors import Conflict
from cmms.core.services.notifications import notify, users_with
from cmms.webhooks import signing, transport
from cmms.webhooks.models import Delivery, State, Webhook
from cmms.webhooks.services import webhooks

RETRIES = [timedelta(minutes=minutes) for minutes in (0.25, 1, 5, 30, 120, 300, 600, 1440)]
# How long a worker stays with one webhook, and how long its claim outlives a worker that dies.
TURN_SECONDS, CLAIM = 10, timedelta(minutes=2)
# A receiver that is down or busy is left alone, and not tried with each delivery in turn.
SHORTEST_REST, LONGEST_REST = timedelta(seconds=15), timedelta(hours=1)
OVERLOADED = (None, 429, 502, 503, 504)
KEPT_ATTEMPTS = 30


def send_due() -> None:
    due = Delivery.objects.filter(state=State.WAITING, due_at__lte=timezone.now())
    for pk in list(Webhook.objects.filter(is_active=True, pk__in=due.values("webhook")).values_list("pk", flat=True)):
        webhook_row, now = Webhook.objects.filter(pk=pk), timezone.now()
        if webhook_row.filter(Q(busy_until=None) | Q(busy_until__lte=now)).update(busy_until=now + CLAIM):
            try:
                _take_turn(pk)
            finally:
                webhook_row.filter(busy_until=now + CLAIM).update(busy_until=None)


def _take_turn(webhook_id: int) -> None:
    ends = time.monotonic() + TURN_SECONDS
    while time.monotonic() < ends and (delivery := _claim_next(webhook_id)):
        body = json.dumps(delivery.payload, separators=(",", ":")).encode()
        at, began = timezone.now(), time.monotonic()
        headers = signing.signed_headers(
            delivery.webhook.signing_secret, delivery.message_id, int(at.timestamp()), body
        ) | {"Content-Type": "application/json", "User-Agent": "Proactive-CMMS"}
        answer = transport.post(delivery.webhook.url, body, headers)
        took = round(1000 * (time.monotonic() - began))
        attempt = {"at": at.isoformat(), "status": answer.status, "fault": answer.fault or None, "milliseconds": took}
        _settle(delivery, answer, attempt)
        if answer.status in OVERLOADED:
            return


@transaction.atomic
def _claim_next(webhook_id: int) -> Delivery | None:
    """Claim the oldest delivery that is due. If this worker dies, it comes due again."""
    now = timezone.now()
    due = Delivery.objects.filter(webhook=webhook_id, webhook__is_active=True, state=State.WAITING, due_at__lte=now)
    locking = due.select_related("webhook").select_for_update(skip_locked=True, of=["self"])
    if delivery := locking.order_by("pk").first():
        delivery.tries, delivery.due_at = delivery.tries + 1, now + CLAIM
        delivery.save(update_fields=["tries", "due_at"])
    return delivery


@transaction.atomic
def _settle(delivery: Delivery, answer: transport.Answer, attempt: dict[str, Any]) -> None:
    now, delivery_row = timezone.now(), Delivery.objects.filter(pk=delivery.pk)
    rest = min(max(timedelta(seconds=answer.retry_after), SHORTEST_REST), LONGEST_REST)
    if answer.status and 200 <= answer.status < 300:
        state, due_at = State.DELIVERED, None
    elif answer.status == HTTPStatus.GONE or delivery.tries > len(RETRIES):
        state, due_at = State.FAILED, None
    else:
        state, due_at = State.WAITING, now + max(RETRIES[delivery.tries - 1], rest)
    delivery_row.update(attempts=[*delivery.attempts, attempt][-KEPT_ATTEMPTS:])
    # Unless someone has asked meanwhile for it to be sent again.
    delivery_row.filter(tries=delivery.tries).update(state=state, due_at=due_at)
    if answer.status in OVERLOADED:
        sooner = delivery.webhook.deliveries.filter(state=State.WAITING, due_at__lt=now + rest)
        Delivery.objects.filter(pk__in=sooner.select_for_update(skip_locked=True).values("pk")).update(
            due_at=now + rest
        )
    if state == State.FAILED:
        _give_up(delivery, is_gone=answer.status == HTTPStatus.GONE)


def _give_up(delivery: Delivery, *, is_gone: bool) -> None:
    webhook = delivery.webhook
    if is_gone:
        webhook.is_active = False
        with suppress(Conflict):  # An administrator has changed it meanwhile, perhaps to a new address.
            webhooks.save(webhook, by=None, reason=gettext_noop("The receiver answered 410 Gone."))
    # Once for each run of failures.
    before = webhook.deliveries.exclude(state=State.WAITING).filter(pk__lt=delivery.pk).first()
    if is_gone or not before or before.state != State.FAILED:
        text = format_lazy(_("A delivery to the webhook {name} was given up."), name=webhook.name)
        notify(users_with(ADMINS), text, delivery)
