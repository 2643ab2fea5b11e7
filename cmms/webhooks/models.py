from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from cmms.core.models.base import CodedRecord, Listed, audit_trail
from cmms.webhooks.addresses import web_address
from cmms.webhooks.signing import new_message_id

# By the first word of an event's name, the field that subscribes to it.
TOPICS = {
    "failure": "on_failures",
    "order": "on_orders",
    "alert": "on_alerts",
    "stock": "on_low_stock",
    "advice": "on_advice",
}


class Webhook(CodedRecord):
    """An address that is told what happens anywhere in the plant."""

    url = models.CharField(
        _("address"), max_length=500, validators=[web_address], help_text=_("Such as https://erp.example.com/cmms.")
    )
    is_active = models.BooleanField(_("active"), default=True)
    on_failures = models.BooleanField(_("failures"), default=False)
    on_orders = models.BooleanField(_("work orders"), default=False)
    on_alerts = models.BooleanField(_("alerts"), default=False)
    on_low_stock = models.BooleanField(_("low stock"), default=False)
    on_advice = models.BooleanField(_("new advice"), default=False)
    signing_secret = models.CharField(max_length=64, editable=False)
    # A worker's claim, so that a receiver gets one request at a time.
    busy_until = models.DateTimeField(null=True, editable=False)

    history = audit_trail("signing_secret", "busy_until")

    # Set only in the request that generates the secret, which is the only time that the API shows it.
    secret: str | None = None

    class Meta(CodedRecord.Meta):
        verbose_name = _("webhook")
        verbose_name_plural = _("webhooks")


class State(models.TextChoices):
    WAITING = "waiting", _("Waiting")
    DELIVERED = "delivered", _("Delivered")
    FAILED = "failed", _("Given up")


class Fault(models.TextChoices):
    """Why an attempt got no answer."""

    PRIVATE = "private-address", _("The address is private, and CMMS_WEBHOOK_NETWORKS does not allow it.")
    UNKNOWN_HOST = "unknown-host", _("The host's name was not found.")
    CONNECTION = "connection", _("The connection was refused or broken.")
    TLS = "tls", _("No secure connection could be made. Check the receiver's certificate.")
    TIMEOUT = "timeout", _("The receiver did not answer in time.")


class Delivery(Listed):
    """One event on its way to one webhook."""

    search_paths = ("event", "message_id", "webhook__search_text")

    # No constraint: a change to the plant must not fail because its webhook is deleted at that moment.
    webhook = models.ForeignKey(
        Webhook, models.CASCADE, db_constraint=False, related_name="deliveries", verbose_name=_("webhook")
    )
    message_id = models.CharField(_("message id"), max_length=40, default=new_message_id)
    event = models.CharField(_("event"), max_length=40)
    data = models.JSONField(default=dict)
    created_at = models.DateTimeField(_("queued"), default=timezone.now, db_index=True)
    state = models.CharField(_("state"), max_length=10, choices=State, default=State.WAITING)
    due_at = models.DateTimeField(_("next attempt"), null=True, default=timezone.now)
    # Attempts begun since it was queued or sent again.
    tries = models.PositiveSmallIntegerField(default=0)
    # The finished attempts, oldest first, each with `at`, `status`, `fault` and `milliseconds`.
    attempts = models.JSONField(default=list)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("webhook delivery")
        verbose_name_plural = _("webhook deliveries")
        indexes = [models.Index(fields=["webhook", "due_at"], condition=Q(state="waiting"), name="waiting_deliveries")]
        constraints = [
            models.CheckConstraint(
                condition=Q(state="waiting", due_at__isnull=False) | (~Q(state="waiting") & Q(due_at=None)),
                name="only_a_waiting_delivery_is_due",
            )
        ]

    def __str__(self) -> str:
        return f"{self.event} · {self.webhook.name}"

    @property
    def payload(self) -> dict[str, object]:
        return {"type": self.event, "timestamp": self.created_at.isoformat(), "data": self.data}
