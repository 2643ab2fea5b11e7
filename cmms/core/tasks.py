from datetime import timedelta
from typing import Any

from celery import shared_task
from celery.signals import task_prerun, worker_init
from django.core.management import call_command
from django.utils import timezone

from cmms.core import mail, site
from cmms.core.models import IdempotentRequest, Notification

IDEMPOTENCY_MEMORY = timedelta(days=7)
NOTIFICATION_MEMORY = timedelta(days=90)


@worker_init.connect
def read_the_site_afresh(**kwargs: Any) -> None:
    site.forget()


@task_prerun.connect
def follow_the_site(**kwargs: Any) -> None:
    site.follow()


@shared_task
def tidy() -> None:
    IdempotentRequest.objects.filter(created_at__lt=timezone.now() - IDEMPOTENCY_MEMORY).delete()
    Notification.objects.filter(created_at__lt=timezone.now() - NOTIFICATION_MEMORY).delete()
    call_command("clearsessions")


@shared_task
def mail_notifications() -> None:
    mail.send_due()
