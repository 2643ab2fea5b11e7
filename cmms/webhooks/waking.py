from cmms.celery import app
from cmms.core.dispatch import wake_after_commit


def wake_sender() -> None:
    """A command has no worker, and must not wait for a receiver: it leaves its deliveries to the server's sweep."""
    from cmms.webhooks.tasks import deliver  # The task calls the services that call this.

    if not app.conf.task_always_eager:
        wake_after_commit(deliver)
