from contextlib import suppress

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from cmms.core.errors import Conflict, RuleBroken
from cmms.core.models import User
from cmms.core.services import Change, RecordService
from cmms.webhooks import addresses, signing
from cmms.webhooks.models import TOPICS, Delivery, Fault, State, Webhook
from cmms.webhooks.waking import wake_sender


class WebhookService(RecordService[Webhook]):
    def complete(self, change: Change[Webhook]) -> None:
        if change.before:
            change.record.busy_until = change.before.busy_until
        else:
            _draw_secret(change.record)

    def check(self, change: Change[Webhook]) -> None:
        webhook = change.record
        if not any(getattr(webhook, name) for name in TOPICS.values()):
            raise RuleBroken(_("Choose at least one kind of event."), field="on_failures")
        # Only a courtesy, and only for a bare IP address: the check that counts is made at each attempt.
        with suppress(ValueError):
            if change.touches("url") and not addresses.is_allowed(addresses.target_of(webhook.url).host):
                raise RuleBroken(Fault.PRIVATE.label, field="url")

    def explain(self, change: Change[Webhook]) -> str:
        return _("New secret") if change.before and change.touches("signing_secret") else ""


webhooks = WebhookService()


def _draw_secret(webhook: Webhook) -> None:
    webhook.secret = webhook.signing_secret = signing.new_secret()


def renew_secret(webhook: Webhook, *, by: User | None) -> None:
    """Sign with a new secret from now on. The answer holds it."""
    _draw_secret(webhook)
    webhooks.save(webhook, by=by)


@transaction.atomic
def send_test(webhook: Webhook, *, by: User | None) -> None:
    """Queue a `webhook.test` event."""
    _require_active(webhook)
    Delivery.objects.create(webhook=webhook, event="webhook.test", data={"webhook": webhook.code})
    wake_sender()


def resend(delivery: Delivery, *, by: User | None) -> None:
    """Send it again now, with the same id and body, and a new round of retries."""
    _queue_again(delivery.webhook, pk=delivery.pk)


def resend_failed(webhook: Webhook, *, by: User | None) -> None:
    """Send again every delivery that was given up."""
    _queue_again(webhook, state=State.FAILED)


@transaction.atomic
def _queue_again(webhook: Webhook, **chosen: object) -> None:
    _require_active(webhook)
    webhook.deliveries.filter(**chosen).update(state=State.WAITING, due_at=timezone.now(), tries=0)
    wake_sender()


def _require_active(webhook: Webhook) -> None:
    if not webhook.is_active:
        raise Conflict(_("This webhook is not active."))
