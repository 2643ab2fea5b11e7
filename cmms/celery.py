import gc
import os
from typing import Any

from celery import Celery
from celery.beat import Service
from celery.schedules import crontab
from celery.signals import beat_init, celeryd_init, worker_init

from cmms import garbage

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cmms.settings")

app = Celery("cmms", worker_consumer="cmms.consumer:Consumer")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()


@celeryd_init.connect
def collect_rarely(**kwargs: Any) -> None:
    garbage.collect_rarely()


@worker_init.connect
def spare_the_collector(**kwargs: Any) -> None:
    """Freeze the loaded objects, so that the garbage collector does not rescan them during a recompute."""
    gc.freeze()


@beat_init.connect
def sweep_at_once(sender: Service, **kwargs: Any) -> None:
    """Run the sweeps at worker start. Beat would wait a full interval, delaying work that a crash interrupted."""
    scheduler = sender.scheduler
    for entry in scheduler.schedule.values():
        if not isinstance(entry.schedule, crontab):
            scheduler.apply_entry(entry, producer=scheduler.producer)
