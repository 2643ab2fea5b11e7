from ipaddress import ip_network

import pytest

from cmms.webhooks.models import TOPICS, Webhook
from cmms.webhooks.services import webhooks
from tests.receiver import Receiver


@pytest.fixture
def receiver(settings):
    settings.WEBHOOK_NETWORKS = [ip_network("127.0.0.1")]
    with Receiver() as started:
        yield started


@pytest.fixture
def webhook(db, receiver):
    """A webhook that is subscribed to everything."""
    topics = dict.fromkeys(TOPICS.values(), True)
    return webhooks.save(Webhook(code="erp", name="ERP", url=f"{receiver.url}/in?site=1", **topics), by=None)
