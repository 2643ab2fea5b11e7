from typing import Any

from django.db import transaction

from cmms.core.management.base import PlantCommand
from reliability.pipeline.stale_marks import mark_stale
from reliability.pipeline.subjects import every_subject


class Command(PlantCommand):
    help = "Compute every assessment, stock level, forecast and piece of advice again, from the records."

    def handle(self, *args: Any, **options: Any) -> None:
        with transaction.atomic():
            mark_stale(every_subject(), is_routine=True)
