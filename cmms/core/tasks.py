from datetime import timedelta
from typing import Any

from celery import Task, shared_task
from celery.signals import beat_init, task_postrun, task_prerun, worker_init
from django.core.management import call_command
from django.db import close_old_connections
from django.utils import timezone, translation

from cmms.core import mail, site
from cmms.core.models import IdempotentRequest, Notification

# A phone may lie unused through a long leave before it sends a change again.
IDEMPOTENCY_MEMORY = timedelta(days=90)
NOTIFICATION_MEMORY = timedelta(days=90)


@beat_init.connect
@worker_init.connect
def read_the_site_afresh(**kwargs: Any) -> None:
    site.forget()


@task_prerun.connect
def follow_the_site(task: Task, **kwargs: Any) -> None:
    site.follow()
    if not task.request.is_eager:
        translation.deactivate()  # Leaving an override pins a worker's thread to the language of that time.


@task_postrun.connect
def return_the_connection(task: Task, **kwargs: Any) -> None:
    """As after a request. The pool checks it before the next task, so a restart of the database fails none."""
    if not task.request.is_eager:
        close_old_connections()


@shared_task
def tidy() -> None:
    IdempotentRequest.objects.filter(created_at__lt=timezone.now() - IDEMPOTENCY_MEMORY).delete()
    Notification.objects.filter(created_at__lt=timezone.now() - NOTIFICATION_MEMORY).delete()
    call_command("clearsessions")


@shared_task
def mail_notifications() -> None:
    mail.send_due()
