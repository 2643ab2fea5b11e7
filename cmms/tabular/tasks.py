from celery import shared_task

from cmms.tabular.wizard import worker


@shared_task
def run_imports() -> None:
    """Beat also sends this, for lost messages and for imports whose worker died."""
    worker.run_waiting()


@shared_task
def forget_old_files() -> None:
    from cmms.tabular.wizard import services  # It wakes the task above.

    services.forget_old_files()
