from typing import Any

from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext_lazy as _

from cmms.core import display, registry
from cmms.core.access import ADMINS, Access
from cmms.core.declarations import Action, Kind, Panel, Section
from cmms.core.menus import Menu
from cmms.core.models import User
from cmms.core.panels import related_tab
from cmms.core.serializers import Input
from cmms.core.tables import Column, RecordTable
from cmms.webhooks import panels, services
from cmms.webhooks.api import DeliverySerializer, WebhookSerializer
from cmms.webhooks.models import TOPICS, Delivery, State, Webhook


def _state(webhook: Any) -> str:
    if not webhook.is_active:
        return display.badge(_("Inactive"), "neutral")
    if webhook.last_state in (State.WAITING, State.FAILED):
        return display.badge(_("Failing"), "bad")
    return display.badge(_("Active"), "good")


def _topics(webhook: Webhook) -> str:
    fields: list[Any] = [Webhook._meta.get_field(name) for name in TOPICS.values() if getattr(webhook, name)]
    return ", ".join(str(field.verbose_name) for field in fields)


def _is_active(webhook: Webhook) -> bool:
    return webhook.is_active


class WebhookTable(RecordTable):
    events = Column(_("Events"), _topics)
    state = Column(_("State"), _state, sort_by="is_active")


@registry.register
class Webhooks(Kind[Webhook]):
    """Addresses that are told what happens in the plant. docs/webhooks.md lists the events."""

    name = "webhooks"
    model = Webhook
    takes_lists = False
    service = services.webhooks
    access = Access.of(view=ADMINS, edit=ADMINS)
    icon = "webhook"
    menu = Menu.SETTINGS
    intro = _("A webhook tells another system of failures, orders, alerts, low stock and new advice as they happen.")
    sections = [Section("", ("code", "name", "url", "is_active")), Section(_("Events"), tuple(TOPICS.values()))]
    columns = ["code", "name", "url", "events", "state"]
    filters = ["is_active"]
    actions = [
        Action(
            name="test",
            label=_("Send a test"),
            run=services.send_test,
            input=Input,
            roles=ADMINS,
            done=_("A test is queued."),
            offered=_is_active,
            icon="send",
        ),
        Action(
            name="resend-failed",
            label=_("Resend what was given up"),
            run=services.resend_failed,
            input=Input,
            roles=ADMINS,
            done=_("They are queued again."),
            offered=_is_active,
            icon="refresh-cw",
            is_usual=False,
        ),
        Action(
            name="renew-secret",
            label=_("Replace the secret"),
            run=services.renew_secret,
            input=Input,
            roles=ADMINS,
            done=_("The secret is replaced. Give the new one to the receiver."),
            icon="key-round",
            is_usual=False,
        ),
    ]
    table = WebhookTable
    serializer = WebhookSerializer

    def queryset(self, user: User) -> Any:
        tried = Delivery.objects.filter(webhook=OuterRef("pk")).exclude(attempts=[])
        return super().queryset(user).annotate(last_state=Subquery(tried.values("state")[:1]))

    def status(self, record: Webhook) -> str:
        return _state(record)


class DeliveryTable(RecordTable):
    state = Column(_("State"), panels.delivery_badge, sort_by="state")
    answer = Column(
        _("Last answer"),
        lambda delivery: panels.outcome(delivery.attempts[-1]) if delivery.attempts else display.NOTHING,
    )


@registry.register
class Deliveries(Kind[Delivery]):
    """The log of what was sent to webhooks in the last 30 days, and of what is waiting."""

    name = "webhook-deliveries"
    model = Delivery
    access = Access(view=ADMINS)
    icon = "send"
    intro = _("Each event that is sent stays here for 30 days.")
    sections = [Section("", ("webhook", "event", "message_id", "due_at"))]
    columns = ["event", "webhook", "created_at", "state", "answer"]
    filters = ["webhook", "state", "event"]
    actions = [
        Action(
            name="resend",
            label=_("Send again"),
            run=services.resend,
            input=Input,
            roles=ADMINS,
            done=_("It is queued again."),
            offered=lambda delivery: delivery.webhook.is_active,
            icon="refresh-cw",
        )
    ]
    table = DeliveryTable
    serializer = DeliverySerializer

    def status(self, record: Delivery) -> str:
        return panels.delivery_badge(record)


registry.kind_of(Webhook).cards.append(
    Panel("latest", "", "webhooks/webhook.html", panels.latest, stamp=panels.latest_stamp)
)
registry.kind_of(Webhook).tabs.append(related_tab(Delivery, "webhook", _("Deliveries")))
registry.kind_of(Delivery).cards.append(
    Panel("log", "", "webhooks/delivery.html", panels.log, stamp=lambda delivery: (delivery.state, delivery.due_at))
)
