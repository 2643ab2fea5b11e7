"""The database is the queue's memory: changes leave marks, and workers claim and clear them."""

import logging
import uuid
from collections.abc import Collection, Sequence
from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from cmms.core.batches import in_batches
from reliability.models import Advice, Assessment, Forecast, Risk, StaleMark, StockRecommendation
from reliability.models.marks import Result
from reliability.results import Results, results_of

logger = logging.getLogger(__name__)

BATCH_MARKS = 400
# After this long a claim is taken to belong to a dead worker. If that worker lives, only some work is doubled.
LEASE = timedelta(seconds=60)


def refresh_stale() -> None:
    """Work until nothing is left to claim."""
    while subjects := claim():
        try:
            recompute(subjects)
        except Exception:
            _recompute_one_by_one(subjects)


def claim() -> set[str]:
    """Take some subjects that no other worker holds."""
    token, now = uuid.uuid4(), timezone.now()
    free = StaleMark.objects.filter(Q(claim=None) | Q(claimed_at__lt=now - LEASE))
    while wanted := set(free.order_by("is_routine", "pk").values_list("subject", flat=True)[:BATCH_MARKS]):
        with transaction.atomic():
            unlocked = free.filter(subject__in=wanted).select_for_update(skip_locked=True)
            if free.filter(pk__in=unlocked.values("pk")).update(claim=token, claimed_at=now):
                return set(StaleMark.objects.filter(claim=token).values_list("subject", flat=True))
    return set()


def release_claims() -> None:
    StaleMark.objects.exclude(claim=None).update(claim=None, claimed_at=None)


def recompute(subjects: Collection[str]) -> None:
    # Marks are read before the records, so a change made meanwhile has a mark that this run does not clear.
    seen = list(StaleMark.objects.filter(subject__in=subjects).order_by("pk").values_list("pk", flat=True))
    now = timezone.now()
    _store(seen, results_of(subjects, now))


def _recompute_one_by_one(subjects: Collection[str]) -> None:
    """One bad subject must not hold up the rest. It keeps its claim, and is tried again when that runs out."""
    for subject in subjects:
        try:
            recompute([subject])
        except Exception as error:
            logger.exception("Could not refresh %s", subject)
            StaleMark.objects.filter(subject=subject).update(error=repr(error))


@transaction.atomic
def _store(seen: list[int], results: Results) -> None:
    # A subject whose marks are all gone was stored by a worker that read its records later than we did.
    locking = StaleMark.objects.select_for_update().order_by("pk").values_list("subject", flat=True)
    subjects = {subject for ids in in_batches(seen) for subject in locking.filter(pk__in=ids)}
    _replace(Assessment, "population", results.assessments, subjects)
    _replace(StockRecommendation, "part", results.levels, subjects)
    _replace(Advice, "topic", results.advice, subjects)
    _replace(Forecast, "point", results.forecasts, subjects)
    _replace(Risk, "place", results.risks, subjects)
    for ids in in_batches(seen):
        StaleMark.objects.filter(pk__in=ids).delete()


def _replace(model: type[Result], key: str, results: Sequence[Result], subjects: set[str]) -> None:
    """Results keep their ids, and so their addresses. Those of populations that no longer exist go."""
    current = [result for result in results if result.subject in subjects]
    fields = [field.name for field in model._meta.fields if field.name not in ("id", key)]
    model.objects.bulk_create(current, batch_size=200, update_conflicts=True, unique_fields=[key], update_fields=fields)
    outdated = model.objects.filter(subject__in=subjects)
    outdated.exclude(computed_at__in={result.computed_at for result in current}).delete()
