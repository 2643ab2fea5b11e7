"""The recomputation worker. Its queue is in the database: changes add stale marks, and workers claim and clear them."""

import logging
import uuid
from collections.abc import Callable, Collection, Sequence
from datetime import timedelta
from time import monotonic, perf_counter

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from cmms.core import site
from cmms.core.batches import in_batches, upsert
from reliability.keys import SubjectKind
from reliability.models import Advice, AdviceStatus, Assessment, Forecast, Risk, StaleMark, StockRecommendation
from reliability.models.marks import Result
from reliability.pipeline.batch import Results, results_of
from reliability.signals import advice_given

logger = logging.getLogger(__name__)

BATCH_MARKS = 400
# After this long a claim is taken to belong to a dead worker. If that worker lives, only some work is doubled.
LEASE = timedelta(seconds=60)
AWAITED_FOR, AWAITED_MARKS, LOOK_SECONDS = timedelta(seconds=5), 20, 0.15
# A failure marks its machine, and also its type and each of its parts and points.
AWAITED_POOLED_MARKS = 100


def refresh_stale() -> None:
    """Recompute stale subjects until none is left to claim."""
    serve_urgent = UrgentWork()
    serve_urgent()
    # Routine marks get batches of their own, or a change would wait for the hundreds that came with it.
    while subjects := claim(Q(is_routine=False)) or claim():
        _refresh(subjects, serve_urgent)
        # A machine that changed while the batch was stored would otherwise wait for the whole of the next.
        serve_urgent()


class UrgentWork:
    """Recomputes what someone has just changed and is waiting to see. Long work calls it often.

    Machines go first, because they are quick. Their types, parts and points follow, and give way to more machines.
    """

    def __init__(self, *, only_machines: bool = False) -> None:
        self.only_machines, self.next_look = only_machines, 0.0

    def __call__(self) -> None:
        if monotonic() < self.next_look:
            return
        recent = Q(is_routine=False, marked_at__gt=timezone.now() - AWAITED_FOR)
        if StaleMark.objects.filter(recent, claim=None).exists():
            if machines := claim(recent & Q(subject__startswith=SubjectKind.EQUIPMENT), "-pk", AWAITED_MARKS):
                _refresh(machines, _carry_on)
            if not self.only_machines and (others := claim(recent, "-pk", AWAITED_POOLED_MARKS)):
                _refresh(others, UrgentWork(only_machines=True))
        self.next_look = monotonic() + LOOK_SECONDS


def _carry_on() -> None:
    """The `give_way` callback that does nothing, for work that is not to be interrupted."""


def _refresh(subjects: Collection[str], give_way: Callable[[], None]) -> None:
    try:
        recompute(subjects, give_way)
    except Exception:
        _recompute_one_by_one(subjects)


def claim(among: Q | None = None, order: str = "pk", most: int = BATCH_MARKS) -> set[str]:
    """Claim some stale subjects that no other worker holds."""
    token, now = uuid.uuid4(), timezone.now()
    free = StaleMark.objects.filter(Q(claim=None) | Q(claimed_at__lt=now - LEASE))
    offered = free.filter(among or Q()).order_by("is_routine", order).values_list("subject", flat=True)
    while wanted := set(offered[:most]):
        with transaction.atomic():
            unlocked = free.filter(subject__in=wanted).select_for_update(skip_locked=True)
            if free.filter(pk__in=unlocked.values("pk")).update(claim=token, claimed_at=now):
                return set(StaleMark.objects.filter(claim=token).values_list("subject", flat=True))
    return set()


def release_claims() -> None:
    StaleMark.objects.exclude(claim=None).update(claim=None, claimed_at=None)


def recompute(subjects: Collection[str], give_way: Callable[[], None] = _carry_on) -> None:
    # Marks are read before the records, so a change made meanwhile has a mark that this run does not clear.
    seen = list(StaleMark.objects.filter(subject__in=subjects).order_by("pk").values_list("pk", flat=True))
    site.follow()  # A mark may be for a time zone that changed after this task began.
    began, results = perf_counter(), results_of(subjects, timezone.now(), give_way)
    _store(seen, results)
    took = perf_counter() - began
    logger.info("Recomputed %d subjects in %.3f s, %.3f s of it on advice", len(subjects), took, results.advice_seconds)


def _recompute_one_by_one(subjects: Collection[str]) -> None:
    """Recompute singly, so one bad subject cannot block the rest. It is retried when its claim expires."""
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
    _replace(StockRecommendation, "part", results.levels, _of_kind(SubjectKind.PART, subjects))
    new_topics = _newly_open([advice for advice in results.advice if advice.subject in subjects])
    _replace(Advice, "topic", results.advice, subjects)
    _replace(Forecast, "point", results.forecasts, _of_kind(SubjectKind.POINT, subjects))
    _replace(Risk, "place", results.risks, subjects)
    for ids in in_batches(seen):
        StaleMark.objects.filter(pk__in=ids).delete()
    if new_topics:
        advice_given.send(Advice, advice=list(Advice.objects.in_bulk(new_topics, field_name="topic").values()))


def _of_kind(kind: SubjectKind, subjects: set[str]) -> set[str]:
    return {subject for subject in subjects if subject.startswith(kind)}


def _newly_open(pieces: Sequence[Advice]) -> list[str]:
    opened = [piece for piece in pieces if piece.status == AdviceStatus.OPEN]
    standing = Advice.objects.filter(status=AdviceStatus.OPEN).order_by().values_list("topic", "proposal")
    known = {pair for batch in in_batches(opened) for pair in standing.filter(topic__in=[a.topic for a in batch])}
    return [piece.topic for piece in opened if (piece.topic, piece.proposal) not in known]


def _replace(model: type[Result], key: str, results: Sequence[Result], subjects: set[str]) -> None:
    """Upsert results, which keep their ids and so their URLs. Delete those of populations that no longer exist."""
    if not subjects:
        return
    current = [result for result in results if result.subject in subjects]
    upsert(model, current, key)
    outdated = model.objects.filter(subject__in=subjects)
    outdated.exclude(computed_at__in={result.computed_at for result in current}).delete()
