from datetime import timedelta

from celery import shared_task
from django.utils import timezone

from cmms.webhooks import sending
from cmms.webhooks.models import Delivery

MEMORY = timedelta(days=30)


@shared_task
def deliver() -> None:
    sending.send_due()


@shared_task
def forget_old_deliveries() -> None:
    Delivery.objects.filter(created_at__lt=timezone.now() - MEMORY).delete()
