from datetime import timedelta

from celery import shared_task
from django.core.management import call_command
from django.utils import timezone

from cmms.core import mail
from cmms.core.models import IdempotentRequest, Notification

IDEMPOTENCY_MEMORY = timedelta(days=7)
NOTIFICATION_MEMORY = timedelta(days=90)


@shared_task
def tidy() -> None:
    IdempotentRequest.objects.filter(created_at__lt=timezone.now() - IDEMPOTENCY_MEMORY).delete()
    Notification.objects.filter(created_at__lt=timezone.now() - NOTIFICATION_MEMORY).delete()
    call_command("clearsessions")


@shared_task
def mail_notifications() -> None:
    mail.send_due()
