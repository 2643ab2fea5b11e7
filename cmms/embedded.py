"""Celery's worker and beat as threads of the web server, for an installation without Redis."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from celery.beat import EmbeddedService

from cmms.celery import app


@contextmanager
def worker_and_beat() -> Iterator[None]:
    app.conf.update(CELERY_TASK_ALWAYS_EAGER=False, worker_enable_remote_control=False)
    # No prefetch limit: with one, the in-memory transport idles for two seconds whenever the limit is reached.
    worker = app.WorkController(
        pool_cls="threads",
        concurrency=4,
        prefetch_multiplier=0,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    threading.Thread(target=worker.start, name="worker", daemon=True).start()
    # Unlike `celery beat`, this ignores the configured scheduler, and its own writes to the working directory.
    beat = EmbeddedService(app, thread=True, scheduler_cls=app.conf.beat_scheduler)
    beat.start()
    try:
        yield
    finally:
        beat.stop()
