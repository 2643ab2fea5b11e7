"""The worker's time for one population's advice: its costs, plans and spells, the engine, and the findings."""

from time import process_time

from django.utils import timezone

from cmms.core.batches import in_batches
from reliability.advising.batch_advice import Advising
from reliability.assessments.figures import assess
from reliability.assessments.populations import Records
from reliability.models import Advice, Assumptions
from reliability.pipeline.subjects import every_subject
from reliability.pipeline.worker import BATCH_MARKS, refresh_stale


def milliseconds() -> tuple[float, float]:
    """The means over the stored plant, where the advice is worked out and where it is kept."""
    refresh_stale()
    kept = _mean_time()
    Advice.objects.update(inputs=None)
    return _mean_time(), kept


def _mean_time() -> float:
    seconds, advised, now = 0.0, 0, timezone.now()
    assumed = Assumptions.objects.in_bulk(field_name="population")
    for subjects in in_batches(every_subject(), BATCH_MARKS):
        populations = list((records := Records(subjects, now)).populations())
        assessments = assess(populations, now, assumed)
        began, advising = process_time(), Advising(records, assumed)
        for population, assessment in zip(populations, assessments, strict=True):
            if advising.is_advised(population) and assessment.operating_time:
                advising.advice(advising.adviser(population, assessment))
                advised += 1
        seconds += process_time() - began
    return 1000 * seconds / advised
