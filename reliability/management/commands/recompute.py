from typing import Any

from django.db import transaction

from cmms.core.management.base import PlantCommand
from reliability.subjects import every_subject
from reliability.tasks import mark_stale


class Command(PlantCommand):
    help = "Compute every assessment, stock level, forecast and piece of advice again, from the records."

    def handle(self, *args: Any, **options: Any) -> None:
        with transaction.atomic():
            mark_stale(every_subject(), is_routine=True)
