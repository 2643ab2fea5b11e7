"""Marks subjects as stale, in the transaction that changes their records, and wakes the worker."""

from collections.abc import Iterable

from cmms.core.dispatch import wake_after_commit
from reliability.models import StaleMark


def mark_stale(subjects: Iterable[str], *, is_routine: bool = False) -> None:
    """Call this in the transaction that changes the records."""
    if StaleMark.objects.bulk_create((StaleMark(subject=s, is_routine=is_routine) for s in subjects), batch_size=500):
        wake_after_commit("reliability.tasks.refresh")
