"""Panels for the pages of a webhook and of a delivery."""

import json
from datetime import datetime
from typing import Any

from django.db.models import Count, Max, Sum
from django.utils.translation import gettext as _

from cmms.core import display, registry
from cmms.core.http import SignedInRequest
from cmms.webhooks.models import Delivery, Fault, State, Webhook

LATEST = 10
TONES: dict[str, str] = {State.WAITING: "info", State.DELIVERED: "good", State.FAILED: "bad"}


def delivery_badge(delivery: Delivery) -> str:
    if delivery.state == State.WAITING and delivery.tries and delivery.attempts:
        return display.badge(_("Retrying"), "warning")
    return display.badge(delivery.get_state_display(), TONES[delivery.state])


def outcome(attempt: dict[str, Any]) -> str:
    if attempt["fault"]:
        return str(Fault(attempt["fault"]).label)
    if 300 <= attempt["status"] < 400:
        return _("HTTP %d: a redirect, which is not followed.") % attempt["status"]
    return f"HTTP {attempt['status']}"


def latest(request: SignedInRequest, webhook: Webhook) -> dict[str, Any]:
    kind = registry.kind_of(Delivery)
    rows = list(kind.queryset(request.user).filter(webhook=webhook)[:LATEST])
    return {"table": rows and kind.table_class(rows, user=request.user, orderable=False, exclude=["webhook"])}


def latest_stamp(webhook: Webhook) -> object:
    shown = Delivery.objects.filter(webhook=webhook)[:LATEST]
    return shown.aggregate(Max("pk"), Sum("tries"), Count("due_at"), Max("due_at"))


def log(request: SignedInRequest, delivery: Delivery) -> dict[str, Any]:
    return {
        "attempts": [(datetime.fromisoformat(a["at"]), outcome(a), a["milliseconds"]) for a in delivery.attempts[::-1]],
        "body": json.dumps(delivery.payload, indent=2, ensure_ascii=False),
    }
