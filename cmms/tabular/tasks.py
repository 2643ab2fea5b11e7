from celery import shared_task

from cmms.tabular.wizard import worker


@shared_task
def run_imports() -> None:
    """Run the waiting imports. Beat also sends this, for lost messages and for imports whose worker died."""
    worker.run_waiting()


@shared_task
def forget_old_files() -> None:
    from cmms.tabular.wizard import services  # Imported late, because it wakes the task above.

    services.forget_old_files()
