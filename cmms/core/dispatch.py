"""Wakes a task once the transaction has committed, without making the request wait for the broker."""

import logging
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from celery import Task, current_app
from django.db import transaction

logger = logging.getLogger(__name__)

# Changes that arrive within this time share one message, and so one batch.
GATHER_SECONDS = 0.2

_sender = ThreadPoolExecutor(max_workers=1, thread_name_prefix="dispatch")
_lock = threading.Lock()
_waiting: set[str] = set()


def wake_after_commit(task: Task | str) -> None:
    """For tasks that take their work from the database. A lost message only delays them until the next sweep.

    Code that the task itself imports gives the task's name.
    """
    task = current_app.tasks[task] if isinstance(task, str) else task
    transaction.on_commit(partial(_wake, task), robust=True)


def _wake(task: Task) -> None:
    if task.app.conf.task_always_eager:
        task.delay()
        return
    with _lock:
        if task.name not in _waiting:
            _waiting.add(task.name)
            _sender.submit(_send, task)


def _send(task: Task) -> None:
    time.sleep(GATHER_SECONDS)
    with _lock:
        _waiting.discard(task.name)
    try:
        task.apply_async(retry=False)
    except Exception as error:
        logger.warning("Could not send %s (%s). The next sweep will do its work.", task.name, error)
