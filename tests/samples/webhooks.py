from cmms.webhooks.models import Delivery, Webhook
from tests import plant
from tests.samples.scene import sample, store


@sample("webhooks")
def webhook(scene, code="sample"):
    """An inactive webhook, so that no test with a worker ever sends to it."""
    return scene.named(Webhook, code, url="https://erp.invalid/cmms", on_failures=True, is_active=False)


@sample("webhook-deliveries")
def delivery(scene):
    return Delivery.objects.create(
        webhook=store(webhook(scene, "receiver")),
        event="failure.reported",
        data={"description": scene.text},
        state="delivered",
        due_at=None,
        attempts=[{"at": plant.at(100).isoformat(), "status": 204, "fault": None, "milliseconds": 12}],
    )
