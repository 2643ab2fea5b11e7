from datetime import timedelta

from celery import shared_task
from django.core.management import call_command
from django.utils import timezone

from cmms.core.models import IdempotentRequest

IDEMPOTENCY_MEMORY = timedelta(days=7)


@shared_task
def tidy() -> None:
    IdempotentRequest.objects.filter(created_at__lt=timezone.now() - IDEMPOTENCY_MEMORY).delete()
    call_command("clearsessions")
