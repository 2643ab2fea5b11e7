"""Wakes the task that sends webhook deliveries."""

from cmms.celery import app
from cmms.core.dispatch import wake_after_commit


def wake_sender() -> None:
    """Wake the delivery task.

    A command has no worker and must not wait for a receiver, so it leaves this to the sweep.
    """
    from cmms.webhooks.tasks import deliver  # Imported late: the task calls the services that call this.

    if not app.conf.task_always_eager:
        wake_after_commit(deliver)
